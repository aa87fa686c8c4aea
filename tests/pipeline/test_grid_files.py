"""Grids from other programs are read as VTK reads them, and damaged ones are refused."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, random_labels, read_vti, refusal, run, run_json, write_vti

LABELS = random_labels((5, 6, 7), 3) * 50
STORED = ROOT / "tests" / "pipeline" / "format-1" / "grid.vti"
ANY = ("-k", "rest=1", "--load", "x", "--threads", 1)


def as_read(path, *options):
    run("solve", path, *ANY, *options, "--vtk", "back.vti")
    return read_vti("back.vti")


def with_settings(settings):
    def configure(writer, _):
        for setting in settings.split():
            getattr(writer, setting)()

    return configure


RAW = "EncodeAppendedDataOff SetCompressorTypeToNone"


@pytest.mark.parametrize(
    ("kind", "settings"),
    [
        ("u1", ""),
        ("i1", "SetDataModeToAscii"),
        ("u2", "SetDataModeToBinary SetByteOrderToBigEndian"),
        ("i2", "SetDataModeToBinary SetCompressorTypeToNone"),
        ("u4", "SetCompressorTypeToNone SetHeaderTypeToUInt64"),
        ("i4", f"{RAW} SetByteOrderToBigEndian"),
        ("u8", "EncodeAppendedDataOff SetCompressorTypeToLZMA"),
        ("i8", "SetCompressorTypeToLZ4 SetHeaderTypeToUInt64 SetByteOrderToBigEndian"),
        ("f4", RAW),
        ("f8", "SetDataModeToAscii"),
    ],
)
def test_every_type_and_encoding(kind, settings):
    grid = write_vti("a.vti", {"m": LABELS.astype(kind)}, configure=with_settings(settings))
    assert np.array_equal(as_read(grid).phase, LABELS)


@pytest.mark.parametrize("shape", [(5, 6, 7), (1, 6, 7)])
def test_points_become_voxels_that_lie_where_they_did(shape):
    def shift(_, image):
        image.SetOrigin(10, 20, 30)
        image.SetExtent(-2, 4, 3, 8, 0, shape[0] - 1)

    labels = LABELS[: shape[0]]
    back = as_read(write_vti("a.vti", {"m": labels}, (2, 1, 4), points=True, configure=shift))
    assert np.array_equal(back.phase, labels)
    assert (back.spacing, back.origin) == ((2, 1, 4), (5, 22.5, 28))
    assert back.field_data["length_unit"] == "voxel"


def by_hand(whole, pieces, spacing="1 1 1"):
    body = "".join(
        f'<Piece Extent="{extent}"><CellData><DataArray type="UInt8" Name="m" format="ascii">'
        f"{values}</DataArray></CellData></Piece>\r\n"
        for extent, values in pieces
    )
    Path("a.vti").write_text(
        f'\ufeff<?xml version="1.0"?>\r\n<VTKFile type="ImageData">\r\n'
        f'<ImageData WholeExtent="{whole}" Spacing="{spacing}">{body}</ImageData></VTKFile>',
        encoding="utf-8",
    )
    return "a.vti"


def test_pieces_of_a_flat_image_are_joined():
    pieces = [("1 3 0 2 0 0", "2 3 5 300"), ("0 1 0 2 0 0", "1 4")]
    back = as_read(by_hand("0 3 0 2 0 0", pieces, "2 2 0"))
    assert back.phase.tolist() == [[[1, 2, 3], [4, 5, 300]]]


@pytest.mark.parametrize(
    ("pieces", "message"),
    [
        ([("0 2 0 1 0 1", "1")], "length does not match"),
        ([("0 2 0 1 0 1", "1 2 3")], "length does not match"),
        ([("0 1 0 1 0 1", "1")], "do not fill"),
        ([("0 1 0 1 0 1", "1")] * 2, "leave a gap"),
        ([("1 3 0 1 0 1", "1 2")], "outside"),
        ([("0 2 0 1 0 1", "1 -1")], "holds -1 in 'm' at (1, 0, 0)"),
        ([("0 2 0 1 0 1", "65536 1")], "holds 65536"),
        ([("0 2 0 1 0 1", "0.5 1")], "holds 0.5"),
    ],
)
def test_faulty_content_is_named(pieces, message):
    assert message in refusal("solve", by_hand("0 2 0 1 0 1", pieces), *ANY)


def test_several_arrays_need_a_choice():
    grid = write_vti("a.vti", {"rock": LABELS, "mask": LABELS // 50, "grey": LABELS / 7})
    assert "--array among 'rock', 'mask'" in refusal("solve", grid, *ANY)
    assert "no array 'Rock'" in refusal("solve", grid, *ANY, "--array", "Rock")
    assert np.array_equal(as_read(grid, "--array", "mask").phase, LABELS // 50)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"II*\0" + bytes(100), "voxhom-tiff2grid"),
        (b"# vtk DataFile Version 3.0\n", "legacy"),
        (b'<VTKFile type="PolyData"></VTKFile>', "PolyData"),
        ("<VTKFile></VTKFile>".encode("utf-16"), "UTF-16"),
        (b"<VTKFile><a></VTKFile>", "XML"),
    ],
)
def test_other_files_are_called_what_they_are(content, message):
    Path("a.vti").write_bytes(content)
    assert re.fullmatch(
        f"voxhom-solve: error: a.vti .*{message}.*\n", refusal("solve", "a.vti", *ANY)
    )


def edited(old, new):
    content, count = re.subn(old, new, STORED.read_bytes())
    assert count
    Path("a.vti").write_bytes(content)
    return "a.vti"


@pytest.mark.parametrize("edge", [b"100000", b"9000000000"])
def test_an_absurd_size_is_refused_for_its_memory(edge):
    grid = edited(rb'Extent="[^"]*"', b'Extent="0 %s 0 %s 0 %s"' % (edge, edge, edge))
    message = refusal("solve", grid, *ANY)
    assert re.search("needs at least .*B of memory, and .*B is available.*crop", message)


def test_a_newer_format_is_refused():
    grid = edited(rb'(Name="voxhom_format_version"[^>]*>\s*)1', rb"\g<1>3")
    assert "format version 3" in refusal("solve", grid, *ANY)


@pytest.mark.parametrize("settings", [None, "", RAW, "SetCompressorTypeToNone"])
def test_a_truncated_grid_is_an_error(settings):
    path = (
        STORED
        if settings is None
        else write_vti("a.vti", LABELS, configure=with_settings(settings))
    )
    whole = Path(path).read_bytes()
    data = whole.index(b"_", whole.index(b"<AppendedData"))
    for content in (whole[:200], whole[: data + 40], whole[:-5], whole[: data + 40] + whole[-30:]):
        Path("cut.vti").write_bytes(content)
        assert "cut.vti is truncated or corrupt" in refusal("solve", "cut.vti", *ANY)


def test_a_changed_byte_never_changes_the_result():
    whole = STORED.read_bytes()
    expected = run_json("solve", STORED, "-k", "rest=1", "--dry-run")["grid"]
    data = whole.index(b"_", whole.index(b"<AppendedData")) + 1
    end = whole.rindex(b"\n  </AppendedData")
    refused = 0
    for place in [*range(data, data + 32, 3), *range(data + 32, end, (end - data) // 20)]:
        Path("a.vti").write_bytes(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        done = run("solve", "a.vti", "-k", "rest=1", "--dry-run", "--json", "-", status=None)
        if done.returncode == 0:
            assert json.loads(done.stdout)["grid"] == expected
        else:
            assert (done.returncode, "corrupt" in done.stderr) == (1, True)
            refused += 1
    assert refused > 20


def test_a_grid_edited_with_vtk_is_not_taken_for_corrupt():
    grid = read_vti(STORED)
    grid.phase[0, 0, :] = 9
    edit = write_vti(
        "a.vti",
        grid.phase,
        grid.spacing,
        configure=lambda _, image: image.SetFieldData(grid.image.GetFieldData()),
    )
    back = as_read(edit)
    assert np.array_equal(back.phase, grid.phase)
    assert back.field_data["length_unit"] == "um"
    assert back.field_data["history"] == grid.field_data["history"]
