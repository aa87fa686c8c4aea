"""Sharpening, matching a porosity, and the best estimate with its errors."""

import os
import re

import numpy as np
import pytest
import tifffile
from conftest import read_vti, run, run_json, write_vti
from scipy import ndimage

PORES = ["-k", "0=1 rest=0", "--bc", "plates", "--load", "z"]


def field(seed, n=192):
    waves = np.fft.rfftn(np.random.default_rng(seed).normal(size=(n, n, n)))
    return np.fft.irfftn(ndimage.fourier_gaussian(waves, n / 28, n), (n, n, n))


def scan(fine, blur, noise=0.02, step=3):
    n = len(fine) // step
    share = fine.reshape(n, step, n, step, n, step).mean((1, 3, 5))
    grey = ndimage.gaussian_filter(share, blur)
    grey += noise * np.random.default_rng(0).normal(size=grey.shape)
    tifffile.imwrite("scan.tif", (10000 + 10000 * grey).astype("u2"))


def voxhom(*arguments, **options):
    return run_json("voxhom", *arguments, "--no-fields", "-o", "out", **options)


@pytest.fixture(scope="module")
def values():
    made = field(3)
    return made / made.std()


@pytest.mark.parametrize("blur", [0.6, 1.0, 1.4])
def test_the_blur_is_measured_and_undone(values, blur):
    scan(values > -0.6, blur)
    truth = (values > -0.6)[1::3, 1::3, 1::3]
    wrong = []
    for options in ([], ["--sharpen", "auto"]):
        made = run_json("tiff2grid", "scan.tif", "--threshold", 15000, *options, "-o", "grid.vti")
        wrong.append(np.mean(read_vti("grid.vti").phase != truth))
    assert made["sharpened"] == pytest.approx(blur, rel=0.2)
    assert wrong[1] < 0.8 * wrong[0]


def test_sharpening_three_phases_does_not_depend_on_the_threads(values):
    labels = np.where(values > 0, 2, values[::-1] > 0)
    scan(labels / 2, 1.0, 0.01)
    grids = []
    for options in ("", "--sharpen auto --threads 1", "--sharpen auto --threads 3"):
        run("tiff2grid", "scan.tif", "--threshold", "12500,17500", *options.split(), "-o", "g.vti")
        grids.append(read_vti("g.vti").phase.copy())
    plain, sharp = (np.mean(grid != labels[1::3, 1::3, 1::3]) for grid in grids[:2])
    assert sharp < 0.8 * plain
    assert np.array_equal(grids[1], grids[2])


@pytest.mark.parametrize("is_segmented", [False, True])
def test_a_sharp_scan_is_left_alone(values, is_segmented):
    scan(values > 0, 0, 0.02 * (not is_segmented), 1 if is_segmented else 3)
    options = ["scan.tif", "--sharpen", "auto", "--threshold", 15000, "-o", "grid.vti"]
    assert not run_json("tiff2grid", *options)["sharpened"]
    assert np.array_equal(read_vti("grid.vti").phase, tifffile.imread("scan.tif") >= 15000)


@pytest.mark.parametrize("shares", [[0.213], [0.2, 0.5]])
def test_a_measured_fraction_is_matched(values, shares):
    scan(values > -0.6, 1.0)
    threshold = "fraction:" + ",".join(map(str, shares))
    made = run_json("tiff2grid", "scan.tif", "--threshold", threshold, "-o", "grid.vti")
    assert [phase["fraction"] for phase in made["phases"][:-1]] == pytest.approx(shares, abs=3e-4)


def test_the_best_estimate_is_nearer_the_truth_and_the_tensor_stays(values):
    solid = (values > -0.6).astype("u1")
    fine, coarse = (
        run_json("solve", write_vti("fine.vti", grid), *PORES, "--tol", 1e-3)["tensor"][2][2]
        for grid in (solid, solid[::2, ::2, ::2])
    )
    truth = 2 * fine - coarse
    scan(solid, 0.8)
    plain = voxhom("scan.tif", "--threshold", 15000, *PORES, "--no-uncertainty")
    result = voxhom("scan.tif", "--threshold", 15000, *PORES)
    found, value = result["uncertainty"], result["tensor"][2][2]
    assert "uncertainty" not in plain
    assert plain["tensor"] == result["tensor"]
    assert found["best"][:2] == [None, None]
    assert abs(found["best"][2] - truth) < 0.4 * abs(value - truth)
    assert found["lower"][2] < truth < found["upper"][2]

    moved = [
        voxhom("scan.tif", "--threshold", t, *PORES, "--no-uncertainty")["tensor"][2][2] - value
        for t in (14500, 15500)
    ]
    ends = [found["threshold"][end][2] - value for end in ("lower", "upper")]
    assert ends == pytest.approx(moved, rel=0.3)
    again = voxhom("scan.tif", "--threshold", 15000, "--sharpen", "auto", *PORES)["uncertainty"]
    assert again["best"][2] == pytest.approx(found["best"][2], rel=0.01)

    summary = run("voxhom", "scan.tif", "--threshold", 15000, *PORES, "-o", "out").stdout
    best, lower, upper = re.match(r".*\n  Kzz = (\S+) \((\S+) to (\S+)\)", summary).groups()
    assert float(lower) <= found["lower"][2] < float(best) < found["upper"][2] <= float(upper)
    assert len(best.lstrip("0.")) <= 3
    assert "tortuosity" in found["statements"][0]["derived"]


