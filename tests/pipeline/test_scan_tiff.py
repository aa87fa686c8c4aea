"""TIFF stacks as other programs write them: colours, hyperstacks, metadata and damage."""

import struct
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import read_vti, refusal, run, run_json
from PIL import Image

RANDOM = np.random.default_rng(5)
LABELS = RANDOM.integers(0, 5, (6, 7, 9), dtype=np.uint8)
HYPER = RANDOM.integers(0, 9, (2, 5, 3, 7, 9), dtype=np.uint8)  # t, z, c, y, x


def reads_as(expected, *options, scan="a.tif"):
    """Checks the labels, and returns what was printed beside them."""
    done = run("tiff2grid", scan, *options, "-o", "grid.vti")
    np.testing.assert_array_equal(read_vti("grid.vti").phase, expected)
    return done.stderr


def refused(*options, scan="a.tif"):
    return refusal("tiff2grid", scan, *options, "-o", "refused.vti")


def write(data, description=None, path="a.tif", **options):
    """Writes pages, with the description's bytes as they are."""
    options = {"photometric": "minisblack", "metadata": None, **options}
    if isinstance(description, str):
        description = description.encode()
    tifffile.imwrite(path, data, description=description, **options)


def patch(page, **tags):
    with tifffile.TiffFile("a.tif", mode="r+b") as file:
        for name, value in tags.items():
            file.pages[page].tags[name].overwrite(value)


def voxel_size():
    """In micrometres or None, and what was printed beside it."""
    info = run_json("info", "a.tif")
    printed = run("tiff2grid", "a.tif", "-o", "grid.vti").stderr
    return (info["voxel_size"] if info["length_unit"] == "um" else None), printed


def ome(pixels, inside="<TiffData/>", root=""):
    sizes = {"SizeX": 9, "SizeY": 7, "SizeZ": 6, "SizeC": 1, "SizeT": 1}
    attributes = {"DimensionOrder": "XYZCT", **sizes, **pixels}
    listed = " ".join(f'{name}="{value}"' for name, value in attributes.items())
    return (
        f'<?xml version="1.0" encoding="UTF-8"?><!-- a comment --><OME {root}><Image>'
        f"<Pixels {listed}>{inside}</Pixels></Image></OME>"
    )


# ---- How values are shown ----


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ({"photometric": "miniswhite"}, "not inverted"),
        ({"photometric": "palette", "colormap": np.ones((3, 256), np.uint16)}, "indices"),
        ({"extratags": [(274, "H", 1, 6, False)]}, "orientation"),
    ],
)
def test_stored_values_are_used(options, note):
    write(LABELS, **options)
    assert note in reads_as(LABELS)


