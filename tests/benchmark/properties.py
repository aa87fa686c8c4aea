"""Stiffness and permeability: against a conduction solve of release 1.0.0, and beside peers."""

import math
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path

import peers
from process import measure
from release import Race
from tools import Row, Solve, Tools

COMPOSITE = "--elastic {}=1,0.3 --elastic rest=10,0.3"
POROUS = "--elastic {}=0 --elastic rest=1,0.3 --bc plates --load zz"


def row(work: str, solve: Solve, more: str = "") -> Row:
    return Row(work, solve.seconds, "s", solve.summary + more)


def of_scan(race: Race, path: str, label: str, options: list[str]) -> Iterator[Row]:
    tools, name, grid = race.tools, Path(path).name, race.tools.folder / "properties.vti"
    tools.run("tiff2grid", path, *options, "-o", grid)

    def against(work: str, old: str, new: str, yardstick: str) -> Row:
        speed, solve = race.compare(*(["voxhom-solve", grid, *o.split()] for o in (old, new)))
        return row(f"{name}: {work}", solve, f"; {1 / speed:.3g} times release 1.0.0's {yardstick}")

    pores, flow = (
        f"-k {label}=1 -k rest=0 --bc plates --load z",
        f"--flow {label} --bc plates --load z",
    )
    if "electrode" in name:
        solids, fe = (
            COMPOSITE.format(label) + " --tol 1e-6",
            f"-k {label}=1 -k rest=10 --scheme fe --load z",
        )
        yield against("stiffness, E = 1 and 10, periodic, 1e-6", fe, f"{solids} --load zz", "fe")
        yield row(f"{name}: the same, six loads", tools.repeat(grid, solids, (), 0))
    if "berea" in name:
        yield against("stiffness, empty pores", pores, POROUS.format(label), "tortuosity")
        yield against("permeability", pores, flow, "tortuosity")
        tools.run("tiff2grid", path, "--crop", "0:200,0:200,0:200", "-o", grid)
        yield row(f"{name}: permeability of its 200³ corner", tools.repeat(grid, flow, (), 0))


def beside_peer(
    tools: Tools, field: peers.Field, name: str, grid: Path, soft: int, options: str
) -> Row:
    """Label 0 has the modulus `soft`, and label 1 ten."""
    moduli, title = tools.folder / "moduli.npy", peers.PEERS[name].title
    key = measure([sys.executable, Path(__file__).with_name("mask.py"), grid, soft, moduli]).output
    run = field.runs_on(moduli, f"{key.strip()} {soft}", [name]).get(name)
    work = f"{title}, {tools.size(128)}, {'spheres, periodic' if soft else 'felt, compression'}"
    if not run or "failure" in run:
        return Row(work, math.nan, "", run["failure"] if run else "add --peers")
    own = tools.solve(grid, f"--elastic 0={soft},0.3 --elastic 1=10,0.3 --load zz {options}")
    value = own.result["loads"][0]["mean_stress"][2]
    found = f"{run['stiffness']:.6g} against {value:.6g}" if "stiffness" in run else "stopped"
    note = (
        f"version {run['version']}: {run['seconds'] / own.seconds:.3g} times voxhom's time; {found}"
    )
    return Row(
        work, run["seconds"], "s", note + "; from an earlier run" * (name not in field.names)
    )


def measure_properties(tools: Tools, scans: list[list[str]], field: peers.Field) -> Iterator[Row]:
    race = Race(tools)
    for path, label, *more in scans:
        yield from of_scan(race, path, label, shlex.split(" ".join(more)))
    felt = tools.generate("fibres", 256, fraction=0.15, radius=4)
    yield row(
        f"Felt of 15 %, radius 4, {tools.size(256)}: stiffness",
        tools.repeat(felt, POROUS.format(0), (), 0),
    )
    yield beside_peer(tools, field, "mugrid", tools.generate("spheres", 128), 1, "--tol 1e-6")
    felt = tools.generate("fibres", 128, fraction=0.15, radius=4)
    yield beside_peer(tools, field, "parosol-py", felt, 0, "--bc plates --sides free")
