"""The formats beside TIFF: their values, voxel sizes and headers, whole and damaged."""

import io
import re
import resource
import struct
from pathlib import Path

import h5py
import numpy as np
import pytest
import tifffile
import writers
from conftest import is_sanitized, read_vti, refusal, run, run_json
from PIL import Image
from writers import EDGES, WRITERS

VALUES = np.random.default_rng(1).integers(0, 200, (7, 10, 13))


def labels_of(*arguments):
    made = run_json("tiff2grid", *arguments, "-o", "grid.vti")
    return read_vti("grid.vti").phase, made


@pytest.mark.parametrize(
    ("name", "dtype"), [(name, dtype) for name, row in WRITERS.items() for dtype in row[1].split()]
)
def test_values_and_voxel_size(name, dtype):
    write, _, stated = WRITERS[name]
    scan = write(VALUES.astype(dtype))
    labels, made = labels_of(scan, "--labels")
    np.testing.assert_array_equal(labels, VALUES)
    assert (tuple(made["voxel_size"]), made["length_unit"]) == (stated or ((1, 1, 1), "voxel"))
    assert not made["warnings"]
    part = labels_of(scan, "--labels", "--crop", "2:9,3:8,4:6")[0]
    np.testing.assert_array_equal(part, VALUES[4:6, 3:8, 2:9])


@pytest.mark.parametrize("name", ["mha", "npy by columns", "hdf5", "mat compressed", "vti"])
def test_volumes_of_many_slabs_with_many_threads(name):
    z, y, x = np.ogrid[:40, :1100, :1000]
    values = ((z + 3 * y + x // 9) % 41).astype("u1")
    scan = WRITERS[name][0](values)
    labels, made = labels_of(scan, "--threshold", "otsu", "--threads", 3, "--crop", ":,:,3:")
    assert np.array_equal(labels, values[3:] >= made["thresholds"][0])


@pytest.mark.parametrize("name", [*WRITERS, "jpeg"])
@pytest.mark.parametrize("kept", [0.1, 0.6, 0.95])
def test_a_truncated_file_is_an_error(name, kept):
    write, types, _ = WRITERS.get(name, (lambda v: writers.pictures(v, "jpg"), "u1", None))
    scan = write(VALUES.astype(types.split()[0]))
    files = [path for path in Path().rglob("*") if path.is_file() and path.suffix != ".log"]
    largest = max(
        files, key=lambda path: (path.suffix not in (".mhd", ".hdr"), path.stat().st_size)
    )
    largest.write_bytes(largest.read_bytes()[: int(kept * largest.stat().st_size)])
    assert largest.name in refusal("tiff2grid", scan, "--labels", "-o", "grid.vti")


def patch(path, old, new):
    data = Path(path).read_bytes()
    assert old in data
    Path(path).write_bytes(data.replace(old, new, 1))


@pytest.mark.parametrize(
    ("name", "file", "old", "new"),
    [
        ("mha", "scan.mha", b"13 10 7", b"90000 40000 900"),
        ("mhd", "scan.mhd", b"13 10 7", b"1e300 -4 7"),
        ("nrrd", "scan.nrrd", b"13 10 7", b"60000 60000 60000"),
        ("am in runs", "scan.am", b"13 10 7", b"60000 60000 7"),
        ("vtk as text", "scan.vtk", b"13 10 7", b"60000 60000 7"),
        ("vgi", "scan.vgi", b"13 10 7", b"13 10 99999999999999999999"),
        ("npy by columns", "scan.npy", b"(7, 10, 13), }    ", b"(7, 99999, 9999),}"),
        ("nii", "scan.nii", struct.pack("<3h", 13, 10, 7), struct.pack("<3h", *[32000] * 3)),
        ("mat", "scan.mat", struct.pack("<3i", 10, 13, 7), struct.pack("<3i", 40000, 40000, 1)),
        (
            "bmp",
            "slices/s00000009.bmp",
            struct.pack("<2i", 13, 10),
            struct.pack("<2i", 2**30, 2**30),
        ),
        ("dicom", "series/IM0", b"US\2\0\x0a\0", b"US\2\0\xff\xff"),
    ],
)
def test_an_absurd_header_is_refused_in_little_memory(name, file, old, new):
    scan = WRITERS[name][0](VALUES.astype("u1"))
    patch(file, old, new)
    cap = None if is_sanitized() else lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30,) * 2)
    message = refusal("tiff2grid", scan, "--labels", "-o", "grid.vti", preexec_fn=cap, timeout=20)
    assert re.search("truncated|absurd", message)


