"""Porous scans between plates, along z: voxhom beside its peers."""

import json
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path

import peers
from process import measure
from tools import Row, Solve, Tools, time_row

# Peers that take too long on a whole scan still finish on its corner.
CORNER = 128


@dataclass(frozen=True)
class Problem:
    name: str
    grid: Path
    label: int
    convert_seconds: float = 0  # from the scan to the grid

    def solve(self, tools: Tools, tolerance: float = 1e-6, patience: float = 12) -> Solve:
        options = f"-k {self.label}=1 -k rest=0 --bc plates --load z --tol {tolerance}"
        return tools.solve(self.grid, options, patience=patience)


@dataclass(frozen=True)
class Comparison:
    problem: str
    peer: str
    kept: bool  # measured by an earlier run
    failure: str = ""
    seconds: float = 0
    bytes_a_voxel: float = 0
    error: float | None = None  # None where the peer was stopped at the time limit
    own_seconds: float = 0  # voxhom's at that error, from the scan onward


def problems_of(tools: Tools, scan: Path, label: int, options: str, number: int) -> list[Problem]:
    """The whole scan, and its corner where it is larger."""

    def convert(name: str, grid: Path, *crop: str) -> Problem:
        usage = tools.run("tiff2grid", scan, *shlex.split(options), *crop, "-o", grid)
        return Problem(name, grid, label, usage.seconds)

    whole = convert(scan.name, tools.folder / f"scan{number}.vti")
    size = json.loads(tools.run("info", whole.grid, "--json", "-").output)["size"]
    if min(size) <= CORNER or "--crop" in options or "--bin" in options:
        return [whole]
    crop = ("--crop", ",".join([f"0:{CORNER}"] * 3))
    return [
        whole,
        convert(f"{scan.name}, {CORNER}³ corner", tools.folder / f"corner{number}.vti", *crop),
    ]


def exact_with_plates_at_centres(tools: Tools, mask: Path) -> float:
    """End slices that conduct twice as well along z, and not across, put a whole voxel's
    resistance between a plate and the next slice, as a plate at their centre does."""
    grid = mask.with_suffix(".vti")
    tools.run("tiff2grid", mask, "--labels", "--voxel-size", "1um", "-o", grid)
    options = "-k 0=0 -k 1=1 -k 2=1e-9,1e-9,2 --bc plates --load z --tol 1e-10"
    solve = tools.solve(grid, options, patience=0)
    return solve.conductivity * (1 - 1 / int(solve.result["grid"]["size"][2]))


def compare(
    tools: Tools, problem: Problem, mask: Path, name: str, run: peers.Run, kept: bool
) -> Comparison:
    peer = peers.PEERS[name]
    if "failure" in run:
        return Comparison(problem.name, peer.title, kept, run["failure"])
    error = None
    if "conductivity" in run:
        if peer.plates_at_centres:
            exact = exact_with_plates_at_centres(tools, mask)
        else:
            exact = problem.solve(tools, 1e-10, patience=0).conductivity
        error = abs(run["conductivity"] / exact - 1) if exact else abs(run["conductivity"])
    own = problem.solve(tools, 1e-6 if error is None else min(max(error, 1e-10), 1e-2), patience=3)
    return Comparison(
        problem.name,
        f"{peer.title} {run['version']}",
        kept,
        seconds=run["seconds"],
        bytes_a_voxel=run["peak_bytes"] / own.voxels,
        error=error,
        own_seconds=own.seconds + problem.convert_seconds,
    )


def own_rows(tools: Tools, problem: Problem) -> list[Row]:
    solve = problem.solve(tools)
    size = " × ".join(map(str, solve.result["grid"]["size"]))
    rows = [time_row(f"{problem.name}, {size}", solve)]
    if problem.convert_seconds:
        rows.append(Row(f"{problem.name}: `voxhom-tiff2grid`", problem.convert_seconds, "s"))
    return rows


def measure_problem(
    tools: Tools, problem: Problem, field: peers.Field
) -> tuple[list[Row], list[Comparison]]:
    rows = [] if problem.name.endswith("corner") else own_rows(tools, problem)
    mask = problem.grid.with_suffix(".mask.tif")
    script = Path(__file__).with_name("mask.py")
    key = measure([sys.executable, script, problem.grid, problem.label, mask]).output.strip()
    comparisons = [
        compare(tools, problem, mask, name, run, kept=name not in field.names)
        for name, run in field.runs_on(mask, key, ["taufactor", "porespy", "openimpala"]).items()
    ]
    mask.unlink()
    return rows, comparisons


def measure_scans(
    tools: Tools, scans: list[list[str]], field: peers.Field
) -> tuple[list[Row], list[Comparison]]:
    """Each scan is its path, the label that conducts, and perhaps options for voxhom-tiff2grid."""
    problems = [
        problem
        for number, (path, label, *options) in enumerate(scans)
        for problem in problems_of(tools, Path(path), int(label), " ".join(options), number)
    ] or [Problem("random spheres", tools.generate("spheres", CORNER, fraction=0.5), 1)]
    measured = [measure_problem(tools, problem, field) for problem in problems]
    return (
        [row for rows, _ in measured for row in rows],
        [comparison for _, comparisons in measured for comparison in comparisons],
    )
