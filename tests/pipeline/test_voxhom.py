"""The one command: the same results as the step tools, in a folder that belongs to one run."""

import json
import os
import re
import resource
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import BIN, ROOT, read_vti, refusal, run, run_json

FILES = ["fields.vti", "grid.vti", "report.html", "result.json", "view.py"]
SEGMENT = ("--threshold", "otsu", "--median", 1, "--crop", "1:15,0:12,0:10", "--voxel-size", "2um")
PHASES = ("-k", "0=1", "-k", "1=10")


@pytest.fixture(autouse=True)
def scan(in_empty_folder):
    values = np.random.default_rng(1).integers(0, 255, (10, 12, 16), dtype=np.uint8)
    tifffile.imwrite("scan.tif", values, photometric="minisblack")


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def result_in(folder):
    return json.loads(Path(folder, "result.json").read_text())


def test_gives_what_the_step_tools_give():
    problem = (*PHASES, "--bc", "plates", "--bounds")
    printed = run_json(
        "voxhom", "scan.tif", *SEGMENT, *problem, "-o", "new/out/", "--preview", "p.png"
    )
    run("tiff2grid", "scan.tif", *SEGMENT, "-o", "grid.vti")
    stepwise = run_json("solve", "grid.vti", *problem, "--vtk", "fields.vti")

    assert sorted(contents("new/out")) == FILES
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    assert printed == result_in("new/out")
    assert printed["grid"] == stepwise["grid"]
    for axis in range(3):
        assert printed["tensor"][axis][axis] == pytest.approx(stepwise["tensor"][axis][axis])
    assert np.array_equal(read_vti("new/out/grid.vti").phase, read_vti("grid.vti").phase)
    fields, expected = read_vti("new/out/fields.vti"), read_vti("fields.vti")
    assert fields.spacing == (2, 2, 2)
    assert np.allclose(fields.cells["j_load_y"], expected.cells["j_load_y"], atol=1e-3)


def test_solves_its_own_grid_again_without_leaving_old_fields():
    run("voxhom", "scan.tif", *SEGMENT, *PHASES, "-o", "out")
    grid = Path("out/grid.vti").read_bytes()
    done = run("voxhom", "out/grid.vti", "-k", "rest=3", "--no-fields", "-o", "out")
    assert "removed out/fields.vti" in done.stderr
    assert sorted(contents("out")) == FILES[1:]
    assert Path("out/grid.vti").read_bytes() == grid
    assert np.allclose(result_in("out")["tensor"], 3 * np.eye(3))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([*PHASES], "-o"),
        (["-o", "out"], "-k"),
        (["-o", "out", "-k", "0=-1"], "negative"),
        (["-o", "out", "-k", "rest=1,1,1,2,0,0"], "definite"),
        (["-o", "out", *PHASES, "--scheme", "spectral", "--bc", "plates"], "spectral"),
        (["-o", "out", *PHASES, "--threshold", "9,3"], "--threshold"),
        (["-o", "out", *PHASES, "--threshold", "9", "--labels"], "--labels"),
        (["-o", "out", *PHASES, "--json", "out/result.json"], "out/result.json"),
    ],
)
def test_options_are_checked_before_the_scan_is_read(options, words):
    Path("broken.tif").write_text("no TIFF")
    if "--json" in options:
        Path("out").mkdir()
    assert words in refusal("voxhom", "broken.tif", *options, status=2)


def test_options_of_the_other_kind_of_input_are_refused():
    run("generate", "sphere", "--size", 4, "-o", "grid.vti")
    assert "--median" in refusal(
        "voxhom", "grid.vti", *PHASES, "--median", 1, "-o", "out", status=2
    )
    assert "--array" in refusal(
        "voxhom", "scan.tif", *PHASES, "--array", "a", "-o", "out", status=2
    )
    assert "one grid" in refusal("voxhom", "grid.vti", "scan.tif", *PHASES, "-o", "out", status=2)


def test_a_failed_run_leaves_no_folder():
    assert "label 1" in refusal("voxhom", "scan.tif", *SEGMENT, "-k", "0=1", "-o", "a/b/c")
    assert "is a file" in refusal("voxhom", "scan.tif", *SEGMENT, *PHASES, "-o", "scan.tif")


def test_a_solve_too_large_for_memory_is_refused_before_the_scan_is_read():
    edge = round((os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 10) ** (1 / 3))
    edge = max(edge, 800)
    with open("huge.raw", "wb") as sparse:
        sparse.truncate(edge**3)
    layout = ("--raw", f"{edge}x{edge}x{edge}:uint8")
    assert "at least" in refusal("voxhom", "huge.raw", *layout, *PHASES, "-o", "out")


def test_a_failed_run_leaves_the_earlier_one_whole():
    run("voxhom", "scan.tif", *SEGMENT, *PHASES, "-o", "out")
    before = contents("out")

    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

    again = ("scan.tif", "--threshold", 9, *PHASES, "--no-fields", "-o", "out")
    assert "report.html" in run("voxhom", *again, status=1, preexec_fn=limit_file_size).stderr
    assert "input" in refusal(
        "voxhom", "out/fields.vti", *PHASES, "--no-fields", "-o", "out", status=2
    )
    assert contents("out") == before


def test_a_run_that_does_not_converge_is_written_and_marked():
    run("voxhom", "scan.tif", *SEGMENT, *PHASES, "--max-iterations", 1, "-o", "out", status=3)
    assert sorted(contents("out")) == FILES
    assert not result_in("out")["loads"][0]["converged"]


def test_demo():
    environment = {**os.environ, "VOXHOM_BIN": str(BIN)}
    words = [ROOT / "samples" / "demo", "my demo", "48"]
    said = subprocess.run(words, env=environment, check=True, stdout=subprocess.PIPE, text=True)
    assert "paraview --script 'my demo/view.py'" in said.stdout
    assert sorted(contents("my demo")) == sorted([*FILES, "scan.tif"])
    assert result_in("my demo")["grid"]["phases"][1]["fraction"] == pytest.approx(0.12, abs=0.02)


def test_without_fields_none_are_kept_and_the_report_still_shows_them():
    run("generate", "spheres", "--size", 48, "--radius", 5, "--fraction", 0.5, "-o", "grid.vti")
    options = ["grid.vti", "-k", "0=1", "-k", "1=0", "--bc", "plates"]
    run("voxhom", *options, "--no-fields", "-o", "lean")
    run("voxhom", *options, "-o", "full")
    lean, full = (
        json.loads(re.search(r'id="data">(.*?)</script>', Path(name, "report.html").read_text())[1])
        for name in ("lean", "full")
    )
    assert len(lean["slices"]) == 7 and lean["slices"] == full["slices"]
