"""The outputs in real ParaView: the .vti files, and the scene of view.py."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import ROOT, is_sanitized, run
from PIL import Image

pytestmark = pytest.mark.skipif(
    is_sanitized(),
    reason="the time goes to ParaView, which is not sanitized",
)

PHASES = ("-k", "0=1", "-k", "rest=10")
RUNS = {
    "pores": (20, ["-k", "0=0", "-k", "rest=1", "--bc", "plates", "--load", "y,x"]),
    "blocked": (20, ["-k", "0=0", "-k", "rest=1", "--bc", "plates", "--load", "z"]),
    "bar": (20, ["--elastic", "0=0 rest=1,0", "--bc", "plates"]),
    "pipe": (20, ["--flow", "1", "--bc", "plates"]),
    "no fields": (20, [*PHASES, "--no-fields"]),
    "slice": (1, [*PHASES, "--e0", "1,0.5,0"]),
}


def paraview(*words, **options):
    words = [ROOT / "tests" / "paraview", *words]
    done = subprocess.run(
        words, capture_output=True, text=True, check=False, timeout=300, **options
    )
    assert done.returncode == 0, done.stderr
    for sign in ("ERR|", "WARN|", "Traceback", "Warning"):
        assert sign not in done.stdout + done.stderr, done.stdout + done.stderr


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """Results that have been moved since: a bar along x, and a marker at x 25, y 7, z 3."""
    base = tmp_path_factory.mktemp("view")
    for name, (slices, options) in RUNS.items():
        labels = np.zeros((20, 24, 32), np.uint8)
        labels[8:14, 10:18, :] = 1
        labels[3, 7, 25] = 7
        tifffile.imwrite(
            base / "scan.tif", labels if slices > 1 else labels[10], photometric="minisblack"
        )
        run("voxhom", base / "scan.tif", "--voxel-size", "2,3,5um", *options, "-o", base / "first")
        (base / "first").rename(base / f'it\'s "{name}"')
    return {name: base / f'it\'s "{name}"' for name in RUNS}


@pytest.fixture(scope="module")
def found(folders):
    paraview("pvbatch", Path(__file__).with_name("paraview_probe.py"), *folders.values())
    return {
        name: json.loads((folder / "probe.json").read_text()) for name, folder in folders.items()
    }


def centre(bounds):
    return np.reshape(bounds, (3, 2)).mean(axis=1)


@pytest.mark.parametrize("file", ["grid.vti", "fields.vti"])
def test_the_marker_voxel_is_where_the_scan_had_it(found, file):
    assert found["pores"][file]["bounds"] == [0, 64, 0, 72, 0, 100]
    assert found["pores"][file]["marker"] == [50, 52, 21, 24, 15, 20]


def test_fields_open_ready_to_use(found):
    fields = found["pores"]["fields.vti"]
    assert fields["active"] == ["phase", "j_load_x"]
    assert {"K", "settings", "length_unit"} <= set(fields["field_data"])


def test_the_scene_lies_where_the_sample_does(found):
    scene = found["pores"]["scene"]
    marker = next(bounds for name, bounds in scene.items() if name.startswith("surface of label 7"))
    assert np.allclose(centre(marker), [51, 22.5, 17.5], atol=0.01)
    assert scene["j, across y"] == [0, 64, 37.5, 37.5, 0, 100]
    assert "Flux, load along x" in scene


def test_the_solid_is_drawn_stretched_by_a_tenth(found):
    assert np.allclose(
        found["bar"]["scene"]["deformed solid"], [-3.1, 67.1, 30, 54, 40, 70], atol=0.6
    )
    assert "Stress, load xx" in found["bar"]["scene"]


@pytest.mark.parametrize("name", ["pores", "pipe"])
def test_streamlines_keep_to_the_bar(found, name):
    start, end = np.reshape(found[name]["scene"]["tubes"], (3, 2)).T
    # The bar's walls, and the tubes' radius of 0.3; the outermost lines pass its outermost voxels.
    assert (abs(start - [0, 31.5, 42.5]) < [1.5, 1.8, 2.8]).all()
    assert (abs(end - [64, 52.5, 67.5]) < [1.5, 1.8, 2.8]).all()


def test_scenes_of_partial_results(found):
    assert "No streamlines to draw" in found["blocked"]["scene"]
    assert any(name.startswith("surface") for name in found["no fields"]["scene"])
    assert "j, across z" not in found["no fields"]["scene"]
    assert {"material, across z", "j, across z", "tubes"} <= set(found["slice"]["scene"])


def test_screenshot_shows_all_three_views(folders):
    paraview(
        "pvbatch", folders["pores"] / "view.py", "--screenshot", "a b.png", "--size", "750x300"
    )
    assert [path.name for path in Path().iterdir()] == ["a b.png"]
    pixels = np.array(Image.open("a b.png").convert("RGB"), dtype=int)
    assert pixels.shape == (300, 750, 3)
    for view in np.split(pixels[30:240], 3, axis=1):  # between title and colour bar
        assert (np.ptp(view, axis=2) > 50).mean() > 0.01


def test_the_window_finds_the_results_from_another_folder(folders):
    """It gives a script no __file__; a script that missed its results would leave a traceback."""
    paraview("paraview", "--dr", "--script", folders["slice"] / "view.py", "--exit")