def test_the_error_of_the_size_is_the_scatter_among_samples():
    grids = [
        ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(40,) * 3), 1.5) > 0
        for seed in range(20)
    ]
    options = ["-k", "0=1 1=10", "--bc", "plates", "--load", "z", "--uncertainty"]
    results = [run_json("solve", write_vti("g.vti", g.astype("u1")), *options) for g in grids]
    values = [result["tensor"][2][2] for result in results]
    stated = np.mean([result["uncertainty"]["sample_size"][2] for result in results])
    assert stated == pytest.approx(2 * np.std(values, ddof=1) / np.mean(values), rel=0.4)


def growth(labels, materials="0=1 rest=5"):
    options = ["-k", materials, "--bc", "plates", "--load", "z", "--uncertainty"]
    result = run_json("solve", write_vti("g.vti", labels.astype("u1")), *options)
    return result["uncertainty"]["staircase_growth"][2]


def test_the_staircase_grows_less_where_features_are_thin():
    """Each layer has 2 faces. Between voxels two apart a thick one has 4, a thin one still 2."""
    layers = np.zeros((16, 51, 16), int)
    layers[:, 6:12] = layers[:, 18:24] = 1
    assert growth(layers) == 2
    layers[:, 30] = layers[:, 40] = 1
    assert growth(layers) == pytest.approx(12 / 8)
    layers[:, 30] = layers[:, 40] = 2
    assert growth(layers, "1=5 rest=1") == 2


def test_specks_of_noise_are_no_staircase(values):
    solid = (values > 0)[::3, ::3, ::3]
    specks = np.zeros_like(solid)
    specks[4:-4:4, 4:-4:4, 4:-4:4] = True
    specks &= ndimage.binary_erosion(solid, iterations=2)
    assert specks.sum() > 100
    assert growth(solid ^ specks) == growth(solid)


def channel(width, shape=(32, 32, 32)):
    labels = np.ones(shape, "u1")
    labels[:, 8 : 8 + width, 8 : 8 + width] = 0
    return labels


@pytest.mark.parametrize(
    ("labels", "reason"),
    [
        (channel(1), "cuts it"),
        (channel(4, (12, 12, 12)), "too small"),
        (np.where(np.arange(32)[:, None, None] == 9, 1, channel(8)).astype("u1"), "makes a path"),
        (channel(3), "disagree"),
    ],
)
def test_no_estimate_is_given_where_coarsening_fails(labels, reason):
    found = run_json("solve", write_vti("g.vti", labels), *PORES, "--uncertainty")["uncertainty"]
    assert found["best"][2] is None
    assert reason in found["statements"][0]["doubt"]


def test_the_estimate_keeps_within_the_wiener_bounds():
    result = run_json("solve", write_vti("g.vti", channel(11)), *PORES, "--uncertainty")
    assert result["uncertainty"]["upper"][2] == result["wiener"]["upper"][2]
    assert result["uncertainty"]["best"][2] <= result["wiener"]["upper"][2]


def test_the_result_is_delivered_where_its_uncertainty_does_not_fit(values):
    """Sharpening holds dozens of slices, which is much for a wide and thin scan."""
    grey = ndimage.gaussian_filter(np.tile(values[:48:3, ::3, ::3] > 0, (1, 8, 8)) * 200.0, 1)
    tifffile.imwrite("scan.tif", grey.astype("u1"))
    options = ["scan.tif", "--threshold", 100, "-k", "0=1 1=2", "--bc", "plates", "--load", "z"]
    result = voxhom(*options, env={**os.environ, "VOXHOM_MEMORY": "170MB"})
    assert result["converged"]
    assert "uncertainty" not in result
    assert "without its uncertainty" in result["warnings"][-1]
