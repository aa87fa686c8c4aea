"""What all tools share, seen through voxhom-solve: help, messages, outputs and signals."""

import contextlib
import json
import os
import pty
import resource
import signal
import stat
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import BIN, command, random_labels, read_vti, refusal, run, write_vti

SOLVE = ("solve", "grid.vti", "-k", "0=1", "-k", "1=10")


@pytest.fixture(autouse=True)
def grid(in_empty_folder):
    write_vti("grid.vti", random_labels((12, 12, 12)))


def names():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.parametrize("tool", sorted(path.name for path in BIN.glob("voxhom*")))
def test_every_tool_has_help_and_a_version(tool):
    text = run(tool, "--help").stdout
    assert text.startswith(f"Usage: {tool} ")
    for word in ("--json=FILE", "--quiet", "--threads=N", "--version", "\nExamples:\n"):
        assert word in text
    assert run(tool, "--version").stdout.startswith(f"{tool} ")


def test_quiet_keeps_results_and_warnings():
    loud, quiet = run(*SOLVE, "-k", "5=1"), run(*SOLVE, "-k", "5=1", "--quiet", "--json", "r.json")
    assert "solve: solving 0%" in loud.stderr
    assert "solve: note: " in loud.stderr
    assert "\r" not in loud.stderr
    assert "Effective tensor" in quiet.stdout
    warnings = json.loads(Path("r.json").read_text())["warnings"]
    assert warnings
    assert quiet.stderr.splitlines() == [f"voxhom-solve: warning: {text}" for text in warnings]


def test_a_terminal_gets_a_bar_that_is_wiped():
    screen, line = pty.openpty()
    run(*SOLVE, stderr=line, env={**os.environ, "TERM": "xterm"})
    os.close(line)
    shown = b""
    with contextlib.suppress(OSError):
        while part := os.read(screen, 4096):
            shown += part
    os.close(screen)
    assert b"\rsolving [----" in shown
    assert shown.endswith(b"\r\x1b[K")


def test_a_name_that_is_not_utf8_still_gives_json():
    name = os.fsdecode(b"gr\xe8s.vti")
    Path("grid.vti").rename(name)
    result = json.loads(run("solve", name, *SOLVE[2:], "--json", "-", "--vtk", "f.vti").stdout)
    assert result["settings"]["grid"] == "gr\ufffds.vti"


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("--vtk ./grid.vti", 2, "would replace the input"),
        ("--json soft", 2, "would replace the input"),
        ("--json hard", 2, "would replace the input"),
        ("--json new --vtk folder/../new", 2, "are the same file"),
        ("--json dangling --vtk new", 2, "are the same file"),
        ("--json - --vtk /dev/stdout", 2, "are the same file"),
        ("--vtk absent/f.vti", 1, "absent/f.vti: No such file or directory; create its folder"),
        ("--json folder", 1, "folder: Is a directory"),
        ("--json grid.vti/r.json", 1, "Not a directory"),
    ],
)
def test_bad_outputs_are_refused_before_the_work(options, status, message):
    Path("folder").mkdir()
    Path("soft").symlink_to("grid.vti")
    Path("dangling").symlink_to("new")
    os.link("grid.vti", "hard")
    before = Path("grid.vti").read_bytes()
    said = refusal(*SOLVE, *options.split(), status=status)
    assert message in said
    assert "solving" not in said
    assert Path("grid.vti").read_bytes() == before


def test_links_are_followed_and_permissions_kept():
    Path("far").mkdir()
    Path("far/old.json").write_text("earlier")
    Path("far/old.json").chmod(0o640)
    Path("r.json").symlink_to("far/old.json")
    Path("far/link.vti").symlink_to("new.vti")
    run(*SOLVE, "--json", "r.json", "--vtk", "far/link.vti", umask=0o077)
    assert Path("r.json").is_symlink()
    assert json.loads(Path("far/old.json").read_text())["converged"]
    assert stat.S_IMODE(Path("far/old.json").stat().st_mode) == 0o640
    assert stat.S_IMODE(Path("far/new.vti").stat().st_mode) == 0o600


def test_a_fifo_gets_the_file_and_stays_a_fifo():
    os.mkfifo("pipe")
    with (
        Path("copy.vti").open("wb") as copy,
        subprocess.Popen(["cat", "pipe"], stdout=copy),
    ):
        run(*SOLVE, "--vtk", "pipe")
    assert Path("pipe").is_fifo()
    assert read_vti("copy.vti").cells["j_load_z"].shape == (12, 12, 12, 3)


def test_standard_output_may_be_appended_to():
    Path("log").write_text("earlier\n")
    with Path("log").open("a") as log:
        run(*SOLVE, "--json", "/dev/stdout", stdout=log)
    earlier, text = Path("log").read_text().split("\n", 1)
    assert earlier == "earlier"
    assert json.loads(text)["converged"]


def disk_with_room(room):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))


