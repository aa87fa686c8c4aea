"""voxhom-solve: its options, its summary and JSON, its fields, and its memory."""

import json
import re
import resource
import shlex
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import (
    ROOT,
    command,
    is_sanitized,
    random_labels,
    read_vti,
    refusal,
    run,
    run_json,
    write_vti,
)

K = ("-k", "0=1", "-k", "1=10")
STORED = ROOT / "tests" / "pipeline" / "format-1"


def layers(labels=(0, 1)):
    """Across x: a quarter of the first label, and three quarters of the second."""
    grid = np.full((3, 5, 8), labels[1], np.uint16)
    grid[:, :, 3:5] = labels[0]
    return write_vti("grid.vti", grid)


def test_json_holds_the_exact_answers_for_layers():
    result = run_json("solve", layers(), *K, "--bounds")
    across, along = 1 / (0.25 + 0.075), 7.75
    assert result["format_version"] == 1
    assert result["version"] == run("solve", "--version").stdout.split()[-1]
    assert result["grid"]["size"] == [8, 5, 3]
    assert result["grid"]["phases"][1] == {
        "label": 1,
        "voxels": 90,
        "fraction": 0.75,
        "conductivity": [10, 10, 10, 0, 0, 0],
    }
    np.testing.assert_allclose(result["tensor"], np.diag([across, along, along]), atol=1e-5)
    assert result["principal_values"] == pytest.approx([along, along, across])
    assert np.abs(result["principal_axes"][2]) == pytest.approx([1, 0, 0], abs=1e-6)
    assert result["wiener"]["lower"] == pytest.approx([across] * 3)
    assert result["wiener"]["upper"] == pytest.approx([along] * 3)
    assert across < result["hashin_shtrikman"]["lower"] < result["hashin_shtrikman"]["upper"]
    assert result["bounds"]["lower"][0] <= across <= result["bounds"]["upper"][0]
    assert result["tortuosity"] == pytest.approx([along / across, 1, 1])
    assert result["formation_factor"] == [None] * 3
    assert (result["converged"], result["interrupted"], result["porosity"]) == (True, False, 1)
    assert [load["e0"] for load in result["loads"]] == np.eye(3).tolist()
    assert all(len(load["history"]) == load["iterations"] for load in result["loads"])
    assert "auto" not in result["settings"].values()


def test_a_direction_without_a_path_is_said_plainly():
    done = run("solve", layers(), "-k", "0=0", "-k", "1=2", "--bc", "plates", "--json", "r.json")
    result = json.loads(Path("r.json").read_text())
    assert result["tensor"] == [
        [0, None, None],
        [None, pytest.approx(1.5), None],
        [None, None, pytest.approx(1.5)],
    ]
    assert result["principal_values"] is None
    assert result["bounds"] is None
    assert (result["porosity"], result["connected_fraction"]) == (0.75, [0, 0.75, 0.75])
    assert "No path carries load x" in done.stdout
    assert re.search(r"Tortuosity factor +inf +1 +1\n", done.stdout)
    assert re.search(r"Formation factor +inf +1.333333 +1.333333\n", done.stdout)
    assert re.search(r"Total porosity.* 0.75\n", done.stdout)


def test_ranges_and_rest_reach_their_labels():
    result = run_json(
        "solve", layers((90, 60000)), "-k", "rest=1,2,3", "-k", "80-90=4", "-k", "7=1"
    )
    conductivities = [phase["conductivity"][:3] for phase in result["grid"]["phases"]]
    assert conductivities == [[4, 4, 4], [1, 2, 3]]
    assert any("label 7" in warning and "90, 60000" in warning for warning in result["warnings"])


def test_rest_leaves_the_outside_alone():
    y, x = np.mgrid[-5:6, -5:6]
    grid = write_vti("core.vti", np.tile(x**2 + y**2 > 20, (4, 1, 1)).astype(np.uint8))
    result = run_json("solve", grid, "-k", "rest=3", "--outside", 1, "--bc", "plates")
    assert result["tensor"][2][2] == pytest.approx(3)
    assert (result["porosity"], result["settings"]["outside"]) == (1, 1)


