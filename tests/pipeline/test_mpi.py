"""voxhom-solve-mpi against voxhom-solve, with the ranks on this machine alone."""

import json
import os
import re
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.ndimage
from conftest import BIN, command, random_labels, read_vti, run_json, write_vti

pytestmark = pytest.mark.skipif(not (BIN / "voxhom-solve-mpi").exists(), reason="built without MPI")

ENVIRONMENT = {
    **os.environ,
    "OMP_NUM_THREADS": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "ASAN_OPTIONS": "detect_leaks=0",  # MPI keeps what it allocates
}
TENSORS = {
    "conductivity": ("tensor", "K"),
    "stiffness": ("stiffness", "C"),
    "permeability": ("permeability", "k"),
}


def mpiexec(ranks, words, status=0):
    done = subprocess.run(
        ["mpiexec", "-n", str(ranks), *words],
        env=ENVIRONMENT,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )
    assert "Sanitizer" not in done.stderr
    assert done.returncode == status, done.stdout + done.stderr
    return done


def solve(ranks, options, status=0):
    return mpiexec(ranks, command("solve-mpi", "grid.vti", *options.split()), status)


def write_grid(shape=(13, 10, 9)):
    """Label 700 lies in the last slice alone, so that the ranks hold different labels."""
    labels = (random_labels(shape, 3) > 0).astype(np.uint16)
    labels[-1, :2] = 700
    write_vti("grid.vti", labels, spacing=(1, 1.5, 0.8))


def compare(ranks, options):
    """The same tensor and fields as from one process; returns the messages."""
    alone = run_json("solve", "grid.vti", *options.split(), "--threads", 1, "--vtk", "alone.vti")
    done = solve(ranks, f"{options} --json - --vtk f&1.pvti")
    spread = json.loads(done.stdout)
    key, symbol = TENSORS[alone["property"]]
    tensors = [
        np.array(result[key] or np.diag(result["young_modulus"]), float)
        for result in (spread, alone)
    ]
    np.testing.assert_allclose(*tensors, rtol=0, atol=1e-6 * np.nanmin(np.diag(tensors[1])))
    for name in ("grid", "connected_fraction", "warnings"):
        assert spread[name] == alone[name]
    for name in ("interface_area", "specific_surface", "hydraulic_tortuosity"):
        assert spread.get(name) == pytest.approx(alone.get(name), rel=1e-4)
    pieces, whole = read_vti("f&1.pvti"), read_vti("alone.vti")
    assert list(pieces.cells) == list(whole.cells)
    assert (pieces.spacing, pieces.origin) == (whole.spacing, whole.origin)
    assert np.array_equal(pieces.phase, whole.phase)
    if spread[key]:
        np.testing.assert_array_equal(pieces.field_data[symbol], tensors[0].ravel())
    for name, values in whole.cells.items():
        # A tensor within 1e-6 leaves the fields within about its square root.
        np.testing.assert_allclose(pieces.cells[name], values, atol=3e-3 * np.nanmax(abs(values)))
    return done.stderr


def test_the_communication_itself():
    mpiexec(5, [str(BIN.parent / "tests" / "mpi" / "test_mpi_comm")])


PROBLEMS = ["--scheme spectral -k 0=0.2,0.3,0.4,0.1,0,0"] + [
    f"--scheme {scheme} --bc {boundary} --precond {preconditioner} -k 0=0"
    for scheme in ("fv", "fe")
    for boundary in ("periodic", "plates")
    for preconditioner in ("fft", "multigrid")
]


@pytest.mark.parametrize("ranks", [1, 2, 3, 5])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_any_number_of_ranks_gives_the_result_of_one_process(problem, ranks):
    write_grid()
    compare(ranks, f"{problem} -k 1=1 -k 700=4")


SOLIDS = "--elastic 0=0.1,0.4 --elastic 1=1,0.3 --elastic 700=4,0.1"
OTHERS = [f"--flow 1,700 --bc {boundary}" for boundary in ("periodic", "plates")] + [
    f"{SOLIDS} --bc {boundary} --precond {preconditioner}"
    for boundary in ("periodic", "plates")
    for preconditioner in ("fft", "multigrid")
]


@pytest.mark.parametrize("ranks", [2, 3, 7])
@pytest.mark.parametrize("problem", OTHERS)
def test_stiffness_and_permeability(problem, ranks):
    write_grid()
    compare(ranks, f"{problem} --tol 1e-8")


@pytest.mark.parametrize(
    "problem", ["--flow 1", "--elastic 0=0 --elastic 1=1,0.3 --precond multigrid"]
)
@pytest.mark.parametrize("boundary", ["periodic", "plates"])
def test_their_coarse_levels_span_the_ranks(problem, boundary):
    noise = scipy.ndimage.gaussian_filter(np.random.default_rng(1).normal(size=(70, 60, 64)), 2)
    write_vti("grid.vti", (noise > -0.02).astype(np.uint8))
    options = f"{problem} --bc {boundary} --load {'z' if 'flow' in problem else 'zz'}"
    alone = run_json("solve", "grid.vti", *options.split())
    spread = json.loads(solve(3, f"{options} --json -").stdout)
    key = alone["property"]
    assert spread[key][2][2] == pytest.approx(alone[key][2][2], rel=2e-4)
    assert spread["loads"][0]["iterations"] <= alone["loads"][0]["iterations"] + 4


