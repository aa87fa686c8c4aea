"""The test geometries, and what voxhom-info says of scans and grids."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import BIN, read_vti, refusal, run, run_json, write_vti
from scipy import ndimage


def generate(arguments):
    told = run_json("generate", *arguments.split(), "-o", "shape.vti")
    labels = read_vti("shape.vti").phase
    assert told["phases"][-1]["voxels"] == labels.sum()
    return labels


@pytest.mark.parametrize("n", [31, 32])
def test_the_sphere_of_a_quarter_is_the_papers(n):
    centres = (np.indices((n, n, n)) + 0.5) / n - 0.5
    expected = np.linalg.norm(centres, axis=0) < (3 / (16 * np.pi)) ** (1 / 3)
    np.testing.assert_array_equal(generate(f"sphere --size {n} --fraction 0.25"), expected)


Z, Y, X = np.indices((4, 8, 12))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("layers", X < 6),
        ("layers --axis z --fraction 0.25", Z < 1),
        ("square", (abs(X - 5.5) < 3) & (abs(Y - 3.5) < 2)),
        ("checkerboard", (X < 6) != (Y < 4)),
        ("checkerboard --axis y", (X < 6) != (Z < 2)),
        ("cylinder --fraction 0.5", np.pi * ((X - 5.5) ** 2 + (Y - 3.5) ** 2) < 48),
        ("cylinder --axis x --fraction 0.35", np.pi * ((Z - 1.5) ** 2 + (Y - 3.5) ** 2) < 11.2),
    ],
)
def test_regular_shapes(arguments, expected):
    np.testing.assert_array_equal(generate(f"{arguments} --size 12x8x4"), expected)


@pytest.mark.parametrize(
    "arguments",
    ["spheres --size 40x50x60", "fibres --size 48x32x140", "fibres --size 300x200 --radius 2"],
)
def test_random_shapes_are_seeded_periodic_and_meet_their_fraction(arguments):
    labels = generate(f"{arguments} --fraction 0.3 --seed 0")
    assert labels.mean() == pytest.approx(0.3, abs=0.01)
    np.testing.assert_array_equal(
        labels, generate(f"{arguments} --fraction .3 --seed 0 --threads 3")
    )
    assert (labels != generate(f"{arguments} --fraction 0.3 --seed 1")).mean() > 0.3
    for axis in np.flatnonzero(np.array(labels.shape) > 1):
        changes = np.moveaxis(labels != np.roll(labels, 1, axis), axis, 0).mean((1, 2))
        assert changes[0] < 1.8 * changes.mean()


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_one_fibre_has_the_volume_and_the_length_of_a_capsule(seed):
    labels = generate(f"fibres --size 64 --radius 5 --length 30 --fraction 1e-6 --seed {seed}")
    assert labels.sum() == pytest.approx(np.pi * 25 * (30 + 20 / 3), rel=0.02)
    for axis in range(3):
        empty = np.flatnonzero(~np.moveaxis(labels, axis, 0).any((1, 2)))
        labels = np.roll(labels, -empty[0], axis)
    points = np.argwhere(labels) - np.argwhere(labels).mean(0)
    along, *across = np.linalg.svd(points, full_matrices=False)[2] @ points.T
    assert np.hypot(np.maximum(abs(along) - 15, 0), np.hypot(*across)).max() < 5.15


def test_a_stack_is_its_grid_blurred_and_noisy():
    shape = ["spheres", "--size", "40x30x20", "--seed", "5"]
    blurred = 20000 + 20000 * ndimage.gaussian_filter(generate(" ".join(shape)).astype(float), 0.7)
    run("generate", *shape, "--noise", 0, "-o", "clean.tif")
    assert abs(tifffile.imread("clean.tif") - blurred).max() <= 0.5001
    for threads in (1, 3):
        run("generate", *shape, "--voxel-size=2um", "--threads", threads, "-o", f"{threads}.tif")
    assert Path("1.tif").read_bytes() == Path("3.tif").read_bytes()
    noise = tifffile.imread("1.tif") - blurred
    assert noise.std() == pytest.approx(0.12 * 20000, rel=0.02)
    assert abs(np.corrcoef(noise[1:].ravel(), noise[:-1].ravel())[0, 1]) < 0.03
    assert run_json("info", "1.tif")["voxel_size"] == pytest.approx([2, 2, 2])


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        ("cube -o a.vti", "give sphere"),
        ("sphere -o a.png", ".vti"),
        ("sphere", "-o"),
        ("sphere --fraction 0.6 -o a.vti", "at most 0.5236"),
        ("spheres --fraction 25 -o a.vti", "from 0 to 1"),
        ("checkerboard --fraction 0.3 -o a.vti", "0.5"),
        ("sphere --size 0 -o a.vti", "NXxNYxNZ"),
        ("sphere --radius 3 -o a.vti", "spheres and fibres"),
        ("spheres --radius 0.1 -o a.vti", "from 0.5"),
        ("spheres --size 2000 --radius 1 -o a.vti", "larger radius"),
        ("sphere --noise 0.1 -o a.vti", ".tif"),
    ],
)
def test_generate_refuses(arguments, cure):
    assert cure in refusal("generate", *arguments.split(), status=2)


def test_generate_refuses_slices_that_no_memory_holds():
    assert "smaller --size" in refusal("generate", "spheres", "--size", 260000, "-o", "a.tif")


def follow(suggestion):
    path = f"{BIN}:{os.environ['PATH']}"
    subprocess.run(["sh", "-c", suggestion], env={**os.environ, "PATH": path}, check=True)


@pytest.mark.parametrize("dtype", ["i1", "u2", "i4", "f4"])
def test_info_of_a_scan_and_its_suggestion(dtype):
    rng = np.random.default_rng(1)
    is_bright = rng.random((5, 6, 7)) < 0.4
    values = (rng.uniform(0, 30, is_bright.shape) + 90 * is_bright - 50 * (dtype != "u2")).astype(
        dtype
    )
    name = "it's $(a) scan.raw"
    values.tofile(name)
    arguments = name, "--raw", f"7x6x5:{values.dtype}", "--voxel-size", "2 um"
    told = run_json("info", *arguments)
    assert (told["size"], told["type"]) == ([7, 6, 5], str(values.dtype))
    assert (told["min"], told["max"]) == (values.min(), values.max())
    assert told["mean"] == pytest.approx(values.mean(dtype=float), rel=1e-12)
    assert sum(told["histogram"]["counts"]) == values.size
    printed = run("info", *arguments).stdout
    assert printed.count("< Otsu") == 1
    assert told["next"] in printed
    follow(told["next"])
    np.testing.assert_array_equal(read_vti("grid.vti").phase, is_bright)
    assert read_vti("grid.vti").spacing == (2, 2, 2)


def test_info_lists_the_labels_of_a_segmented_scan_and_of_its_grid():
    values = np.uint16([[0, 0, 300], [7, 0, 300]])
    tifffile.imwrite("scan.tif", values)
    scan = run_json("info", "scan.tif")
    follow(scan["next"])
    grid = run_json("info", "grid.vti")
    for told in (scan, grid):
        assert [(p["label"], p["voxels"]) for p in told["phases"]] == [(0, 3), (7, 1), (300, 2)]
        assert (told["size"], told["max"], told["length_unit"]) == ([3, 2, 1], 300, "voxel")
    assert grid["history"] == "voxhom-tiff2grid scan.tif"
    assert grid["next"] == "voxhom-solve grid.vti -k 0=1 -k 7=2 -k 300=3"
    assert "--crop" in refusal("info", "grid.vti", "--crop", "cylinder", status=2)
    assert run_json("tiff2grid", "grid.vti", "-o", "again.vti")["phases"] == grid["phases"]


def test_info_of_another_programs_grid():
    labels = np.arange(24, dtype=np.int32).reshape(2, 3, 4)
    write_vti("other.vti", {"grain": labels, "kind": labels % 2}, points=True)
    assert len(run_json("info", "other.vti", "--array", "grain")["phases"]) == 24


def test_info_leaves_what_is_not_finite_out_of_the_statistics():
    tifffile.imwrite("some.tif", np.float32([[np.nan, np.inf], [1, 2]]))
    told = run_json("info", "some.tif")
    assert (told["min"], told["max"], told["mean"], told["nan_voxels"]) == (1, 2, 1.5, 1)
    assert "1 NaN, 1 infinite" in run("info", "some.tif").stdout
    tifffile.imwrite("all.tif", np.full((2, 2), np.nan))
    told = run_json("info", "all.tif")
    assert (told["min"], told["mean"], told["otsu"]) == (None, None, None)
    assert told["next"] is None


@pytest.mark.parametrize(
    "levels", [np.int8([-1, 0, 1]), np.float32([0, 0.5, 1]), np.uint32([0, 1e5, 2e5])]
)
def test_few_values_that_are_no_labels_are_all_kept_apart(levels):
    labels = np.arange(30).reshape(5, 6) % 3
    tifffile.imwrite("scan.tif", levels[labels])
    suggestion = run_json("info", "scan.tif")["next"]
    assert suggestion.split()[3] in refusal("tiff2grid", "scan.tif", "-o", "grid.vti")
    follow(suggestion)
    np.testing.assert_array_equal(read_vti("grid.vti").phase[0], labels)
