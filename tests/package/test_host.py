"""The libraries inside other programs: of an earlier release, or with needs of their own."""

from pathlib import Path

import pytest

HERE = Path(__file__).parent


def test_a_program_of_the_first_release_runs_unchanged(installed, tmp_path):
    old = HERE / "release-1.0.0"
    libraries = "$(pkg-config --libs voxhom-filters) -lm"
    done = installed.run(f"cc -I'{old}' '{old}/program.c' {libraries} && ./a.out", tmp_path)
    assert done.stdout == "done\n"


@pytest.mark.parametrize("command", ["./host fftw", "./host fork", "ulimit -v 1000000; ./host 128"])
def test_the_host_lives(installed, tmp_path, command):
    flags = "$(pkg-config --cflags --libs voxhom) -lfftw3f_threads -lfftw3f -pthread"
    installed.run(f"cc '{HERE}/host.c' {flags} -o host", tmp_path)
    assert installed.run(command, tmp_path).stdout == "1.8000\n"


def test_python_and_the_tools_take_the_threads_that_fit(installed, stack):
    limit = "ulimit -v 1000000; export OPENBLAS_NUM_THREADS=1"
    script = (
        "import numpy, voxhom; labels = voxhom.segment(numpy.indices((40, 40, 40))[0], 20, "
        "threads=128).labels; print(voxhom.solve(labels, {0: 1, 1: 9}, threads=128).tensor[2, 2])"
    )
    assert float(installed.run(f"{limit}; python3 -c '{script}'", stack).stdout) == pytest.approx(
        1.8
    )
    options = "--threshold otsu -k 0=1 -k 1=9 --threads 128"
    assert (
        "no room for more"
        in installed.run(f"{limit}; voxhom scan.tif {options} -o a", stack).stderr
    )


def test_a_refusal_for_memory_can_be_overruled(installed, stack):
    command = "voxhom scan.tif --threshold otsu -k 0=1 -k 1=9 -o out"
    assert "VOXHOM_MEMORY" in installed.run(command, stack, status=1, VOXHOM_MEMORY="1MB").stderr
    installed.run(command, stack, VOXHOM_MEMORY="unlimited")