@pytest.mark.parametrize(
    "problem",
    [
        "-k 0=0 -k rest=2 --porosity 700=0.5 --interface rest:rest=0.5",
        "-k rest=2 --interface 0:1=inf --interface 1:700=3 --bc plates",
        "-k 0=0.3 --fibre rest=5,1 --bc plates",
    ],
)
def test_interfaces_and_fibres(problem):
    write_grid()
    compare(5, problem)


def test_fibres_that_cross_many_slabs():
    run_json("generate", "fibres", "--size", "24x24x96", "--radius", 2, "-o", "grid.vti")
    compare(3, "-k 0=0.3 --fibre 1=5,1 --load z")
    directions = [read_vti(name).cells["fibre_direction"] for name in ("f&1.pvti", "alone.vti")]
    assert np.array_equal(*directions)


def test_many_labels_of_which_each_rank_has_few():
    write_vti("grid.vti", np.arange(600, dtype=np.uint16).reshape(6, 10, 10) * 7 % 601)
    compare(3, "--k-map 100=0,600=3 --porosity-map 100=0,600=1")


@pytest.mark.parametrize("slices", [1, 3])
def test_more_ranks_than_slices(slices):
    write_grid((slices, 4, 6))
    said = compare(5, "-k 0=0.1 -k rest=1 --bc plates --sides periodic --bounds")
    assert said.count(f"the slices go to {slices} of the 5 ranks") == 1


def test_only_the_first_rank_prints():
    write_grid()
    done = solve(3, "-k 0=1 -k rest=9 --max-iterations 1 --vtk f.vti", status=3)
    assert done.stdout.count("Effective tensor") == 1
    assert done.stderr.count("voxhom-solve-mpi: error:") == 1
    assert done.stderr.count("open f.pvti") == 1
    assert read_vti("f.pvti").field_data["converged"] == [0]


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("-k 1=1 --bc none", 2, "periodic or plates"),
        ("-k 1=1", 1, "label 700 has no conductivity"),
        ("-k rest=1 --json absent/r.json", 1, "absent/r.json"),
        ("-k rest=1 --vtk f.pvti", 1, "f_2.vti: Is a directory"),
    ],
)
def test_an_error_on_one_rank_ends_all_with_one_message(options, status, message):
    write_grid()
    Path("f_2.vti").mkdir()
    errors = re.findall("voxhom-solve-mpi: error: .*", solve(3, f"-k 0=1 {options}", status).stderr)
    assert len(errors) == 1
    assert message in errors[0]
    assert sorted(os.listdir()) == ["f_2.vti", "grid.vti"]


def test_a_fault_in_the_last_slab_ends_all():
    labels = np.zeros((6, 4, 4), np.int16)
    labels[5, 1, 2] = -7
    write_vti("grid.vti", labels)
    assert solve(3, "-k rest=1", status=1).stderr.count("holds -7 in 'phase' at (2, 1, 5)") == 1


def test_a_batch_system_that_signals_all_ranks_gets_the_finished_loads():
    # Nothing varies along x, so that load takes no step; the next would take millions.
    write_vti("grid.vti", np.repeat(random_labels((2, 40, 1)), 4, axis=2))
    slow = "-k 0=1 -k 1=1e7 --method basic --max-iterations 1e9 --json r.json"
    with subprocess.Popen(
        ["mpiexec", "-n", "3", *command("solve-mpi", "grid.vti", *slow.split())],
        env=ENVIRONMENT,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as launcher:
        assert any("load y" in line for line in launcher.stderr)
        for children in Path(f"/proc/{launcher.pid}/task").glob("*/children"):
            for rank in children.read_text().split():
                os.kill(int(rank), signal.SIGTERM)
        summary = launcher.communicate(timeout=60)[0]
    assert launcher.returncode == 128 + signal.SIGTERM
    assert "INTERRUPTED" in summary
    loads = json.loads(Path("r.json").read_text())["loads"]
    assert [load["finished"] for load in loads] == [True, False, False]


def test_no_other_tool_links_mpi():
    for tool in BIN.glob("voxhom*"):
        libraries = subprocess.run(["ldd", tool], capture_output=True, text=True, check=True).stdout
        assert ("libmpi" in libraries) == (tool.name == "voxhom-solve-mpi")


@pytest.mark.parametrize("ranks", [2, 5])
def test_the_uncertainty_is_that_of_one_process(ranks):
    """With five ranks, some get no slice of the coarse grids and of the sub-volumes."""
    write_vti("grid.vti", np.kron(random_labels((11, 11, 12)), np.ones((3, 3, 3), np.uint8)))
    options = "-k 0=1 -k 1=8 --bc plates --load x,z --uncertainty"
    alone = run_json("solve", "grid.vti", *options.split())["uncertainty"]
    together = json.loads(solve(ranks, options + " --json -").stdout)["uncertainty"]
    for key in ("best", "lower", "upper", "sample_size"):
        assert together[key][::2] == pytest.approx(alone[key][::2], rel=0.01)
    assert together["staircase_growth"] == alone["staircase_growth"]