def test_hdf5_that_was_never_written_is_not_zeros():
    with h5py.File("scan.h5", "w") as file:
        file.create_dataset("huge", (90000, 9000, 9000), "u1", chunks=(8, 64, 64))
        file.create_dataset("half", (8, 4, 4), "u1", chunks=(4, 4, 4))[:4] = 1
    assert "--dataset" in refusal("info", "scan.h5")
    assert "never written" in refusal("info", "scan.h5", "--dataset", "huge")
    assert "never written" in run_json("info", "scan.h5", "--dataset", "/half")["warnings"][0]


@pytest.mark.parametrize("name", ["mha", "nii.gz", "png", "mat compressed", "hdf5 in chunks"])
def test_a_checksum_is_heeded(name):
    scan = WRITERS[name][0](VALUES.astype("u2"))
    path = Path("slices/s00000009.png" if name == "png" else scan)
    data = bytearray(path.read_bytes())
    with h5py.File(scan) if name == "hdf5 in chunks" else io.BytesIO() as file:
        place = (
            file["entry/volume"].id.get_chunk_info(2).byte_offset + 30 if "hdf5" in name else -120
        )
    data[place] ^= 0x55
    path.write_bytes(data)
    assert "corrupt" in refusal("tiff2grid", scan, "--threshold", 9, "-o", "grid.vti")


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("vgi", "scan.vgi"),
        ("pcr", "scan.pcr"),
        ("mhd", "scan.mhd"),
        ("nhdr", "scan.nhdr"),
        ("skyscan", "slices/core7_rec.log"),
    ],
)
def test_headers_as_windows_saves_them(name, header, encoding):
    scan = WRITERS[name][0](VALUES.astype("u1"))
    text = re.sub(r"(\d)\.(\d)", r"\1,\2", Path(header).read_text())
    text = text.replace("0,0015 0,00225 0,004\nunit = mm", "1,5 2,25 4\nunit = µm")
    Path(header).write_bytes(text.replace("\n", " \r\n").encode(encoding))
    labels, made = labels_of(scan, "--labels")
    np.testing.assert_array_equal(labels, VALUES)
    assert tuple(made["voxel_size"]) == WRITERS[name][2][0]


def test_no_output_replaces_a_header_or_its_data():
    writers.vgi(VALUES.astype("u1"))
    for given, other in (("scan.vgi", "scan.vol"), ("scan.vol", "scan.vgi")):
        refusal("tiff2grid", given, "--labels", "-o", "grid.vti", "--json", other, status=2)


def test_jpeg_gives_what_a_viewer_shows():
    writers.pictures(VALUES.astype("u1"), "JPG", format="jpeg")
    shown = np.array([np.asarray(Image.open(path)) for path in sorted(Path("slices").iterdir())])
    labels, made = labels_of("slices", "--labels")
    np.testing.assert_array_equal(labels, shown)
    assert "JPEG compression" in " ".join(made["notes"])


def test_bmp_in_runs():
    runs = bytes([2, 5, 0, 3, 1, 2, 3, 0, 0, 0, 5, 9, 0, 1])
    info = struct.pack("<I2i2H6I", 40, 5, 2, 1, 8, 1, len(runs), 0, 0, 256, 0)
    palette = np.repeat(np.arange(256, dtype="u1"), 4).tobytes()
    Path("a.bmp").write_bytes(b"BM" + struct.pack("<3I", 0, 0, 1078) + info + palette + runs)
    np.testing.assert_array_equal(labels_of("a.bmp")[0][0], [[9] * 5, [5, 5, 1, 2, 3]])


def test_projections_are_refused_with_the_folder_of_slices():
    writers.skyscan(VALUES.astype("u1"))
    Path("core7 [a]").mkdir()
    Path("slices").rename("core7 [a]/core7_Rec")
    for angle in range(5):
        tifffile.imwrite(f"core7 [a]/core7{angle:04}.tif", VALUES[0].astype("u2"))
    Path("core7 [a]/core7.log").write_text("[Acquisition]\nFilename Prefix=core7\n")
    assert re.search(r"projections.*core7 \[a\]/core7_Rec\n", refusal("info", "core7 [a]"))


def test_dicom_series_gaps_and_privacy():
    writers.dicom(VALUES.astype("u2"))
    run("voxhom", "series", "--threshold", 99, "-k", "0=1 1=2", "-o", "out")
    assert not any(b"Private" in path.read_bytes() for path in Path("out").iterdir())
    writers.dicom(VALUES[::-1].astype("u2"), series=4, start=2000)
    assert re.search("--dataset among '[34]', '[34]'", refusal("info", "series"))
    np.testing.assert_array_equal(labels_of("series", "--labels", "--dataset", 4)[0], VALUES[::-1])
    Path(f"series/IM{7919 * 3 % 1009}").unlink()
    assert "missing" in refusal("info", "series", "--dataset", 3)


