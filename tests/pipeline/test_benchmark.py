"""The benchmark and the paper's example, on tiny grids: their results, never their times."""

import json
import math
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import BIN, ROOT
from PIL import Image

BENCHMARK = ROOT / "tests/benchmark"


def call(script, *arguments, status=0):
    done = subprocess.run(
        [sys.executable, script, *map(str, arguments)],
        env={**os.environ, "VOXHOM_BIN": str(BIN)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == status, done.stderr
    return done


def colours_in(path):
    return {colour[:3] for _, colour in Image.open(path).getcolors(1 << 20)}


def test_every_section_measures_the_problem_it_names():
    sections = ("step", "cell", "memory", "threads", "sizes", "growth")
    printed = call(BENCHMARK / "run", *sections, "--shrink", 20, "--json", "rows.json").stdout
    results = json.loads(Path("rows.json").read_text())
    assert [len(results[name]) for name in sections] == [4, 4, 5, 2, 4, 3]
    for row in (row for rows in results.values() for row in rows):
        assert math.isfinite(row["value"]) and f"| {row['work']} |" in printed
    one_load, tensor, elements, sphere = (row["conductivity"] for row in results["cell"])
    assert one_load == pytest.approx(tensor, rel=2e-6)
    assert 1 / (0.7 + 0.03) < one_load < elements < 0.7 + 3
    assert sphere == pytest.approx(1.7, rel=0.1)


def test_the_automatic_choice_meets_its_rival():
    call(BENCHMARK / "run", "auto", "--shrink", 20, "--json", "rows.json")
    rows = json.loads(Path("rows.json").read_text())["auto"]
    assert len(rows) == 12
    for row in rows:
        steps = dict(re.findall(r"(fft|multigrid): [\d.]+ s in (\d+)", row["note"]))
        assert steps.keys() == {"fft", "multigrid"}
        if "insulating" in row["work"]:
            assert "takes multigrid" in row["note"] and int(steps["multigrid"]) < int(steps["fft"])


def test_a_scan_is_compared_with_kept_runs_at_their_error(monkeypatch):
    """A channel that narrows from 2 voxels to 1 has an answer for either place of the plates."""
    scan = np.full((10, 1, 4), 200, np.uint8)
    scan[:, 0, 0] = scan[0, 0, 1] = 7
    tifffile.imwrite("a|b.tif", scan, photometric="minisblack")
    on_faces = 10 / 4 / (9.5 + 1 / (2 + 1 / 1.5))
    on_centres = 1 / 4
    monkeypatch.syspath_prepend(BENCHMARK)
    from report import hardware

    subprocess.run([BIN / "voxhom-tiff2grid", "a|b.tif", "-o", "grid.vti"], check=True)
    key = call(BENCHMARK / "mask.py", "grid.vti", 7, "mask.tif").stdout.strip()
    common = {"version": "1", "seconds": 50, "peak_bytes": 4000}
    runs = {
        "taufactor": {**common, "conductivity": on_faces * 1.001},
        "porespy": {**common, "conductivity": on_centres * 1.002},
        "openimpala": common,
    }
    Path("kept.json").write_text(json.dumps({hardware(): {key: runs}, "another machine": {}}))
    options = ("--peer-runs", "kept.json", "--json", "rows.json", "--plot", "plot.png")
    printed = call(BENCHMARK / "run", "scans", "--scan", "a|b.tif", 7, *options).stdout
    results = json.loads(Path("rows.json").read_text())
    assert results["scans"][0]["conductivity"] == pytest.approx(on_faces, rel=1e-6)
    errors = [comparison["error"] for comparison in results["peers"]]
    assert errors == [pytest.approx(0.001, abs=1e-8), pytest.approx(0.002, abs=1e-8), None]
    assert "| a&#124;b.tif | OpenImpala 1 † | > 50.0 s | ≥ 100 | stopped |" in printed
    assert {(0, 0x72, 0xB2), (0xB0, 0xB0, 0xB0)} <= colours_in("plot.png")


def test_it_says_which_peers_did_not_run():
    printed = call(
        BENCHMARK / "run", "properties", "--shrink", 8, "--peer-runs", "none.json"
    ).stdout
    assert re.findall(r"\| ([\w-]+), [^|]*\| did not run", printed) == ["muGrid", "ParOSol-py"]
    assert "multigrid" in printed


def test_a_section_that_fails_says_why():
    done = call(BENCHMARK / "run", "scans", "--scan", "absent.tif", 0, status=1)
    assert "absent.tif" in done.stderr


def test_the_manual_has_a_place_for_every_table(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARK)
    from report import update_page
    from sections import SECTIONS

    page = Path("page.md")
    page.write_text((ROOT / "docs/performance.md").read_text())
    names = ["hardware", "scans", "peers", "properties", "release", *SECTIONS]
    for text in ("old", "new"):
        update_page(page, {name: f"{text} {name} table\n" for name in names})
    assert all(
        f"<!-- {name} -->\nnew {name} table\n<!-- end -->" in page.read_text() for name in names
    )


def test_the_papers_example_shows_its_claims():
    printed = call(ROOT / "samples/paper", "--quick", "a folder").stdout
    results = json.loads(Path("a folder/runs.json").read_text())
    for rho in (10, 100):
        runs = [run for run in results["omega"] if run["rho"] == rho]
        cg = [run["steps"] for run in runs if run["method"] == "cg-ls" and run["converged"]]
        basic = {run["omega"]: run for run in runs if run["method"] == "basic"}
        assert len(cg) == 3 and max(cg) - min(cg) <= 1
        assert not basic[0.2]["converged"]
        assert 2 * max(cg) < basic[0.5]["steps"] < basic[1]["steps"]
    whole = [row for row in results["size"] if row["basic"]["converged"]]
    assert 0 < len(whole) < len(results["size"]) == 4
    for row in whole:
        assert row["cg"]["kxx"] == pytest.approx(row["basic"]["kxx"], rel=1e-6)
        assert (
            f"| {row['cg']['kxx']:.6f} | {row['cg']['steps']} | {row['basic_steps']} |" in printed
        )
    for figure in ("steps", "time"):
        assert {(0, 0x72, 0xB2), (0xE6, 0x9F, 0)} <= colours_in(f"a folder/paper-{figure}.png")
