"""Scans as they leave a scanner: with air and a holder, uneven brightness, or a mistyped layout."""

import re
import shlex

import numpy as np
import pytest
import tifffile
from conftest import read_vti, run, run_json
from scipy import ndimage

SHAPE = (70, 100, 96)
OUTLINES = ("round", "rectangular", "irregular", "tilted", "in a tube", "short")


def rock(rng, porosity, shape=SHAPE):
    """True in the solid; `porosity` may vary with the place."""
    field = ndimage.gaussian_filter(rng.normal(size=shape), rng.uniform(1.3, 2.2))
    return field > np.quantile(field, porosity)


def scanned(rng, density, noise):
    grey = ndimage.gaussian_filter(density.astype(float), 0.6) + noise * rng.normal(size=SHAPE)
    return (12000 + 20000 * grey).clip(0).astype("u2")


def outline(rng, kind):
    """Where the specimen is, and its holder."""
    z, y, x = np.indices(SHAPE) - (np.array(SHAPE) / 2 + rng.uniform(-5, 5, 3))[:, None, None, None]
    if kind == "tilted":
        x, y = x + 0.08 * z, y - 0.05 * z
    radius, angle, size = np.hypot(x, y), np.arctan2(y, x), rng.uniform(30, 35)
    inside = {
        "rectangular": (abs(x) < size) & (abs(y) < 0.8 * size),
        "irregular": radius < size * (1 + 0.1 * np.cos(3 * angle + 1) + 0.06 * np.sin(5 * angle)),
        "short": abs(z) < 24,
    }.get(kind, radius < size)
    return inside, (kind == "in a tube") & (radius > size + 3) & (radius < size + 7)


def warnings_of(*arguments):
    return " ".join(run_json("tiff2grid", *arguments, "-o", "grid.vti")["warnings"])


@pytest.mark.parametrize("seed", range(24))
def test_air_is_noticed_and_cropped_away(seed):
    rng, kind, is_grey = np.random.default_rng(seed), OUTLINES[seed % 6], seed // 6 % 2 == 0
    inside, holder = outline(rng, kind)
    solid = rock(rng, rng.uniform(0.12, 0.55)) & inside
    grey = scanned(rng, solid + 0.6 * holder, rng.uniform(0, 0.12))
    tifffile.imwrite("scan.tif", grey if is_grey else (solid | holder).astype("u1"))
    threshold = ["--threshold", "otsu"] * is_grey
    assert re.search(r"--crop \d+:\d+,", warnings_of("scan.tif", *threshold))
    assert "--crop" in " ".join(
        run_json("solve", "grid.vti", "-k", "0=1 1=0", "--dry-run")["warnings"]
    )
    assert " --crop " in run_json("info", "scan.tif")["next"]

    made = run_json("tiff2grid", "scan.tif", "--crop", "auto", *threshold, "-o", "grid.vti")
    box = tuple(slice(*ends) for ends in made["crop"][::-1])
    assert not made["warnings"]
    assert inside[box].mean() > 0.995
    assert inside[box].sum() > (0.6 if kind in ("rectangular", "short") else 0.35) * inside.sum()
    assert read_vti("grid.vti").phase.mean() == pytest.approx(solid[box].mean(), abs=0.04)


@pytest.mark.parametrize("seed", range(12))
def test_a_sample_that_fills_the_scan_is_left_alone(seed):
    rng = np.random.default_rng(seed)
    tifffile.imwrite("scan.tif", scanned(rng, rock(rng, 0.04 + 0.08 * seed), 0.01 * seed))
    assert not warnings_of("scan.tif", "--threshold", "22000")
    run("tiff2grid", "scan.tif", "--crop", "auto", "--threshold", "22000", "-o", "grid.vti")
    assert read_vti("grid.vti").phase.shape == SHAPE


@pytest.mark.parametrize("size", ["48", "90x90"])
@pytest.mark.parametrize(
    "shape", ["sphere", "cylinder", "square", "layers", "checkerboard", "spheres", "fibres"]
)
def test_generated_cells_draw_no_alarm(shape, size):
    run("generate", shape, "--size", size, "-o", "cell.tif")
    assert not warnings_of("cell.tif", "--threshold", "otsu")
    assert not run_json("solve", "grid.vti", "-k", "0=1 1=9", "--dry-run")["warnings"]


@pytest.mark.parametrize("seed", range(6))
def test_flattening_restores_the_phases_and_keeps_a_gradient_of_porosity(seed):
    rng = np.random.default_rng(seed)
    z, y, x = np.indices(SHAPE) / np.array(SHAPE)[:, None, None, None] * 2 - 1
    field = ndimage.gaussian_filter(rng.normal(size=SHAPE), 2)
    solid = field / field.std() > -0.4 + 0.5 * z * (seed % 2)
    even = scanned(rng, solid, 0.04)
    tifffile.imwrite("even.tif", even)
    assert not warnings_of("even.tif", "--threshold", "otsu")
    expected = read_vti("grid.vti").phase

    gain = 1 + (0.25 * (x**2 + y**2), 0.3 * z, 0.2 * (x**2 + y**2) - 0.2 * z)[seed // 2]
    tifffile.imwrite("uneven.tif", (even * gain).astype("u2"))
    assert "--flatten" in warnings_of("uneven.tif", "--threshold", "otsu")
    assert " --flatten" in run_json("info", "uneven.tif")["next"]
    assert not warnings_of("uneven.tif", "--flatten", "--threshold", "otsu")
    assert np.mean(read_vti("grid.vti").phase != expected) < 0.012


@pytest.mark.parametrize(
    ("dtype", "typed", "right"),
    [
        ("u1", "70x100x96:uint8", "96x100x70:uint8"),
        ("<u2", "100x96x70:uint16", "96x100x70:uint16"),
        ("<u2", "96x70x100:uint16", "96x100x70:uint16"),
        (">u2", "96x100x70:uint16", "96x100x70:uint16be"),
        ("<i2", "70x100x96:int16be", "96x100x70:int16"),
        (">f4", "96x100x70:float32", "96x100x70:float32be"),
    ],
)
def test_the_raw_layout_that_fits_is_named(dtype, typed, right):
    rng = np.random.default_rng(1)
    grey = scanned(rng, rock(rng, 0.3), 0.05) / {"u1": 200, "<i2": 2}.get(dtype, 1.003)
    grey.astype(dtype).tofile("scan.raw")
    info = run_json("info", "scan.raw", "--raw", typed, "--voxel-size", "2um")
    assert f"--raw {right};" in " ".join(info["warnings"])
    words = shlex.split(info["next"])
    assert right in words and "2um" in words and typed not in words
    assert not run_json("info", "scan.raw", "--raw", right)["warnings"]
