"""Stiffness and permeability through the tools. tests/python holds their numbers."""

import json
import shlex
from pathlib import Path

import numpy as np
import pytest
from conftest import random_labels, read_vti, refusal, run, run_json, write_vti

SOLIDS = ("--elastic", "0=3,0.35", "--elastic", "1=70,0.2")


@pytest.fixture
def grid():
    return write_vti("grid.vti", random_labels((6, 7, 9)))


def test_the_keys_of_a_stiffness(grid):
    result = run_json("solve", grid, *SOLIDS, "--expansion", "0=6e-5 1=5e-6", "--bc", "plates")
    known = np.isfinite(np.array(result["stiffness"], float))
    assert (known == (np.pad(np.ones((3, 3)), (0, 3)) + np.eye(6) > 0)).all()
    assert [load["name"] for load in result["loads"]] == ["xx", "yy", "zz", "yz", "xz", "xy"]
    averages, bounds = result["isotropic"], result["hashin_shtrikman"]
    assert averages["reuss"]["bulk"] < averages["hill"]["bulk"] < averages["voigt"]["bulk"]
    assert bounds["lower"]["young"] < averages["hill"]["young"] < 70
    assert 5e-6 < result["expansion"][0] < 6e-5


def test_the_default_tolerances(grid):
    runs = [("-k", "rest=1"), SOLIDS, ("--flow", "0")]
    assert [run_json("solve", grid, *words)["settings"]["tol"] for words in runs] == [
        1e-6,
        1e-4,
        1e-4,
    ]


@pytest.mark.parametrize(
    "options",
    [
        [*SOLIDS, "--strain", "0,0.01,0,0,0,0.02"],
        [*SOLIDS, "--bc", "plates", "--sides", "free"],
        ["--flow", "0", "--drop", "1,0,2"],
    ],
)
def test_the_recorded_command_repeats_the_run(grid, options):
    first = run_json("solve", grid, *options)
    again = run_json(*shlex.split(first["settings"]["command"]))
    for result in (first, again):
        for load in result["loads"]:
            del load["seconds"]
    assert again["loads"] == first["loads"]


def test_tensors_in_the_fields_file_follow_paraview():
    write_vti("one.vti", np.zeros((2, 2, 2), np.uint8))
    run("solve", "one.vti", "--elastic", "0=2,0", "--strain", "1,2,3,4,5,6", "--vtk", "f.vti")
    cells = read_vti("f.vti").cells
    assert cells["strain"][0, 0, 0].tolist() == [1, 2, 3, 3, 2, 2.5]
    assert cells["stress"][0, 0, 0].tolist() == [2, 4, 6, 6, 4, 5]


def test_one_table_serves_two_properties(grid):
    Path("m.csv").write_text("label,k,young,poisson\n0,1,0,\n1,5,70,0.2\n")
    assert "--property" in refusal("solve", grid, "--materials", "m.csv")
    result = run_json("solve", grid, "--materials", "m.csv", "--property", "stiffness")
    typed = run_json("solve", grid, "--elastic", "0=0 1=70,0.2")
    assert result["stiffness"] == typed["stiffness"]


def test_two_properties_are_refused(grid):
    message = refusal("solve", grid, "-k", "rest=1", *SOLIDS, status=2)
    assert "-k" in message
    assert "--elastic" in message


def test_the_permeability_is_quoted_with_its_unit():
    run("generate", "spheres", "--size", 48, "--radius", 8, "--voxel-size", "2um", "-o", "g.vti")
    text = run("voxhom", "g.vti", "--flow", 0, "--load", "z", "--no-fields", "-o", "out").stdout
    result = json.loads(Path("out/result.json").read_text())
    assert result["uncertainty"]["statements"][0]["quote"].endswith(") um^2")
    assert result["uncertainty"]["lower"][2] < result["uncertainty"]["upper"][2]
    assert f"{result['permeability'][2][2] * 1e-12:.7g}" in text
    assert "darcy" in text


def test_a_study_leaves_out_sizes_that_fit_into_a_pore():
    run("generate", "spheres", "--size", 64, "--radius", 4, "--fraction", 0.1, "-o", "g.vti")
    options = ("--flow", 0, "--bc", "plates", "--load", "z", "--sizes", "4,24,32")
    assert [size["edge"] for size in run_json("rev", "g.vti", *options)["sizes"]] == [24, 32]


def test_a_study_of_the_stiffness():
    run("generate", "spheres", "--size", 32, "--radius", 3, "-o", "g.vti")
    done = run("rev", "g.vti", *SOLIDS, "--bc", "plates", "--load", "zz,xy", "--samples", 8)
    assert "C33" in done.stdout
    assert "C66" in done.stdout
