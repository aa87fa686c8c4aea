"""voxhom-rev: its statistics against theory, its sub-volumes against voxhom-solve, its files."""

import csv
from pathlib import Path

import numpy as np
import pytest
from conftest import refusal, run, run_json, write_vti
from PIL import Image
from scipy import stats

PHASES = ("-k", "0=1", "-k", "1=5")


def noise(shape, fraction=0.3):
    return (np.random.default_rng(7).random(shape) < fraction).astype(np.uint8)


def by_name(study):
    return {quantity["name"]: quantity for quantity in study["quantities"]}


@pytest.mark.parametrize("shape", [(36, 36, 36), (1, 144, 144)])
def test_fraction_of_uncorrelated_noise_varies_as_theory_says(shape):
    labels = noise(shape)
    study = run_json(
        "rev", write_vti("noise.vti", labels), *PHASES, "--load", "x", "--samples", 100
    )
    fraction = by_name(study)["fraction 1"]
    variance = 0.3 * 0.7  # of one voxel; V of them have variance / V
    squares, freedom = 0, 0
    for size, scatter in zip(study["sizes"], fraction["sizes"]):
        part = (size["count"] - 1) * scatter["standard_deviation"] ** 2 * size["voxels"] / variance
        assert 0.001 < stats.chi2.cdf(part, size["count"] - 1) < 0.999
        squares, freedom = squares + part, freedom + size["count"] - 1
    assert squares / freedom == pytest.approx(1, abs=0.2)
    assert fraction["whole"] == pytest.approx(labels.mean())
    assert fraction["exponent"]["lower"] < 1 < fraction["exponent"]["upper"]
    needed = variance * (1.96 / (0.02 * 0.3)) ** 2
    assert fraction["needed_voxels"]["lower"] < needed < fraction["needed_voxels"]["upper"]


def test_a_sub_volume_gives_what_voxhom_solve_gives_for_it():
    labels, spacing = noise((14, 17, 20)), (1, 2, 0.5)
    problem = (*PHASES, "--bc", "plates")
    study = run_json("rev", write_vti("all.vti", labels, spacing), *problem, "--sizes", "6,4")
    assert [size["edge"] for size in study["sizes"]] == [4, 6]
    x, y, z = study["sizes"][1]["origins"][-2]
    part = labels[z : z + 6, y : y + 6, x : x + 6]
    tensor = run_json("solve", write_vti("part.vti", part, spacing), *problem)["tensor"]
    values = {name: item["sizes"][1]["values"][-2] for name, item in by_name(study).items()}
    assert values["fraction 1"] == pytest.approx(part.mean())
    for axis, name in enumerate(["Kxx", "Kyy", "Kzz"]):
        assert values[name] == pytest.approx(tensor[axis][axis], rel=1e-5)
    assert study["verdict"] == "cannot tell"
    assert "three sizes" in study["reason"]


def test_table_csv_and_plot_agree_with_the_json():
    write_vti("grid.vti", noise((24, 24, 24)))
    files = ("--csv", "rev.csv", "--plot", "rev.png")
    options = ("grid.vti", *PHASES, "--load", "z", "--samples", 20)
    study = run_json("rev", *options, *files, "--precision", "10%")
    assert study["verdict"] == "large enough"
    lines = Path("rev.csv").read_text().splitlines()
    rows = [row for row in csv.DictReader(lines) if row["quantity"] == "Kzz"]
    kzz = by_name(study)["Kzz"]
    assert [float(row["mean"]) for row in rows] == [s["mean"] for s in kzz["sizes"]] + [
        kzz["whole"]
    ]
    assert len(Image.open("rev.png").getcolors(1 << 16)) > 100

    table = run("rev", *options, "--precision", "0.1%", "--threads", 1).stdout
    assert f"{kzz['sizes'][0]['mean']:.5g}" in table
    assert "too small to give K to 0.1 %" in table
    assert "too far beyond" in table
    assert "That takes an edge of about" in run("rev", *options, "--precision", "0.4%").stdout


def test_layers_and_insulators():
    labels = np.zeros((24, 24, 24), np.uint8)
    labels[12:] = 1
    options = ("-k", "0=0", "-k", "1=1", "--bc", "plates", "--samples", 12, "--plot", "rev.png")
    found = by_name(run_json("rev", write_vti("grid.vti", labels), *options))
    assert found["Kzz"]["reason"] == "nothing conducts in this direction"
    assert found["Kxx"]["whole"] == pytest.approx(0.5)
    assert "does not clearly fall" in found["Kxx"]["reason"]
    assert found["Kxx"]["needed_edge"]["best"] is None


def test_solves_short_of_the_tolerance_are_marked():
    options = (*PHASES, "--sizes", "6", "--max-iterations", 1, "--tol", 1e-10, "--precond", "fft")
    assert not run_json("rev", write_vti("a.vti", noise((12, 12, 12))), *options, status=3)[
        "converged"
    ]


@pytest.mark.parametrize(
    ("typed", "meant"), [("5", 0.05), ("5%", 0.05), ("0.05", 0.05), ("0.5 %", 0.005)]
)
def test_precision_as_people_type_it(typed, meant):
    study = run_json("rev", write_vti("a.vti", noise((6, 6, 6))), *PHASES, "--precision", typed)
    assert study["settings"]["precision"] == pytest.approx(meant)


@pytest.mark.parametrize(
    ("edge", "options", "status", "words"),
    [
        (12, ["--precision", "0.5"], 2, "0.5% or 50%"),
        (12, ["--precision", "0"], 2, "above 0"),
        (12, ["--sizes", "4,4"], 2, "each edge once"),
        (12, ["--sizes", "7", "--csv", "out.csv"], 1, "6 or less"),
        (12, ["--csv", "grid.vti"], 2, "would replace the input"),
        (12, ["--plot", "rev.svg"], 2, ".png"),
        (4, [], 1, "too small"),
    ],
)
def test_refusals(edge, options, status, words):
    write_vti("grid.vti", noise((edge,) * 3))
    assert words in refusal("rev", "grid.vti", *PHASES, *options, status=status)
