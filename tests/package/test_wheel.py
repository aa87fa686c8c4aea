"""pip builds and installs the Python package. It fetches scikit-build-core from PyPI."""

import json
import re
import shutil
import tempfile
import zipfile

import numpy as np
import pytest
from conftest import CHECKOUT

SOLVE = """
import json, sys, tifffile, voxhom
assert voxhom.__file__.startswith(sys.prefix), voxhom.__file__
labels = voxhom.segment(tifffile.imread("scan.tif"), "otsu", median=1).labels
print(json.dumps(voxhom.solve(labels, {0: 1.0, 1: 12.0}, voxel_size=(1, 2, 3)).tensor.tolist()))
"""

REPEAT = """
import ctypes, numpy as np, voxhom
class Heap(ctypes.Structure):
    _fields_ = [("counts", ctypes.c_size_t * 10)]
mallinfo = ctypes.CDLL(None).mallinfo2
mallinfo.restype = Heap
ctypes.CDLL(None).mallopt(-8, 1)  # M_ARENA_MAX: a trim does not reach the tops of other arenas
image = np.random.default_rng(1).random((24, 24, 24))
for count in range(1, 221):
    labels = voxhom.segment(image, 0.4).labels
    voxhom.solve(labels, {0: count % 2, 1: 5}, bc="plates", load="z", tol=1e-3, fields=True)
    if count in (20, 220):
        ctypes.CDLL(None).malloc_trim(0)  # free pages that malloc keeps are no growth
        counts = mallinfo().counts
        print((counts[4] + counts[7]) // 1000)  # in use: mapped, and in the arenas
        print(next(line for line in open("/proc/self/status") if "VmRSS" in line).split()[1])
"""


def build(tree, folder, command):
    """The two builds share their object files through ccache."""
    tree.run(
        command,
        folder,
        PYTHONPATH="",
        SKBUILD_BUILD_DIR="build",
        CMAKE_C_COMPILER_LAUNCHER="ccache",
        CCACHE_BASEDIR=tempfile.gettempdir(),
    )


def new_environment(tree, folder, *commands):
    """Installs into a fresh venv that has the system's NumPy, and gives a runner of scripts."""
    tree.run("python3 -m venv --system-site-packages venv", folder)
    for arguments in commands:
        build(tree, folder, f"venv/bin/pip --quiet {arguments}")

    def python(script, cwd):
        command = f'{folder}/venv/bin/python -c "$SCRIPT"'
        return tree.run(command, cwd, SCRIPT=script, PYTHONPATH="", LD_LIBRARY_PATH="").stdout

    return python


@pytest.fixture(scope="module")
def repository(installed, tmp_path_factory):
    """The sources as they are now, whether or not they are committed."""
    folder = tmp_path_factory.mktemp("source") / "voxhom"
    unwanted = shutil.ignore_patterns(".*", "build", "build-*")
    shutil.copytree(
        CHECKOUT,
        folder,
        ignore=lambda parent, names: unwanted(parent, names) if parent == str(CHECKOUT) else [],
    )
    identity = "-c user.name=test -c user.email=test@localhost -c commit.gpgsign=false"
    installed.run(f"git init -q && git add . && git {identity} commit -qm copy", folder)
    return folder


@pytest.fixture(scope="module")
def from_wheel(installed, repository):
    build(installed, repository.parent, "voxhom/python/build-wheel .")
    return new_environment(
        installed, repository.parent, "install --no-index voxhom-*-manylinux*.whl"
    )


@pytest.fixture(scope="module")
def from_git(installed, repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("git")
    return new_environment(installed, folder, f"install git+file://{repository}")


@pytest.mark.parametrize("source", ["from_wheel", "from_git"])
def test_it_gives_the_tensor_of_the_command_line(request, installed, stack, source):
    options = "--median 1 --threshold otsu --voxel-size 1um,2um,3um -k 0=1 -k 1=12"
    tensor = json.loads(request.getfixturevalue(source)(SOLVE, stack))
    np.testing.assert_allclose(tensor, installed.tensor(options, stack), rtol=0, atol=2e-6)


@pytest.mark.parametrize("source", ["from_wheel", "from_git"])
def test_it_solves_all_three_properties(request, source, tmp_path):
    script = (CHECKOUT / "tests/package/three_properties.py").read_text()
    assert len(request.getfixturevalue(source)(script, tmp_path).split()) == 4


def test_memory_stays_flat_over_200_solves(from_wheel, tmp_path):
    heap_kb, resident_kb, heap_after, resident_after = map(
        int, from_wheel(REPEAT, tmp_path).split()
    )
    # Keeping the smallest array of each round, its grid, would add 2700 kB.
    assert heap_after - heap_kb < 200
    # This sees pages that bypass malloc too.
    assert resident_after - resident_kb < 1500


def test_the_wheel_is_typed_and_self_contained(installed, from_wheel, repository, tmp_path):
    (wheel,) = repository.parent.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        archive.extractall(tmp_path)
    assert "voxhom/py.typed" in names
    assert all(name.startswith(("voxhom/", "voxhom-", "voxhom.libs/")) for name in names)
    loaded = installed.run("ldd voxhom/libvoxhom_python.so", tmp_path, LD_LIBRARY_PATH="").stdout
    outside = [line.split()[0] for line in loaded.splitlines() if "voxhom.libs" not in line]
    assert "libfftw3" in loaded and "not found" not in loaded
    assert all(re.match(r"lib(c|m|pthread|dl)\.|linux-vdso|/lib.*/ld-", name) for name in outside)