@pytest.mark.parametrize(
    "options",
    [
        "--bc plates --sides periodic --load z --load x --tol 1e-3 --bounds",
        "--e0 0.1,-2,0 --scheme spectral --method basic --omega 0.7 --stop residual",
    ],
)
def test_the_stored_command_repeats_the_run(options):
    grid = write_vti("it's a $grid.vti", {"a b": random_labels((5, 6, 7))})
    given = ("-k", "0=0.1,0.2,0.30000000000000004", "-k", "1=1", "--array", "a b")
    first = run_json("solve", grid, *given, *options.split())
    again = run_json(*shlex.split(first["settings"]["command"]))
    assert again["settings"] == first["settings"]
    assert [load["mean_j"] for load in again["loads"]] == [
        load["mean_j"] for load in first["loads"]
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "-k 0="),
        ("-k 1=0,6", "comma"),
        ("-k 85=-2", "85 is negative"),
        ("-k 0=nan", "-k 0=nan: .* not a finite number"),
        ("-k rest=1,1,1,2,0,0", "definite"),
        ("-k 0-9=1 -k 5=2", "label 5 has its conductivity already"),
        ("-k 0=1 1=2", "'1=2' is one argument too many"),
        ("-k 0=1 --bc plate", "periodic or plates"),
        ("-k 0=1 --sides sealed", "--bc plates"),
        ("-k 0=1 --load xw", "x,z"),
        ("-k 0=1 --e0 0,0,0", "not all 0"),
        ("-k 0=1 --tol 0", "--tol 0"),
        ("-k 0=1 --threads 0", "--threads 0"),
        ("-k 0=1 --tolerance 1e-3", "did you mean --tol"),
        ("-k 0=1 --vtk --bounds", "FILE must come first"),
        ("-k 0=1 --json", "--json: missing argument"),
        ("-k 0=1 --scheme spectral --bc plates", "--scheme fv"),
    ],
)
def test_wrong_usage_is_found_before_the_grid_is_opened(options, message):
    assert re.search(message, refusal("solve", "absent.vti", *options.split(), status=2))


def test_labels_without_a_conductivity_are_named():
    grid = write_vti("grid.vti", random_labels((4, 4, 4), 3) * 85)
    assert "labels 85, 170 have no" in refusal("solve", grid, "-k", "0=1", "--json", "r.json")


def test_a_run_that_does_not_converge_is_written_and_marked():
    grid = write_vti("grid.vti", random_labels((8, 8, 8)))
    outputs = ("--json", "r.json", "--vtk", "f.vti")
    done = run("solve", grid, *K, "--max-iterations", 1, *outputs, status=3)
    result = json.loads(Path("r.json").read_text())
    assert "NOT CONVERGED" in done.stdout
    assert not result["converged"]
    assert [(load["finished"], load["converged"]) for load in result["loads"]] == [
        (True, False)
    ] * 3
    assert read_vti("f.vti").field_data["converged"] == [0]


@pytest.mark.parametrize(("scale", "kind"), [(1, np.float32), (1e40, float), (1e-50, float)])
def test_fields_obey_the_law_in_any_unit(scale, kind):
    labels = random_labels((37, 41, 43)).astype(np.uint16) * 300
    grid = write_vti("grid.vti", labels, spacing=(1.3, 1.3, 2.6))
    given = ("-k", f"0={scale}", "-k", f"300={5 * scale}", "--load", "y,z")
    result = run_json("solve", grid, *given, "--vtk", "fields.vti")
    fields = read_vti("fields.vti")
    assert list(fields.cells) == ["phase"] + [
        f"{name}_load_{axis}" for axis in "yz" for name in ("e", "j", "potential")
    ]
    assert np.array_equal(fields.phase, labels)
    assert fields.spacing == (1.3, 1.3, 2.6)
    assert fields.image.GetCellData().GetScalars().GetName() == "phase"
    assert fields.image.GetCellData().GetVectors().GetName() == "j_load_y"
    np.testing.assert_array_equal(fields.field_data["K"], np.array(result["tensor"], float).ravel())
    assert json.loads(fields.field_data["settings"]) == result["settings"]
    e, j = fields.cells["e_load_z"], fields.cells["j_load_z"]
    assert (e.dtype, j.dtype) == (np.float32, kind)
    np.testing.assert_allclose(j / scale, np.where(labels, 5, 1)[..., None] * e, atol=1e-4)
    assert e.mean((0, 1, 2), float) == pytest.approx([0, 0, 1], abs=1e-4)
    drop = -np.diff(fields.cells["potential_load_z"].mean((1, 2), float))
    assert drop.mean() == pytest.approx(2.6, rel=0.01)


