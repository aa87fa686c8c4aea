"""voxhom-tiff2grid's filters, each against NumPy or SciPy, and what it refuses."""

import itertools
import re
import resource
import shlex
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import is_sanitized, read_vti, refusal, run, run_json
from PIL import Image
from scipy import ndimage

SHAPE = (9, 37, 70)


def save(values, name="scan.tif"):
    tifffile.imwrite(name, values, photometric="minisblack")
    return name


def segment(values, options=""):
    """The labels and the JSON."""
    told = run_json("tiff2grid", save(values), *shlex.split(options), "-o", "grid.vti")
    labels = read_vti("grid.vti").phase
    census = dict(zip(*np.unique(labels, return_counts=True), strict=True))
    assert {phase["label"]: phase["voxels"] for phase in told["phases"]} == census
    return labels, told


def noise(shape=SHAPE, dtype=np.uint16):
    return np.random.default_rng(1).integers(0, 60000, shape).astype(dtype)


def expect_values(values, options, expected):
    """200 thresholds show the filtered values nearly in full."""
    thresholds = np.unique(np.quantile(expected, np.linspace(0.01, 0.99, 200))) + 1e-6
    listed = ",".join(map(str, thresholds.tolist()))
    labels, _ = segment(values, f"{options} --threshold {listed}")
    np.testing.assert_array_equal(labels, np.digitize(expected, thresholds))


