"""Whole-process time and peak memory of a command."""

import os
import shutil
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path


class Failed(Exception):
    """A measured command ended badly."""


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_bytes: int
    output: str
    timed_out: bool = False


def measure(
    command: Sequence[object],
    *,
    limit: float | None = None,
    folder: Path | None = None,
    accept: tuple[int, ...] = (0,),
) -> Usage:
    """Runs the command to its end, or for `limit` seconds. `accept` lists good exit statuses.

    Linux starts a child's peak memory at its parent's, so the caller must hold no large array.
    """
    words = [str(word) for word in command]
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        start = time.perf_counter()
        try:
            child = subprocess.Popen(words, stdout=out, stderr=err, cwd=folder)
        except OSError as error:
            raise Failed(f"cannot start {words[0]}: {error.strerror}") from error
        timer = threading.Timer(limit or threading.TIMEOUT_MAX, child.kill)
        timer.start()
        try:
            _, status, usage = os.wait4(child.pid, 0)
        finally:
            timer.cancel()
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        timed_out = limit is not None and seconds >= limit and child.returncode == -signal.SIGKILL
        if child.returncode not in accept and not timed_out:
            err.seek(0)
            last_words = err.read().decode(errors="replace").strip().splitlines()[-1:]
            raise Failed(f"{Path(words[0]).name} exited {child.returncode}: {''.join(last_words)}")
        out.seek(0)
        return Usage(
            seconds, usage.ru_maxrss * 1024, out.read().decode(errors="replace"), timed_out
        )


def in_turn(
    commands: Sequence[Sequence[object]], patience: float = 12, output: Path | None = None
) -> list[Usage]:
    """Each command's last run, with its median time. They take turns, so that a slow spell of the
    machine falls on all: at least three times, and until the first has had `patience` seconds.
    The folder `output` is removed after each run."""

    def once(command: Sequence[object]) -> Usage:
        usage = measure(command)
        if output:
            shutil.rmtree(output, ignore_errors=True)
        return usage

    rounds: list[list[Usage]] = []
    while len(rounds) < (3 if patience else 1) or (
        len(rounds) < 15 and sum(runs[0].seconds for runs in rounds) < patience
    ):
        rounds.append([once(command) for command in commands])
    return [
        replace(runs[-1], seconds=statistics.median(run.seconds for run in runs))
        for runs in zip(*rounds, strict=True)
    ]