@pytest.mark.parametrize("name", ["scan.txm", "scan.ISQ", "scan.aim"])
def test_what_is_not_read_is_named(name):
    Path(name).write_bytes(bytes(999))
    assert re.search(rf"\.{name[-3:].lower()} volume.*export", refusal("info", name))


def test_a_grey_vti_goes_through_the_pipeline():
    scan = WRITERS["vti"][0](VALUES.astype("f4") / 3)
    assert run_json("info", scan)["kind"] == "scan"
    result = run_json("voxhom", scan, "--threshold", 30, "-k", "0=1 1=2", "-o", "out")
    assert result["grid"]["phases"][0]["voxels"] == (VALUES < 90).sum()
    assert tuple(result["grid"]["voxel_size"]) == EDGES


@pytest.mark.parametrize("dtype", ["u1", "<u2", ">u2", ">i4"])
def test_tiff_with_packbits_and_a_predictor(dtype):
    """tifffile needs a further package to pack bits, so a row is written as one literal run."""
    differences = np.diff(VALUES[0], prepend=0).astype(dtype)
    strip = b"".join(bytes([row.nbytes - 1]) + row.tobytes() for row in differences)
    order = ">" if ">" in dtype else "<"
    tags = {256: 13, 257: 10, 258: 8 * differences.itemsize, 259: 32773, 262: 1, 273: 8}
    tags |= {278: 10, 279: len(strip), 317: 2}
    entries = b"".join(struct.pack(f"{order}2HI2H", tag, 3, 1, n, 0) for tag, n in tags.items())
    head = (b"MM" if ">" in dtype else b"II") + struct.pack(f"{order}HI", 42, 8 + len(strip))
    Path("a.tif").write_bytes(
        head + strip + struct.pack(f"{order}H", len(tags)) + entries + bytes(4)
    )
    np.testing.assert_array_equal(labels_of("a.tif", "--labels")[0][0], VALUES[0])


def test_tiff_with_two_descriptions():
    channels = np.stack([VALUES, 199 - VALUES], 1).astype("u1")
    tifffile.imwrite("a.tif", channels, description="core 7", metadata={"axes": "ZCYX"})
    assert "--channel" in refusal("info", "a.tif")
    np.testing.assert_array_equal(labels_of("a.tif", "--labels", "--channel", 0)[0], VALUES)


FEI = (
    b"[Scan]\r\nPixelWidth=2e-009\r\nPixelHeight=3e-009\r\n"
    b"[Image]\r\nResolutionX=13\r\nResolutionY=8"
)


@pytest.mark.parametrize(
    ("options", "rows", "edges"),
    [
        (
            {"description": "SCIFIO=0.46\naxes=X,Y,Z\nscales=1.5,2.25,4\nunits=um,um,um\nimages=7"},
            10,
            EDGES,
        ),
        ({"description": "BoundingBox 0 18 0 20.25 1 25"}, 10, EDGES),
        (
            {"description": "ImageJ=1.54f\nimages=7\nslices=7\nunit=um", "resolution": (2, 2)},
            10,
            (0.5, 0.5, 1),
        ),
        (
            {"metadata": {"spacing": 4, "unit": "um"}, "resolution": (2, 4, None)},
            10,
            (0.5, 0.25, 4),
        ),
        ({"extratags": [(34682, "s", 0, FEI, False)]}, 8, (0.002, 0.003, 0.002)),
    ],
)
def test_voxel_sizes_of_further_tiff_writers(options, rows, edges):
    tifffile.imwrite("a.tif", VALUES.astype("u1"), **{"metadata": None, **options})
    labels, made = labels_of("a.tif", "--labels")
    np.testing.assert_array_equal(labels, VALUES[:, :rows])
    assert tuple(made["voxel_size"]) == edges


@pytest.mark.skipif(is_sanitized(), reason="a million directories take minutes there")
def test_tiff_with_more_pages_than_one_handle_of_libtiff_reads():
    count = 2**20 + 3
    page = np.zeros(count, [("n", "<u2"), ("entries", "<u4", (5, 3)), ("next", "<u4")])
    page["n"] = 5
    page["entries"] = [
        (tag + (4 << 16), 1, n) for tag, n in ((256, 1), (257, 1), (258, 8), (273, 8), (279, 1))
    ]
    page["entries"][-1, 3, 2] = 9
    page["next"][:-1] = 10 + page.itemsize * np.arange(1, count)
    Path("a.tif").write_bytes(b"II*\0\x0a\0\0\0\x03\x04" + page.tobytes())
    info = run_json("info", "a.tif", "--crop", f":,:,{count - 2}:")
    assert (info["size"][2], info["min"], info["max"]) == (2, 3, 4)
