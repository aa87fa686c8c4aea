"""Scans that are not one TIFF: folders, lists of slices and raw volumes."""

import os
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import read_vti, refusal, run, run_json
from PIL import Image

LABELS = np.random.default_rng(6).integers(0, 5, (12, 7, 9), dtype=np.uint8)


def reads_as(expected, *arguments):
    """Checks the labels, and returns what was printed beside them."""
    done = run("tiff2grid", *arguments, "-o", "grid.vti")
    np.testing.assert_array_equal(read_vti("grid.vti").phase, expected)
    return done.stderr


def refused(*arguments, status=1):
    return refusal("tiff2grid", *arguments, "-o", "refused.vti", status=status)


def write_slices(names, slices=LABELS, **options):
    paths = [Path("scan 2", name) for name in names]
    for path, plane in zip(paths, slices):
        path.parent.mkdir(parents=True, exist_ok=True)
        tifffile.imwrite(path, plane, photometric="minisblack", **options)
    return paths


def numbered(pattern="s{}.tif", numbers=range(12)):
    return [pattern.format(number) for number in numbers]


@pytest.mark.parametrize(
    "names",
    [
        numbered("{}.tif"),
        numbered("grès n°3 {:04}.TIFF", range(995, 1007)),
        numbered("rec_{:03}_8bit_v2.tif", range(1, 13)),
        numbered("Échantillon{}.TIF", range(6)) + numbered("échantillon{}.tiff", range(6, 12)),
        [f"s{z}_{9000 - 17 * z}ms.tif" for z in range(12)],
        numbered("1.2.840.113619200000000000{:03}.tif", range(95, 107)),
    ],
)
def test_slices_come_in_the_order_of_their_numbers(names):
    paths = write_slices(names)
    assert "warning" not in reads_as(LABELS, "scan 2")
    reads_as(LABELS, *sorted(paths, reverse=True))


def test_what_is_not_a_slice_is_left_out_and_named():
    write_slices(numbered())
    others = ["overview.tif", "s_pp1.tif", "s_pp2.tif", "._s3.tif", "s4 (copy).tif", "scan.log"]
    for name in others:
        Path("scan 2", name).write_text("not a slice")
    Path("scan 2/older").mkdir()
    for scan in (["scan 2/"], Path("scan 2").iterdir()):
        printed = reads_as(LABELS, *scan)
        assert all(name in printed for name in [*others, "older"])


def test_a_preview_beside_slices_of_another_format():
    write_slices(["s_spr.tif"])
    for name, plane in zip(numbered("s{}.BMP"), LABELS, strict=True):
        Image.fromarray(plane).save(Path("scan 2", name))
    assert "s_spr.tif" in reads_as(LABELS, "scan 2")


def test_as_many_thumbnails_as_slices():
    write_slices(numbered("z{}.tif"))
    write_slices(numbered("thumb{}.tif"), LABELS[:, :2, :2])
    reads_as(LABELS, "scan 2")


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (numbered(numbers=[7, 8, 9, 11, 12]), "slice 10 is missing"),
        (numbered(numbers=[1, 3]), "slice 2 is missing"),
        (numbered(numbers=[0, 10, 20, 40]), "slice 30 is missing"),
        (numbered(numbers=["1", "2", "02", "3"]), "both slice 2"),
        (numbered("dry{}.tif", range(9)) + numbered("wet{}.tif", range(2)), "2 from scan 2/wet0"),
        (numbered("c1_{}.tif", range(4)) + numbered("c2_{}.tif", range(4)), "rival"),
        (numbered("c1_{}.tif", range(4)) + numbered("c2_{}.tif", range(4, 8)), "rival"),
        (["dry.tif", "wet.tif"], "not numbered as slices"),
        (numbered("s{}.txt"), "holds no TIFF, PNG"),
    ],
)
def test_faulty_series(names, message):
    write_slices(names)
    assert message in refused("scan 2")


@pytest.mark.parametrize("z", [0, 5])
@pytest.mark.parametrize("odd", [LABELS[0, 1:], LABELS[0].astype("u2"), LABELS[0].astype("i1")])
def test_a_slice_of_another_size_or_type_is_named(odd, z):
    tifffile.imwrite(write_slices(numbered())[z], odd)
    assert f"s{z}.tif differs in size or type" in refused("scan 2")


def test_a_cut_or_lost_slice_is_named():
    paths = write_slices(numbered())
    os.truncate(paths[11], paths[11].stat().st_size - 1)
    assert "s11.tif is truncated" in refused("scan 2")
    assert "cannot open typo.tif" in refused(*paths[:3], "typo.tif")


def test_slices_may_differ_in_how_they_are_stored():
    data = LABELS.astype("u2")
    write_slices(numbered(), data)
    write_slices(["s3.tif"], data[3:], byteorder=">", compression="zlib", tile=(16, 16))
    reads_as(LABELS, "scan 2")


def test_even_steps_are_read_with_a_warning():
    write_slices(numbered(numbers=range(0, 60, 5)))
    assert "steps of 5" in reads_as(LABELS, "scan 2")


def test_unnumbered_files_come_in_the_order_given():
    paths = write_slices(["top.tif", "middle.tif", "bottom.tif"])
    assert "order given" in reads_as(LABELS[:3], *paths)


@pytest.mark.parametrize("pattern", ["slice.{:03}", "z{}/image.tif"])
def test_listed_files_may_have_their_number_anywhere(pattern):
    reads_as(LABELS, *sorted(write_slices(numbered(pattern))))