def blocks(values, n):
    nz, ny, nx = (length // n for length in values.shape)
    cut = values[: nz * n, : ny * n, : nx * n].reshape(nz, n, ny, n, nx, n)
    return cut.transpose(0, 2, 4, 1, 3, 5).reshape(nz, ny, nx, -1)


@pytest.mark.parametrize(("radius", "dtype"), [(1, "u2"), (2, "u1"), (3, "f4")])
def test_median(radius, dtype):
    values = noise(dtype=dtype)
    expect_values(values, f"--median {radius}", ndimage.median_filter(values, 2 * radius + 1))


@pytest.mark.parametrize(("sigma", "shape"), [(0.6, SHAPE), (2.4, (2, 5, 70)), (1, (1, 40, 40))])
def test_gauss(sigma, shape):
    values = noise(shape)
    expect_values(values, f"--gauss {sigma}", ndimage.gaussian_filter(values.astype(float), sigma))


@pytest.mark.parametrize("threads", [1, 3])
def test_the_steps_keep_their_order_however_they_are_typed(threads):
    values = noise((30, 75, 50))
    binned = blocks(values[1:29, 2:, 3:48], 2).mean(-1)
    expected = ndimage.gaussian_filter(ndimage.median_filter(binned, 3), 0.8)
    options = f"--gauss 0.8 --median 1 --bin 2 --crop 3:48,2:,1:29 --threads {threads}"
    expect_values(values, options, expected)


def test_a_stack_longer_than_the_window():
    profile = noise((24, 1, 1))
    values = np.broadcast_to(profile, (24, 600, 900))
    expected = ndimage.gaussian_filter(ndimage.median_filter(profile, 3).astype(float), 0.5)
    labels, _ = segment(values, "--median 1 --gauss 0.5 --threshold 2e4,3e4,4e4 --threads 1")
    assert (labels == np.digitize(expected, [2e4, 3e4, 4e4])).all()


@pytest.mark.parametrize("names", [np.uint8([3, 7, 200]), np.int32([0, 300, 65535])])
def test_labels_are_binned_by_majority_and_the_lowest_wins_a_tie(names):
    codes = noise() % 3
    votes = np.stack([(blocks(codes, 3) == code).sum(-1) for code in range(3)])
    labels, told = segment(names[codes], "--bin 3 --voxel-size 1um,2um,500nm")
    np.testing.assert_array_equal(labels, names[votes.argmax(0)])
    assert told["voxel_size"] == [3, 6, 1.5]


def test_a_single_slice_is_binned_in_its_plane():
    values = noise((1, 8, 6))
    expect_values(values, "--bin 2 --voxel-size 2um", values.reshape(1, 4, 2, 3, 2).mean((2, 4)))
    assert read_vti("grid.vti").spacing == (4, 4, 2)


def variance_within(values, labels):
    return sum(values[labels == k].var() * (labels == k).sum() for k in np.unique(labels))


@pytest.mark.parametrize(
    ("phases", "dtype", "scale"), [(2, "u1", 3), (3, "i2", -700), (4, "u2", 1), (3, "f4", 1e-5)]
)
def test_otsu_is_the_best_of_all_choices_and_can_be_typed_again(phases, dtype, scale):
    rng = np.random.default_rng(phases)
    levels = np.sort((rng.choice(40, 14, replace=False) * scale).astype(dtype))
    values = rng.choice(levels, (3, 8, 9), p=rng.dirichlet(np.ones(14) * 3))
    labels, _ = segment(values, f"--threshold otsu:{phases}")
    exact = values.astype(float)
    best = min(
        variance_within(exact, np.digitize(values, cuts))
        for cuts in itertools.combinations(levels[1:], phases - 1)
    )
    assert variance_within(exact, labels) == pytest.approx(best, rel=1e-12, abs=0)
    printed = run("tiff2grid", "scan.tif", f"--threshold=otsu:{phases}", "-o", "grid.vti").stdout
    typed = re.search(r"--threshold \S+", printed).group()
    assert typed in read_vti("grid.vti").field_data["history"]
    np.testing.assert_array_equal(segment(values, typed)[0], labels)


def test_otsu_sees_the_filtered_values():
    values = np.random.default_rng(3).normal(1000, 0.01, SHAPE)
    values[:, :10] += 0.03
    blurred = ndimage.gaussian_filter(values, 1)
    ranked = np.sort(blurred.ravel())
    count, centred = np.arange(1, ranked.size), np.cumsum(ranked - ranked.mean())[:-1]
    last_dark = ranked[np.argmax(centred**2 / count / count[::-1])]
    labels, _ = segment(values, "--gauss 1 --threshold otsu")
    np.testing.assert_array_equal(labels, blurred > last_dark)


def test_a_stray_value_that_misleads_otsu_is_warned_of():
    values = noise(dtype=np.float32)
    values[0, 0, 0] = np.finfo(np.float32).min
    assert "label 0 only 1 of" in segment(values, "--threshold otsu")[1]["warnings"][0]


def plain_despeckle(labels, least):
    clusters = []
    for label in np.unique(labels):
        numbered, count = ndimage.label(labels == label)
        clusters += [numbered == number for number in range(1, count + 1)]
    specks = [cluster for cluster in clusters if cluster.sum() < least]
    labels = labels.copy()
    while True:
        is_large, before, waiting = ~np.any(specks, axis=0), labels.copy(), []
        for speck in specks:
            faces = ndimage.convolve(
                speck.astype(int), ndimage.generate_binary_structure(3, 1), mode="constant"
            )
            touched = np.unique(before[(faces > 0) & is_large])
            if not touched.size:
                waiting.append(speck)
            elif before[speck][0] not in touched:
                labels[speck] = max(touched, key=lambda k, f=faces, b=before: f[b == k].sum())
        if len(waiting) in (0, len(specks)):
            return labels
        specks = waiting


@pytest.mark.parametrize(("phases", "least", "threads"), [(2, 2, 1), (3, 9, 3), (4, 40, 2)])
def test_despeckle(phases, least, threads):
    values = (noise((7, 12, 15)) % phases * 50).astype(np.uint8)
    values[:, :2] = 50
    labels, told = segment(values, f"--despeckle {least} --threads {threads}")
    np.testing.assert_array_equal(labels, plain_despeckle(values, least))
    assert told["despeckled_voxels"] == (labels != values).sum() > 0
    for label in np.unique(labels):
        assert np.bincount(ndimage.label(labels == label)[0].ravel())[1:].min() >= least


def test_despeckle_takes_fewer_than_n_and_what_is_nested_in_it():
    values = np.zeros((14, 14, 14), np.uint8)
    values[1:8, 1:8, 1:8] = 1
    values[4, 4, 4] = 0
    np.testing.assert_array_equal(segment(values, "--despeckle 342")[0][1:8, 1:8, 1:8], 1)
    np.testing.assert_array_equal(segment(values, "--despeckle 343")[0], 0)
    np.testing.assert_array_equal(segment(values, "--despeckle 1e9")[0], values)


@pytest.mark.parametrize(("ny", "nx"), [(64, 64), (75, 75), (61, 90)])
def test_the_blank_corners_are_noticed_and_the_cylinder_crop_lies_inside_the_circle(ny, nx):
    y, x = np.ogrid[:ny, :nx]
    inside = np.hypot(y - (ny - 1) / 2, x - (nx - 1) / 2) < ny / 2
    grains = ndimage.gaussian_filter(noise((5, ny, nx)).astype(float), 1)
    values = np.where(inside, 60 + 100 * (grains > grains.mean()), 0).astype("u1")
    assert "--crop" in " ".join(segment(values, "--threshold 1")[1]["warnings"])
    labels, told = segment(values, "--crop cylinder --crop :,:,1:3 --threshold 1")
    assert labels.shape == (2, int(ny / 2**0.5), int(ny / 2**0.5))
    assert labels.all()
    assert "--crop" not in " ".join(told["warnings"])


def test_sixteen_values_are_labels_and_seventeen_need_an_option():
    np.testing.assert_array_equal(segment(noise() % 16 * 999)[0], noise() % 16 * 999)
    Path("grid.vti").unlink()
    message = refusal("tiff2grid", save(noise() % 17), "-o", "grid.vti")
    assert re.search(r"--threshold [89]\b.*--labels", message)
    np.testing.assert_array_equal(segment(noise() % 256 + 9, "--labels")[0], noise() % 256 + 9)
    np.testing.assert_array_equal(segment(noise() % 257, "--labels")[0], noise() % 257)


@pytest.mark.parametrize("odd", [-1, 65536, 0.5, np.nan, np.inf])
def test_what_is_no_label_is_refused(odd):
    values = (noise() % 2).astype(np.float32)
    values[-1, -1, -1] = odd
    message = refusal("tiff2grid", save(values), "-o", "grid.vti")
    assert f"value {odd} is no label" in message
    assert "--threshold" in message
    assert "--labels" not in message


def test_nan_is_counted_once_and_an_empty_phase_is_warned_of():
    values = noise(dtype=np.float32)
    values[4, 5, 6:9] = np.nan
    labels, told = segment(values, "--threshold otsu")
    assert not labels[4, 5, 6:9].any()
    assert told["warnings"] == ["NaN lies below every threshold, and 3 voxels are NaN"]
    warnings = segment(values, "--gauss 0.25 --threshold -1,70000")[1]["warnings"]
    assert "3 voxels are NaN in the scan, 45 after" in warnings[0]
    assert "no voxel has the label 2" in warnings[1]


@pytest.mark.parametrize(
    ("typed", "micrometres"),
    [
        ("1.3µm", [1.3] * 3),
        (" 1.3 μm ", [1.3] * 3),
        ("1.3\udcb5m", [1.3] * 3),
        ("0.07mm", [70] * 3),
        ("1.3e-6m", [1.3] * 3),
        ("400nm, 2 microns, 1CM", [0.4, 2, 10000]),
        ("1,1,2.5um", [1, 1, 2.5]),
    ],
)
def test_voxel_size(typed, micrometres):
    _, told = segment(noise() % 2, f"--voxel-size {shlex.quote(typed)}")
    assert (told["voxel_size"], told["length_unit"]) == (micrometres, "um")
    assert told["voxel_size_source"] == "--voxel-size"
    assert list(read_vti("grid.vti").spacing) == micrometres


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ("--voxel-size 1.3", "unit"),
        ("--voxel-size 1,3um", "point"),
        ("--voxel-size 1,5um,2um", "unit"),
        ("--voxel-size 2km", "unit"),
        ("--voxel-size 0um", "positive"),
        ("--crop 0:5,0:5", "three ranges"),
        ("--crop 5:5,:,:", "empty"),
        ("--crop :,-3:,:", "along y"),
        ("--crop 0:5,:,: --crop :,0:5,:", "only one"),
        ("--threshold 15,000", "ascend"),
        ("--threshold nan", "numbers"),
        ("--threshold otsu:1", "number of phases"),
        ("--threshold 9007199254740993", "9007199254740992"),
        ("--threshold 5 --labels", "one of them"),
        ("--gauss 1", "--threshold"),
        ("--gauss -1 --threshold 5", "from 0"),
        ("--median 17", "16"),
        ("--bin 0", "--bin"),
    ],
)
def test_wrong_usage_is_refused_before_the_scan_is_opened(options, cure):
    assert cure in refusal("tiff2grid", "absent.tif", *options.split(), "-o", "g.vti", status=2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--crop :,:38,:", "along y passes the edge"),
        ("--bin 10", "leaves nothing of the 9 voxels along z"),
        ("--threshold otsu:3", "3 phases of 2 different values"),
        ("--preview absent/p.png", "absent"),
    ],
)
def test_options_that_do_not_fit_the_scan(options, cause):
    assert cause in refusal("tiff2grid", save(noise() % 2), *options.split(), "-o", "g.vti")