@pytest.mark.parametrize("room", [100, 5000, 30000])
def test_a_full_disk_leaves_the_earlier_file(room):
    Path("f.vti").write_text("earlier")

    limit = disk_with_room(room)
    done = run(*SOLVE, "--vtk", "f.vti", "--json", "r.json", status=1, preexec_fn=limit)
    assert "cannot write f.vti: File too large" in done.stderr
    assert "Effective tensor" in done.stdout
    assert Path("f.vti").read_text() == "earlier"
    if room == 100:
        assert "cannot write r.json: File too large" in done.stderr
        assert names() == ["f.vti", "grid.vti"]
    if room == 30000:
        assert json.loads(Path("r.json").read_text())["converged"]


def test_a_disk_that_is_full_already_is_found_before_the_work():
    said = refusal(*SOLVE, "--json", "r.json", preexec_fn=disk_with_room(0))
    assert "cannot write r.json" in said
    assert "solving" not in said


@pytest.mark.parametrize("options", [(), ("--json", "-")])
def test_a_closed_pipe_is_an_error_that_costs_no_file(options):
    reader, writer = os.pipe()
    os.close(reader)
    done = run(*SOLVE, "--vtk", "f.vti", *options, status=1, stdout=writer)
    os.close(writer)
    assert "standard output: Broken pipe" in done.stderr
    assert "j_load_z" in read_vti("f.vti").cells


def signal_in_second_load(number, tool_name, *outputs):
    # Nothing varies along x, so that load takes no step; the next would take millions.
    write_vti("grid.vti", np.repeat(random_labels((40, 40, 1)), 4, axis=2))
    slow = ("-k", "0=1", "-k", "1=1e7", "--method", "basic", "--max-iterations", "1e9")
    return signal_when(b"load y", number, tool_name, "grid.vti", *slow, *outputs)


def signal_when(text, number, *arguments):
    """Sends it once the progress shows the text. Returns the summary."""
    words = command(*arguments, "--threads", 1)
    screen, line = pty.openpty()
    with subprocess.Popen(
        words, stdout=subprocess.PIPE, stderr=line, text=True, env={**os.environ, "TERM": "xterm"}
    ) as tool:
        os.close(line)
        shown, deadline = b"", time.monotonic() + 60
        while text not in shown and time.monotonic() < deadline:
            shown += os.read(screen, 4096)
        tool.send_signal(number)
        summary = tool.communicate(timeout=60)[0]
    os.close(screen)
    assert tool.returncode == -number
    return summary


def test_an_interrupted_pipeline_fills_a_new_folder_and_spares_an_earlier_run():
    signal_in_second_load(signal.SIGINT, "voxhom", "-o", "out")
    assert json.loads(Path("out/result.json").read_text())["interrupted"]
    run("voxhom", "grid.vti", "-k", "rest=1", "-o", "out")
    earlier = {path.name: path.read_bytes() for path in Path("out").iterdir()}
    assert "fields.vti" in earlier
    assert "INTERRUPTED" in signal_in_second_load(signal.SIGINT, "voxhom", "-o", "out")
    assert {path.name: path.read_bytes() for path in Path("out").iterdir()} == earlier


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_keeps_finished_loads_and_earlier_files(number):
    Path("f.vti").write_text("earlier")
    summary = signal_in_second_load(number, "solve", "--json", "r.json", "--vtk", "f.vti")
    assert Path("f.vti").read_text() == "earlier"
    if number == signal.SIGKILL:
        assert [name for name in names() if not name.endswith(".part")] == ["f.vti", "grid.vti"]
        return
    result = json.loads(Path("r.json").read_text())
    assert (result["interrupted"], result["converged"]) == (True, False)
    assert [load["finished"] for load in result["loads"]] == [True, False, False]
    assert result["tensor"][0][0] == pytest.approx(result["wiener"]["upper"][0])
    assert result["tensor"][1][1] is None
    assert "INTERRUPTED" in summary
    assert names() == ["f.vti", "grid.vti", "r.json"]


@pytest.mark.parametrize(
    ("key", "phases"),
    [
        ("stiffness", ("--elastic", "0=1e-7,0", "--elastic", "1=1,0", "--precond", "fft")),
        ("permeability", ("--flow", "0")),
    ],
)
def test_a_signal_keeps_the_finished_load_of_each_property(key, phases):
    # Prisms along x, which make the first load quick and leave seconds of work after it.
    pores = np.random.default_rng(1).random((80, 80, 1)) < 0.63
    write_vti("grid.vti", (~pores).astype("u1").repeat(3, axis=0).repeat(3, axis=1))
    solve = ("solve", "grid.vti", *phases, "--tol", "1e-10", "--json", "r.json", "--vtk", "f.vti")
    assert "INTERRUPTED" in signal_when(b"load y", signal.SIGTERM, *solve)
    result = json.loads(Path("r.json").read_text())
    assert (result["interrupted"], result["converged"]) == (True, False)
    assert result["loads"][0]["finished"] and not result["loads"][-1]["finished"]
    assert result[key][0][0] > 0 and result[key][-1][-1] is None
    assert names() == ["grid.vti", "r.json"]
