"""The present code against the first release, which is built from this repository's history."""

import json
import shlex
import subprocess
from collections.abc import Iterator
from pathlib import Path

from process import Failed, in_turn
from tools import Row, Solve, Tools

RELEASE = "173d577"
ROOT = Path(__file__).resolve().parents[2]
PORES = "-k rest=0 --bc plates"


def build_release(tools: Tools) -> Path:
    """Returns the folder of its tools. A trial of the benchmark does without it."""
    if tools.shrink > 1:
        return tools.bin
    folder = tools.bin.parent / f"release-{RELEASE}"
    script = (
        f"git -C {shlex.quote(str(ROOT))} archive {RELEASE} | tar -x && "
        "cmake --preset release -DVOXHOM_TESTS=OFF && cmake --build --preset release"
    )
    if not (folder / "build/bin/voxhom").exists():
        folder.mkdir(exist_ok=True)
        if subprocess.run(script, shell=True, cwd=folder, stdout=subprocess.DEVNULL).returncode:
            raise Failed(f"cannot build {RELEASE}; this needs a clone with the whole history")
    return folder / "build/bin"


class Race:
    def __init__(self, tools: Tools) -> None:
        self.tools = tools
        self.old = build_release(tools)

    def compare(self, old: list[object], new: list[object]) -> tuple[float, Solve]:
        """How many times faster the second is. Each command starts with a tool's name."""
        commands = [
            [folder / str(words[0]), "--quiet", *words[1:], "--json", "-"]
            for folder, words in ((self.old, old), (self.tools.bin, new))
        ]
        then, now = in_turn(commands, 8 * (self.tools.shrink == 1), self.tools.folder / "out")
        return then.seconds / now.seconds, Solve(
            now.seconds, 0, now.peak_bytes, json.loads(now.output)
        )

    def run(self, work: str, old: list[object], *more: str) -> Row:
        return Row(work, self.compare(old, [*old, *more])[0], "×")

    def solve(self, work: str, grid: Path, options: str) -> Row:
        return self.run(work, ["voxhom-solve", grid, *options.split()])


def against_release(tools: Tools, scans: list[list[str]]) -> Iterator[Row]:
    race, cell, name = Race(tools), tools.generate("spheres", 256), tools.size(256)
    yield race.solve(f"fv, FFT, {name}, contrast 10", cell, "-k 0=1 -k 1=10 --load z --precond fft")
    yield race.solve(f"fe, {name}, contrast 10", cell, "-k 0=1 -k 1=10 --load z --scheme fe")
    options = "-k 0=1 -k 1=10 --load z --scheme spectral"
    yield race.solve(f"spectral, {tools.size(160)}", tools.generate("sphere", 160), options)
    flat = tools.generate("spheres", 4000, 4000, 1, fraction=0.35)
    yield race.solve(f"One slice of {tools.edge(4000)}², pores", flat, f"-k 0=1 {PORES} --load x")
    for path, label, *more in scans:
        grid, scan, pores = tools.folder / "race.vti", Path(path).name, f"-k {label}=1 {PORES}"
        reading = [path, *shlex.split(" ".join(more))]
        yield race.run(f"{scan}: `voxhom-tiff2grid`", ["voxhom-tiff2grid", *reading, "-o", grid])
        yield race.solve(f"{scan}, one load", grid, f"{pores} --load z")
        if "berea" in scan:
            yield race.solve(f"{scan}, one load, fe", grid, f"{pores} --load z --scheme fe")
            yield race.solve(f"{scan}, three loads", grid, pores)
            whole = ["voxhom", *reading, *pores.split(), "-o", tools.folder / "out"]
            yield race.run(
                f"{scan}: `voxhom --no-uncertainty`, with fields", whole, "--no-uncertainty"
            )