def test_no_output_replaces_a_slice():
    Path("slices").mkdir()
    names = [save(noise((4, 4)) % 2, f"slices/s{z}.tif") for z in range(3)]
    before = Path(names[0]).read_bytes()
    for arguments in (["slices", "-o", "g.vti", "--preview", names[0]], ["-o", *names]):
        assert run("tiff2grid", *arguments, status=None).returncode in (1, 2)
        assert Path(names[0]).read_bytes() == before


def sparse_volume(size):
    with Path("scan.raw").open("wb") as file:
        file.truncate(np.prod(size))
        file.seek(-1, 2)
        file.write(b"\7")
    return "scan.raw", "--raw", "{}x{}x{}:uint8".format(*size), "--threads", 2


def test_a_grid_larger_than_memory_is_streamed_unless_it_is_despeckled():
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (100 << 20, 100 << 20))

    if is_sanitized():
        pytest.skip("AddressSanitizer cannot start under a memory limit")
    scan = sparse_volume((500, 500, 600))
    message = refusal("tiff2grid", *scan, "--despeckle", 5, "-o", "g.vti", preexec_fn=limit_memory)
    assert re.search(r"needs 1\d\d MB.*available.*--crop.*leave out --despeckle", message)
    told = run_json("tiff2grid", *scan, "-o", "g.vti", preexec_fn=limit_memory)
    assert [phase["voxels"] for phase in told["phases"]] == [500 * 500 * 600 - 1, 1]


