"""voxhom's executables, run as a user would, and the rows that their measurements make."""

import json
import math
import statistics
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from process import Usage, measure

REPEATS = 5


@dataclass(frozen=True)
class Solve:
    """Medians over the repeats, and the last result."""

    seconds: float
    load_seconds: float
    peak_bytes: int
    result: dict[str, Any]

    @property
    def voxels(self) -> int:
        return int(math.prod(self.result["grid"]["size"]))

    @property
    def steps(self) -> int:
        return sum(load["iterations"] for load in self.result["loads"])

    @property
    def conductivity(self) -> float:
        """Along the last axis that was solved."""
        diagonal = [self.result["tensor"][i][i] for i in range(3)]
        return float([k for k in diagonal if k is not None][-1])

    @property
    def preconditioner(self) -> str:
        return str(self.result["settings"]["precond"])

    @property
    def summary(self) -> str:
        memory = self.peak_bytes / self.voxels
        return f"{self.preconditioner}, {self.steps} iterations, {memory:.1f} B/voxel"


@dataclass(frozen=True)
class Row:
    work: str
    value: float
    unit: str
    note: str = ""
    conductivity: float | None = None


@dataclass
class Tools:
    bin: Path
    folder: Path
    shrink: int = 1  # divides every edge, to try the benchmark itself
    made: dict[tuple[object, ...], Path] = field(default_factory=dict)
    solved: dict[tuple[object, ...], Solve] = field(default_factory=dict)

    def edge(self, full: int) -> int:
        return min(full, max(full // self.shrink, 8))

    def size(self, *edges: int) -> str:
        """As the tables name a grid."""
        scaled = [str(self.edge(edge)) for edge in edges]
        return scaled[0] + "³" if len(scaled) == 1 else " × ".join(scaled)

    def run(self, tool: str, *arguments: object, accept: tuple[int, ...] = (0,)) -> Usage:
        return measure([self.bin / f"voxhom-{tool}", "--quiet", *arguments], accept=accept)

    def generate(self, shape: str, *edges: int, fraction: float = 0.3, radius: int = 0) -> Path:
        """Random spheres keep their size in voxels, so a larger grid is more of one material."""
        key = (shape, edges, fraction, radius)
        if key not in self.made:
            size = "x".join(str(self.edge(edge)) for edge in edges)
            bodies = ["--radius", max((radius or 12) / self.shrink, 2)] * (
                shape == "spheres" or radius > 0
            )
            path = self.made[key] = self.folder / f"{shape}-{size}-{fraction}-{radius}.vti"
            self.run("generate", shape, "--size", size, "--fraction", fraction, *bodies, "-o", path)
        return self.made[key]

    def solve(self, grid: Path, options: str, *more: object, patience: float = 5) -> Solve:
        """Measures a command once, so that it has one figure in all tables."""
        key = (grid, options, *more)
        if key not in self.solved:
            self.solved[key] = self.repeat(grid, options, more, patience)
        return self.solved[key]

    def repeat(self, grid: Path, options: str, more: tuple[object, ...], patience: float) -> Solve:
        """Until `patience` seconds are spent, and at least once."""
        runs: list[Usage] = []
        accept = (0, 3) if "--max-iterations" in options else (0,)
        repeats = REPEATS if self.shrink == 1 else 1
        while not runs or (len(runs) < repeats and sum(run.seconds for run in runs) < patience):
            runs.append(
                self.run("solve", grid, *options.split(), *more, "--json", "-", accept=accept)
            )
        results = [json.loads(run.output) for run in runs]
        return Solve(
            statistics.median(run.seconds for run in runs),
            statistics.median(result["loads"][0]["seconds"] for result in results),
            max(run.peak_bytes for run in runs),
            results[-1],
        )


def time_row(work: str, solve: Solve) -> Row:
    return Row(work, solve.seconds, "s", solve.summary, conductivity=solve.conductivity)