def test_palettes_that_differ_are_warned_of():
    for z, plane in enumerate(LABELS):
        write(plane, photometric="palette", colormap=np.full((3, 256), z // 4, "u2"), append=True)
    assert "slice 4 (a.tif) has another palette" in reads_as(LABELS)


@pytest.mark.parametrize("planar", ["contig", "separate"])
@pytest.mark.parametrize(("photometric", "copies"), [("minisblack", 1), ("rgb", 3)])
def test_alpha_is_ignored(photometric, copies, planar):
    data = np.stack([LABELS] * copies + [255 - LABELS], -1 if planar == "contig" else 1)
    write(data, photometric=photometric, planarconfig=planar, extrasamples=["unassalpha"])
    assert "alpha" in reads_as(LABELS)


@pytest.mark.parametrize("dtype", ["u1", ">u2", "f4"])
def test_grey_stored_as_rgb(dtype):
    write(np.stack([LABELS] * 3, -1).astype(dtype), photometric="rgb")
    assert "grey stored as RGB" in reads_as(LABELS)


def test_few_colours_are_labels_even_if_only_the_last_slice_has_them():
    colours = np.array([(0, 0, 0), (0, 9, 255), (90, 90, 90), (255, 0, 0), (255, 255, 255)], "u1")
    labels = LABELS // 2 * 2
    labels[-1] = LABELS[-1]
    write(colours[labels], photometric="rgb", compression="zlib")
    assert "0 = RGB(0, 0, 0), 1 = RGB(0, 9, 255), 2 = RGB(90, 90, 90)" in reads_as(labels)
    reads_as(labels[:2], "--crop", "0:9,0:7,0:2")


def test_true_colour_needs_a_channel_or_labels():
    data = np.stack([LABELS, LABELS[::-1], 0 * LABELS], -1)
    write(data, photometric="rgb")
    assert "--channel" in refused()
    assert "from 0 to 2" in refused("--channel", 3)
    reads_as(LABELS[::-1], "--channel", 1)
    ranks = np.unique(data.reshape(-1, 3), axis=0, return_inverse=True)[1]
    reads_as(ranks.reshape(LABELS.shape), "--labels")


def test_several_grey_samples_need_a_channel():
    write(np.stack([LABELS, LABELS + 1], -1), planarconfig="contig")
    assert "2 channels" in refused()
    reads_as(LABELS + 1, "--channel", 1)


def test_thumbnails_masks_and_subdirectories_are_skipped():
    with tifffile.TiffWriter("a.tif") as file:
        file.write(np.zeros((2, 2, 3), "u1"), subfiletype=1, photometric="rgb", metadata=None)
        for plane in LABELS:
            file.write(plane, subifds=1, metadata=None)
            file.write(plane[::2, ::2], metadata=None)
        file.write(LABELS[0] > 0, subfiletype=4, photometric="mask", metadata=None)
    assert "2 thumbnails or masks" in reads_as(LABELS)


def test_a_file_of_reduced_pages_alone_is_read():
    write(LABELS, subfiletype=1)
    reads_as(LABELS)


@pytest.mark.parametrize("compression", ["tiff_lzw", "packbits", "group4"])
def test_pillow_stacks(compression):
    labels = LABELS > 2 if compression == "group4" else LABELS
    first, *rest = map(Image.fromarray, labels)
    first.save("a.tif", save_all=True, append_images=rest, compression=compression)
    reads_as(labels)


# ---- Channels and time points ----


@pytest.mark.parametrize(
    ("axes", "options"),
    [
        ("TZCYX", {"imagej": True}),
        ("TZCYX", {"imagej": True, "truncate": True, "byteorder": ">"}),
        *[(axes, {"ome": True}) for axes in ("TZCYX", "TCZYX", "ZTCYX", "ZCTYX", "CZTYX", "CTZYX")],
        ("CTZYX", {}),
        ("ZCTYX", {"truncate": True}),
    ],
)
def test_hyperstacks(axes, options):
    data = HYPER.transpose(["TZCYX".index(axis) for axis in axes]).astype("u2")
    write(data, metadata={"axes": axes}, **options)
    reads_as(HYPER[1, :, 2], "--channel", 2, "--time", 1)


def test_a_hyperstack_needs_its_choices():
    write(HYPER, imagej=True, metadata={})
    assert "3 channels; choose one with --channel" in refused()
    assert "2 time points; choose one with --time" in refused("--channel", 0)
    assert "from 0 to 1" in refused("--channel", 0, "--time", 2)
    write(LABELS)
    assert "only one channel" in refused("--channel", 1)
    reads_as(LABELS, "--channel", 0, "--time", 0)


@pytest.mark.parametrize(("key", "option"), [("channels", "--channel"), ("frames", "--time")])
def test_a_lone_axis_is_taken_as_z(key, option):
    write(LABELS, f"ImageJ=1.54\nimages=6\n{key}=6\n")
    assert "taken as slices" in reads_as(LABELS)
    reads_as(LABELS[4:5], option, 4)


@pytest.mark.parametrize(
    "description",
    [
        "ImageJ=1.54\nimages=6\nchannels=6\nmode=composite\n",
        ome({"SizeZ": 1, "SizeC": 6}, '<Channel Name="low energy"/>'),
        '{"shape": [6, 7, 9], "axes": "CYX"}',
    ],
)
def test_true_channels_are_not_taken_as_z(description):
    write(LABELS, description)
    assert "--channel" in refused()


@pytest.mark.parametrize(
    "description",
    [
        "\ufeffImageJ=1.54\r\nimages = 6 \r\nchannels=2\r\nslices=3",
        '{"dose": NaN, "axes": "ZCYX", "shape": [3, 2, 7, 9]}',
        ome({"DimensionOrder": "XYCZT", "SizeZ": 3, "SizeC": 2}) + "  \x01padding",
    ],
)
def test_untidy_descriptions(description):
    write(LABELS, description)
    assert "warning" not in reads_as(LABELS[1::2], "--channel", 1)


def test_an_array_of_unnamed_dimensions():
    write(HYPER[0], metadata={})
    assert "3 channels" in refused()
    assert "without naming" in reads_as(HYPER[0, :, 1], "--channel", 1)


def test_three_slices_that_tifffile_made_a_colour_image():
    write(LABELS[:3] // 3, photometric="rgb", planarconfig="separate", metadata={})
    assert "minisblack" in run("tiff2grid", "a.tif", "-o", "grid.vti").stderr


def test_slices_appended_one_by_one():
    for plane in LABELS:
        write(plane, metadata={}, append=True)
    assert "warning" not in reads_as(LABELS)


@pytest.mark.parametrize(
    ("description", "warning"),
    [
        ("ImageJ=1.54\nimages=6\nchannels=2\nslices=2\n", "do not make its 6 images"),
        ("ImageJ=1.54\nimages=4\nslices=4\n", "describes only 4"),
        ("ImageJ=1.54\nimages=many\n", "not a count"),
        ('{"shape": [2, 70, 90]}', ""),
        (ome({})[:-20], "cannot be used"),
        (ome({"DimensionOrder": "XYZZT"}), "DimensionOrder"),
        ('<OME><BinaryOnly MetadataFile="a.companion.ome"/></OME>', "companion"),
    ],
)
def test_pages_count_where_metadata_is_unusable(description, warning):
    write(LABELS, description)
    assert warning in reads_as(LABELS)


def test_ome_places_slices_and_survives_renaming():
    places = [3, 0, 5, 1, 4, 2]
    runs = "".join(
        f'<TiffData FirstZ="{z}" IFD="{page}"><UUID FileName="old.tif">urn:uuid:1</UUID></TiffData>'
        for z, page in enumerate(places)
    )
    write(LABELS, ome({}, runs))
    reads_as(LABELS[places])


def test_ome_in_several_files():
    runs = "".join(
        f'<TiffData FirstZ="{2 * i}" PlaneCount="2"><UUID FileName="p{i}.tif">urn:uuid:{i}</UUID>'
        "</TiffData>"
        for i in range(3)
    )
    Path("set").mkdir()
    for i in range(3):
        write(LABELS[2 * i : 2 * i + 2], ome({}, runs, f'UUID="urn:uuid:{i}"'), f"set/p{i}.tif")
    reads_as(LABELS, scan="set")
    Path("set/p1.tif").rename("set/renamed.tif")
    reads_as(LABELS, scan="set/renamed.tif")
    assert "cannot open set/p1.tif" in refused(scan="set/p0.tif")


def test_ome_slices_that_were_renamed_or_picked_out():
    runs = "".join(
        f'<TiffData FirstZ="{z}"><UUID FileName="old{z}.tif"/></TiffData>' for z in range(6)
    )
    for z in range(5):
        write(LABELS[z], ome({}, runs), f"z{z}.tif")
    assert "there are 5 slices" in reads_as(LABELS[:5], scan=".")


def test_ome_slices_that_were_joined_into_a_stack():
    write(LABELS, ome({"SizeZ": 1}, '<TiffData IFD="0"/>'))
    reads_as(LABELS)


def test_only_the_first_ome_image_is_read():
    with tifffile.TiffWriter("a.tif", ome=True) as file:
        file.write(LABELS, metadata={"axes": "ZYX"})
        file.write(LABELS[:2, :5, :5], metadata={"axes": "ZYX"})
    assert "2 separate OME images" in reads_as(LABELS)


# ---- Voxel sizes ----


@pytest.mark.parametrize(
    "unit", [b"um", b"micron", b"microns", rb"\u00B5m", rb"\u03BCm", b"\xb5m", "µm", "μm"]
)
def test_imagej_spellings_of_micro(unit):
    unit = unit.encode() if isinstance(unit, str) else unit
    write(LABELS, b"ImageJ=1.54\nunit=%s\nspacing=3\n" % unit, resolution=(0.5, 0.25, "none"))
    assert run_json("info", "a.tif")["voxel_size"] == [2, 4, 3]


CUT = (39525, 1000000)  # 1 / 25.3, as ImageJ cuts it off


@pytest.mark.parametrize(
    ("lines", "resolution", "size", "message"),
    [
        ("unit=mm\nyunit=nm\nzunit=cm\nspacing=-0.5", (4, 0.125, "none"), [250, 0.008, 5000], ""),
        ("unit=nm\r\nzunit=um\r\n", (0.02, 0.02, "none"), [0.05, 0.05, 1], ""),
        ("unit=um", (CUT, CUT, "none"), [25.3, 25.3, 1], "ImageJ means 1"),
        ("unit=um\nspacing=25.3001", (CUT, CUT, "none"), [25.3001] * 3, ""),
        ("unit=um\nspacing=2", (5000, 5000, "centimeter"), [2, 2, 2], ""),
        ("unit=um\nspacing=0,5", (1, 1, "none"), [1, 1, 1], "along z is not a usable number"),
        ("unit=inch", (100, 100, "inch"), [254] * 3, "left over"),
        ("unit=inch", (300, 300, "inch"), None, "printer"),
        ("unit=cm", (28.3465, 28.3465, "centimeter"), None, "72 dpi"),
        ("unit=pixel\nspacing=2.5", (1, 1, "none"), None, "slice spacing of 2.5"),
        ("unit=cubit", (2, 2, "none"), None, "'cubit'"),
        ("", (2000, 2000, "centimeter"), None, "--voxel-size 5um"),
    ],
)
def test_imagej_voxel_sizes(lines, resolution, size, message):
    write(LABELS, f"ImageJ=1.54\nimages=6\n{lines}", resolution=resolution)
    found, printed = voxel_size()
    assert found == size
    assert message in printed


def test_a_given_voxel_size_silences_what_concerns_the_files():
    write(LABELS, "ImageJ=1.54\nimages=6\nunit=inch", resolution=(100, 100))
    assert "warning" not in reads_as(LABELS, "--voxel-size", "2um")


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_ome_units(encoding):
    sizes = {"PhysicalSizeX": 1.5, "PhysicalSizeY": "2e4", "PhysicalSizeZ": 3}
    units = {"PhysicalSizeYUnit": "Å", "PhysicalSizeZUnit": "µm"}
    write(LABELS, ome(sizes | units).encode(encoding))
    assert run_json("info", "a.tif")["voxel_size"] == [1.5, 2, 3]


def test_ome_of_another_size_gives_no_voxel_size():
    write(LABELS, ome({"SizeX": 18, "PhysicalSizeX": 2}))
    size, printed = voxel_size()
    assert size is None
    assert "another size" in printed


def test_imagej_calibration_is_noted():
    write(LABELS, "ImageJ=1.54\nimages=6\ncf=0\nc0=-32768.0\nc1=1.0\n")
    assert "thresholds differ" in reads_as(LABELS)


# ---- Damage ----


@pytest.mark.parametrize(
    "description",
    [
        "ImageJ=1.54\nimages=8\n",
        '{"shape": [8, 7, 9]}',
        ome({"SizeZ": 8}, '<TiffData PlaneCount="8"/>'),
        ome({"SizeZ": 8}, ""),
    ],
)
def test_fewer_pages_than_described(description):
    write(LABELS, description)
    message = refused()
    assert "truncated" in message
    assert "page 6 " in message


def test_a_cut_stack_with_one_directory():
    write(LABELS, imagej=True, truncate=True, metadata={"axes": "ZYX"})
    Path("a.tif").write_bytes(Path("a.tif").read_bytes()[: -LABELS[0].size - 1])
    assert "page 4 " in refused()


def test_signs_of_lost_pages_are_warned_of():
    write(LABELS, extratags=[(297, "H", 2, (0, 8), False)])
    assert "as of 8" in reads_as(LABELS)
    write(np.zeros((3, 256, 256), "u1"), metadata={}, truncate=True)
    patch(0, ImageDescription="")
    assert "room for 3" in reads_as(np.zeros((1, 256, 256)))


def test_little_endian_24_bit_integers_are_warned_of():
    write(np.array([[[7, 1, 0]]], "u1"))
    patch(0, ImageWidth=1, BitsPerSample=24)
    assert "24-bit" in reads_as([[[263]]])


def test_a_deflate_strip_that_is_padded_to_its_full_height():
    write(np.pad(LABELS, [(0, 0), (0, 9), (0, 0)]), compression="zlib")
    for page in range(len(LABELS)):
        patch(page, ImageLength=7)
    reads_as(LABELS)


def test_directories_in_a_loop():
    write(LABELS)
    with tifffile.TiffFile("a.tif") as file:
        link, target = file.pages.next_page_offset, file.pages[2].offset
    with Path("a.tif").open("r+b") as file:
        file.seek(link)
        file.write(struct.pack("<I", target))
    assert "corrupt at page 6 " in refused()


@pytest.mark.parametrize(
    ("tags", "message"),
    [
        ({"StripOffsets": 0}, "never written"),
        ({"StripOffsets": 10**9}, "truncated"),
        ({"ImageWidth": 8}, "differs in size"),
        ({"ImageWidth": 2**20, "ImageLength": 2**20, "RowsPerStrip": 2**20}, "absurd size"),
        ({"ImageWidth": 60000, "ImageLength": 60000, "RowsPerStrip": 60000}, "60000 x 60000"),
        ({"Compression": 34712}, "JPEG 2000"),
    ],
)
def test_a_faulty_page_is_named(tags, message):
    write(LABELS, compression="zlib")
    patch(3, **tags)
    printed = refused()
    assert message in printed
    assert "page 3 " in printed
    assert len(printed.splitlines()) == 1  # libtiff has printed nothing


def test_an_absurd_number_of_slices():
    write(LABELS[0], "ImageJ=1.54\nimages=2000000000\n")
    assert "absurd size" in refused()


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [(LABELS.astype("c8"), {}, "complex"), (LABELS, {"volumetric": True}, "ImageDepth")],
)
def test_what_is_not_a_stack_of_values(data, options, message):
    write(data, **options)
    assert message in refused()


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "BMP", "GIF", "PDF"])
def test_other_images_are_called_what_they_are(kind):
    Image.fromarray(LABELS[0]).save("a.tif", format=kind)
    assert f"a.tif is a {kind} " in refused()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PK\x03\x04", "ZIP"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        (b"<!DOCTYPE html>", "web page"),
        (b"", "empty"),
        (bytes(100), "--raw"),
    ],
)
def test_other_files_are_called_what_they_are(content, message):
    Path("a.tif").write_bytes(content)
    assert message in refused()