def test_a_window_that_no_memory_holds_is_refused():
    scan = sparse_volume((60000, 60000, 1000))
    message = refusal("tiff2grid", *scan, "--gauss", 200, "--threshold", 1, "-o", "g.vti")
    assert re.search(r"needs .* memory.*available.*crop", message)


@pytest.mark.parametrize("options", ["", "--despeckle 2"])
def test_the_preview_shows_grey_beside_segmented_the_right_way_round(options):
    values = np.zeros((20, 20, 40), np.uint8)
    values[:15, :15, :30] = 200
    segment(values, f"--threshold 100 --preview p.png {options}")
    pixels = np.asarray(Image.open("p.png"), dtype=int)
    is_matrix = (pixels == (0x27, 0x47, 0x6E)).all(-1)
    is_inclusion = (pixels == (0xF2, 0xB5, 0x44)).all(-1)
    regions = ndimage.find_objects(ndimage.label(is_matrix | is_inclusion)[0])
    panels = [box for box in regions if is_matrix[box].any() and is_inclusion[box].sum() > 10000]
    assert [is_matrix[box].shape for box in panels] == [(260, 520), (260, 520), (520, 520)]
    for rows, columns in panels:
        height = rows.stop - rows.start
        expected = np.outer(np.arange(height) < 0.75 * height, np.arange(520) < 390)
        np.testing.assert_array_equal(is_inclusion[rows, columns], expected)
        np.testing.assert_array_equal(pixels[rows, 24:544, 0], 255 * expected)


@pytest.mark.parametrize("value", [0, np.nan, 1e308])
def test_a_preview_of_one_voxel(value):
    segment(np.full((1, 1), float(value)), "--threshold 1 --preview p.png")
    assert Image.open("p.png").format == "PNG"