def test_stacks_are_joined_only_when_listed():
    paths = write_slices(["part1.tif", "part2.tif"], [LABELS[:5], LABELS[5:]])
    assert "part1.tif is a stack of 5 slices" in refused("scan 2")
    assert "joined along z" in reads_as(LABELS, *paths)
    paths[1].unlink()
    reads_as(LABELS[:5], "scan 2")


def test_slices_that_keep_the_description_of_their_stack():
    description = "ImageJ=1.54\nimages=12\nslices=12\nunit=um\nspacing=4\n"
    write_slices(numbered(), description=description, metadata=None, resolution=(2, 2, "none"))
    reads_as(LABELS, "scan 2")
    assert run_json("info", "scan 2")["voxel_size"] == [0.5, 0.5, 4]
    write_slices(["s7.tif"], LABELS[7:], description=description, metadata=None)
    assert "s7.tif differ in their voxel size" in reads_as(LABELS, "scan 2")


def test_slices_with_channels():
    write_slices(numbered(), np.stack([0 * LABELS, LABELS], 1), imagej=True)
    assert "--channel" in refused("scan 2")
    reads_as(LABELS, "scan 2", "--channel", 1)


def test_a_slice_is_never_replaced_by_the_output():
    paths = write_slices(numbered())
    before = paths[4].read_bytes()
    run("info", "scan 2", "--json", paths[4], status=None)
    assert paths[4].read_bytes() == before


def test_what_cannot_be_a_scan():
    Path("empty").mkdir()
    os.mkfifo("pipe.tif")
    assert "is empty" in refused("empty")
    assert "not a regular file" in refused("pipe.tif")
    assert "No such file" in refused("missing.tif")


# ---- Raw ----


@pytest.mark.parametrize(
    "name",
    [
        "uint8",
        "int8",
        "uint16le",
        "int16be",
        "uint32be",
        "int32",
        "uint64",
        "int64be",
        "float16be",
        "float32",
        "float64be",
    ],
)
def test_raw_types(name):
    dtype = np.dtype(name.removesuffix("be").removesuffix("le"))
    values = LABELS.astype(int) * 30 - (0 if dtype.kind == "u" else 60)
    values.astype(dtype.newbyteorder(">" if name.endswith("be") else "<")).tofile("a.raw")
    info = run_json("info", "a.raw", "--raw", f"9x7x12:{name}")
    assert (info["size"], info["min"], info["max"]) == ([9, 7, 12], values.min(), values.max())
    assert info["mean"] == pytest.approx(values.mean())


@pytest.mark.parametrize(
    "text", ["9x7x12:uint8", "9X7X12:UINT8:0", " 9 \u00d7 7 \u00d7 12 : uint8\r"]
)
def test_raw_spellings(text):
    LABELS.tofile("a.raw")
    reads_as(LABELS, "a.raw", "--raw", text)


def test_raw_with_a_header_and_a_tail():
    Path("a.raw").write_bytes(b"abc" + LABELS.astype(">u2").tobytes() + b"tail")
    assert "last 4 bytes" in reads_as(LABELS, "a.raw", "--raw", "9x7x12:uint16be:3")
    reads_as(LABELS[2:, 1:5], "a.raw", "--raw", "9x7x12:uint16be:3", "--crop", "0:9,1:5,2:12")
    assert "add :7 " in refused("a.raw", "--raw", "9x7x12:uint16be")
    assert "1520 bytes" in refused("a.raw", "--raw", "9x7x12:uint16be:8")


@pytest.mark.parametrize(
    ("text", "hint"), [("9x7x12:uint16", "type of 8 bits"), ("9x7x13:uint8", "12 such slices")]
)
def test_raw_of_the_wrong_size(text, hint):
    LABELS.tofile("a.raw")
    assert hint in refused("a.raw", "--raw", text)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("9x7:uint8", "the size"),
        ("9x0x12:uint8", "the size"),
        ("9x7x-12:uint8", "the size"),
        ("4294967296x4294967296x1:uint8", "too large"),
        ("9x7x12", "the type"),
        ("9x7x12:uint12", "the type"),
        ("9x7x12:float8", "the type"),
        ("9x7x12:uint8x", "the type"),
        ("9x7x12:uint8:", "the offset"),
        ("9x7x12:uint8:1k", "the offset"),
    ],
)
def test_raw_syntax(text, fault):
    LABELS.tofile("a.raw")
    assert fault in refused("a.raw", "--raw", text, status=2)


def test_slices_beyond_4_gb():
    """Sparse files: ImageJ's one directory and a raw volume, of which a crop reads one page."""
    side, count = 4096, 300
    description = f"ImageJ=1.54\nimages={count}\n"
    tifffile.imwrite(
        "a.tif", shape=(side, side), dtype="u1", description=description, metadata=None
    )
    with tifffile.TiffFile("a.tif") as file:
        start = file.pages[0].dataoffsets[0]
    with Path("a.tif").open("r+b") as file:
        file.seek(start + count * side * side - 3)
        file.write(bytes([1, 2, 3]))
    crop = ("--crop", f"{side - 4}:{side},{side - 1}:{side},{count - 1}:{count}")
    reads_as([[[0, 1, 2, 3]]], "a.tif", *crop)
    reads_as([[[0, 1, 2, 3]]], "a.tif", "--raw", f"{side}x{side}x{count}:uint8:{start}", *crop)
    Path("a.tif").unlink()