def test_a_prescribed_field_has_plain_names_and_insulators_no_potential():
    run("solve", layers(), "-k", "0=0", "-k", "1=3", "--e0", "0,2,0", "--vtk", "fields.vti")
    fields = read_vti("fields.vti")
    assert list(fields.cells) == ["phase", "e", "j", "potential"]
    np.testing.assert_allclose(fields.cells["j"][..., 1], 6 * fields.phase, atol=1e-5)
    assert np.array_equal(np.isnan(fields.cells["potential"]), fields.phase == 0)


def keys_of(value, prefix=""):
    if isinstance(value, list):
        return set().union(*(keys_of(item, prefix) for item in value))
    if not isinstance(value, dict):
        return {prefix}
    return set().union(*(keys_of(item, f"{prefix}.{key}") for key, item in value.items()))


def test_stored_files_of_format_1_keep_their_meaning():
    stored = json.loads((STORED / "result.json").read_text())
    result = run_json(*shlex.split(stored["settings"]["command"]), cwd=STORED)
    assert keys_of(stored) <= keys_of(result)
    for key in stored["grid"]:
        assert result["grid"][key] == stored["grid"][key]
    np.testing.assert_allclose(result["tensor"], stored["tensor"], atol=1e-5)


needs_true_memory = pytest.mark.skipif(is_sanitized(), reason="the sanitizer takes its own memory")


@needs_true_memory
@pytest.mark.parametrize("options", ["-k 0=1 --vtk f.vti", "-k 0=0 --bc plates --load z"])
def test_the_dry_run_foretells_the_peak_memory(options):
    grid = write_vti("grid.vti", np.kron(random_labels((20, 20, 20)), np.ones((8, 8, 8), np.uint8)))
    arguments = (grid, "-k", "1=3", "--tol", "1e-3", "--threads", 2, *options.split())
    assert re.search(r"Memory +[\d.]+ MB needed", run("solve", *arguments, "--dry-run").stdout)
    plan = run_json("solve", *arguments, "--dry-run")
    assert (plan["dry_run"], plan["converged"], plan["tensor"][2][2]) == (True, False, None)
    assert not Path("f.vti").exists()
    # The peak that wait4 tells would include this interpreter's, from before the exec.
    peak = 0
    with subprocess.Popen(command("solve", *arguments, "-q"), stdout=subprocess.DEVNULL) as tool:
        while tool.poll() is None:
            found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{tool.pid}/status").read_text())
            peak = 1024 * int(found[1]) if found else peak
            time.sleep(0.002)
    assert tool.returncode == 0
    assert plan["memory_estimate"] == pytest.approx(peak, rel=0.2)


@needs_true_memory
def test_a_solve_beyond_the_memory_limit_is_refused():
    labels = np.zeros((300, 300, 300), np.uint8)
    labels[::2, ::2] = 1
    grid = write_vti(
        "grid.vti", labels, configure=lambda writer, _: writer.SetCompressorTypeToLZ4()
    )

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))

    message = refusal("solve", grid, *K, "--threads", 2, "--json", "r.json", preexec_fn=limit)
    assert re.search(
        r"needs about \d+ MB .* \d+ MB is available \(ulimit -v\).*crop.*bin.*load.*MPI", message
    )
    plan = run_json("solve", grid, *K, "--threads", 2, "--dry-run", preexec_fn=limit)
    assert "ulimit -v" in plan["warnings"][0]


@pytest.mark.parametrize("degrees", [0, 17])
def test_bounds_hold_for_a_tilted_core(degrees):
    z, y, x = np.indices((40, 30, 44)) + 0.5
    core = np.hypot(x - 22 - (z - 20) * np.tan(np.radians(degrees)), y - 15) < 13
    grid = write_vti("grid.vti", core.astype(np.uint8))
    result = run_json("solve", grid, "-k", "1=1", "--outside", 0, "--bc", "plates")
    k, lower = result["tensor"][2][2], result["wiener"]["lower"][2]
    assert 0 < lower <= k * (1 + 1e-6) and result["hashin_shtrikman"]["lower"] <= k * (1 + 1e-6)
    assert lower == pytest.approx((core.all(0).sum() * 40 / core.sum()) ** 2)


def test_tortuosity_is_shown_for_pores_alone():
    flat = write_vti("flat.vti", np.uint8([[[0, 1], [1, 1]]]))
    assert "Tortuosity" not in run("solve", flat, "-k", "0=0.03", "-k", "1=12").stdout
    shown = re.search(r"Tortuosity factor(.*)", run("solve", flat, "-k", "0=0", "-k", "1=1").stdout)
    assert shown[1].split() == ["1.5", "1.5", "-"]
