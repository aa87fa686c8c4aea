"""What a solve gives: the values of voxhom-solve's JSON, copied out of the library."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Phase:
    """A label that is present. Its conductivity is xx, yy, zz, yz, xz, xy."""

    label: int
    voxels: int
    fraction: float
    conductivity: Floats


@dataclass(frozen=True, eq=False)
class Grid:
    """What was solved. The size is (nx, ny, nz): the array's shape, reversed."""

    size: tuple[int, ...]
    voxel_size: Floats
    phases: tuple[Phase, ...]


@dataclass(frozen=True, eq=False)
class Interval:
    """Bounds on Kxx, Kyy and Kzz, or (Hashin-Shtrikman) on the one K of an isotropic medium."""

    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Load:
    """One solve. The history holds the error estimate after each step."""

    e0: Floats
    mean_j: Floats
    iterations: int
    converged: bool
    error_estimate: float
    history: Floats = field(repr=False)
    seconds: float


@dataclass(frozen=True, eq=False)
class Result:
    """Axes are in x, y, z order, and NaN stands for what was not computed.

    `settings` holds keywords of `solve`, with each "auto" resolved. `fields` is empty unless they
    were asked for; its arrays have the labels' shape, and e and j a last axis of x, y, z.
    """

    tensor: Floats
    principal_values: Floats
    principal_axes: Floats
    wiener: Interval
    hashin_shtrikman: Interval
    bounds: Interval
    porosity: float
    tortuosity: Floats
    formation_factor: Floats
    connected_fraction: Floats
    converged: bool
    loads: tuple[Load, ...]
    warnings: tuple[str, ...]
    grid: Grid
    settings: dict[str, Any]
    fields: dict[str, NDArray[np.floating[Any]]] = field(default_factory=dict, repr=False)
    version: str = _abi.VERSION
    format_version: int = 1


class ResultWarning(UserWarning):
    """The result may not mean what it seems to."""


class NotConvergedError(RuntimeError):
    """The solve ended short of its tolerance. `result` holds what it reached."""

    result: Result


def _settings(options: _abi.voxhom_options) -> dict[str, Any]:
    members = {"bc": "boundary", "precond": "preconditioner"}
    prescribed = any(options.e0)
    axes = "".join(name for axis, name in enumerate("xyz") if options.loads >> axis & 1)
    return {
        **{
            key: names[getattr(options, members.get(key, key))]
            for key, names in _abi.CHOICES.items()
        },
        "load": None if prescribed else axes,
        "e0": tuple(options.e0) if prescribed else None,
        "omega": options.omega,
        "tol": options.tolerance,
        "max_iterations": options.max_iterations,
        "bounds": options.bounds,
        "outside": options.outside_label if options.has_outside else None,
        "threads": options.threads,
    }


def _load(load: _abi.voxhom_load_result) -> Load:
    return Load(
        e0=np.array(load.e0),
        mean_j=np.array(load.mean_j),
        iterations=load.iterations,
        converged=load.converged,
        error_estimate=load.error_estimate,
        history=np.array(load.history[: load.iterations], dtype=np.float64),
        seconds=load.seconds,
    )


def copy_result(raw: _abi.voxhom_result, size: tuple[int, ...], voxel_size: Floats) -> Result:
    def copy(member: str) -> Floats:
        return np.array(getattr(raw, member), dtype=np.float64)

    def interval(name: str) -> Interval:
        return Interval(copy(f"{name}_lower"), copy(f"{name}_upper"))

    present = (pointer.contents for pointer in raw.phases[: raw.phase_count])
    phases = tuple(Phase(p.label, p.voxels, p.fraction, np.array(p.conductivity)) for p in present)
    loads = tuple(_load(pointer.contents) for pointer in raw.loads[: raw.load_count])
    return Result(
        tensor=copy("tensor"),
        principal_values=copy("principal_values"),
        principal_axes=copy("principal_axes"),
        wiener=interval("wiener"),
        hashin_shtrikman=interval("hashin_shtrikman"),
        bounds=interval("bounds"),
        porosity=raw.porosity,
        tortuosity=copy("tortuosity"),
        formation_factor=copy("formation_factor"),
        connected_fraction=copy("connected_fraction"),
        converged=all(load.converged for load in loads),
        loads=loads,
        warnings=tuple(text.decode(errors="replace") for text in raw.warnings[: raw.warning_count]),
        grid=Grid(size, voxel_size, phases),
        settings=_settings(raw.settings.contents),
    )
