"""From an array of labels to its tensor and fields."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping
from ctypes import byref, c_int64, c_uint16, c_void_p, sizeof
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._abi import lib
from ._arguments import choice, memory_beside, slabs, volume, voxel_edges, whole
from ._job import Job
from ._phases import phases
from ._result import Floats, NotConvergedError, Result, ResultWarning, copy_result


@dataclass(frozen=True)
class Progress:
    """Where a run stands: `solve` counts from 0, and `fraction` is of the whole run."""

    solve: int
    solves: int
    iteration: int
    error_estimate: float
    fraction: float


def solve(
    labels: ArrayLike,
    conductivities: Mapping[Any, ArrayLike],
    *,
    bc: Literal["periodic", "plates"] = "periodic",
    sides: Literal["sealed", "periodic"] = "sealed",
    voxel_size: ArrayLike | None = None,
    load: Iterable[str] | None = None,
    e0: ArrayLike | None = None,
    scheme: Literal["auto", "fv", "fe", "spectral"] = "auto",
    method: Literal["cg", "basic", "cg-ls", "bicg"] = "cg",
    omega: float = 0.5,
    precond: Literal["auto", "fft", "multigrid"] = "auto",
    tol: float = 1e-6,
    stop: Literal["tensor", "residual"] = "tensor",
    max_iterations: int | None = None,
    bounds: bool = False,
    outside: int | None = None,
    fields: bool = False,
    threads: int | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Computes the effective conductivity tensor of an array of labels, [z, y, x] or [y, x].

    `conductivities` maps a label, a range of labels or "rest" to one value, (xx, yy, zz),
    (xx, yy, zz, yz, xz, xy) or a 3 x 3 matrix; 0 insulates. `voxel_size` is one number or
    (hx, hy, hz). `load` names the axes to solve, as "z" or "xy". `fields` keeps e, j and the
    potential of each load. `progress` is called on this thread after each step, and an exception
    from it ends the solve. The other keywords are the options of voxhom-solve.

    Raises ValueError or TypeError for bad input, MemoryError before memory runs out, and
    NotConvergedError where the tolerance is not met.
    """
    voxels, shape = volume(labels, "labels"), np.shape(labels)
    edges = voxel_edges(voxel_size, len(voxels))
    options = _abi.voxhom_options(
        struct_size=sizeof(_abi.voxhom_options),
        tolerance=tol,
        omega=omega,
        boundary=choice("bc", bc),
        sides=choice("sides", sides),
        scheme=choice("scheme", scheme),
        method=choice("method", method),
        preconditioner=choice("precond", precond),
        stop=choice("stop", stop),
        loads=_load_bits(load),
        threads=whole(threads, "threads", 1),
        e0=_prescribed_field(e0, load),
        max_iterations=whole(max_iterations, "max_iterations", 1, 2**63 - 1),
        outside_label=whole(outside, "outside", 0, 65535),
        has_outside=outside is not None,
        bounds=bounds,
        keep_fields=fields,
    )
    job = Job(progress)
    result, shortfall = job.run(lambda: _work(job, voxels, shape, edges, conductivities, options))
    for text in result.warnings:
        warnings.warn(text, ResultWarning, stacklevel=2)
    if shortfall is not None:
        error = NotConvergedError(shortfall)
        error.result = result
        raise error
    return result


def _load_bits(load: Iterable[str] | None) -> int:
    if load is None:
        return 0
    axes = set(load) - {",", " "}
    if not axes or not axes <= set("xyz"):
        raise ValueError(f"load is {load!r}: name the axes, as in 'z' or 'xy'")
    return sum(1 << "xyz".index(axis) for axis in axes)


def _prescribed_field(e0: ArrayLike | None, load: object) -> tuple[float, ...]:
    if e0 is None:
        return (0, 0, 0)
    if load is not None:
        raise ValueError("e0 takes the place of load: give one of them")
    field = np.asarray(e0, dtype=np.float64)
    if field.shape != (3,) or not field.any():
        raise ValueError("e0 must be (ex, ey, ez), not all 0")
    return tuple(field)


def _as_labels(slab: NDArray[Any]) -> NDArray[Any]:
    """A contiguous array of a type that the grid takes."""
    if np.can_cast(slab.dtype, np.uint16):
        return np.ascontiguousarray(slab, np.uint8 if slab.itemsize == 1 else np.uint16)
    with np.errstate(invalid="ignore"):
        converted = np.ascontiguousarray(slab, np.uint16)
    changed = converted != slab
    if changed.any():
        raise ValueError(
            f"labels holds {slab[changed][0]}: labels are whole numbers from 0 to 65535, "
            "and voxhom.segment makes them from grey values"
        )
    return converted


def _make_grid(job: Job, voxels: NDArray[Any], edges: Floats) -> c_void_p:
    memory_beside(voxels.size, "the grid's labels")
    size = _abi.Size(*voxels.shape[::-1])
    grid = job.create(lib.voxhom_grid_create, lib.voxhom_grid_destroy, size, _abi.Vector(*edges))
    for first, count in slabs(voxels.shape):
        job.stop_if_cancelled()
        slab = _as_labels(voxels[first : first + count])
        kind = _abi.TYPES.index(slab.dtype)
        _abi.call(lib.voxhom_grid_set_slices, grid, first, count, slab.ctypes.data, kind)
    return grid


def _labels_present(grid: c_void_p) -> list[int]:
    labels = (c_uint16 * _abi.MAX_PHASES)()
    count = lib.voxhom_grid_census(grid, labels, (c_int64 * _abi.MAX_PHASES)())
    return list(labels)[:count]


def _field_type(plan: Result) -> np.dtype[Any]:
    """Floats, unless the units in use would take some field beyond their range."""
    factors = [1, *plan.grid.voxel_size, *(k for p in plan.grid.phases for k in p.conductivity[:3])]
    orders = np.multiply(factors, abs(plan.loads[0].e0).max())
    return np.dtype(np.float32 if all(1e-28 < x < 1e28 for x in orders if x > 0) else np.float64)


def _read_fields(
    job: Job, solver: c_void_p, size: tuple[int, ...], shape: tuple[int, ...], dtype: np.dtype[Any]
) -> dict[str, NDArray[np.floating[Any]]]:
    raw = lib.voxhom_solver_result(solver).contents
    fields = {}
    for load in range(raw.load_count):
        axis = raw.loads[load].contents.axis
        for field, name in enumerate(_abi.FIELDS):
            components = () if name == "potential" else (3,)
            values = np.empty(size + components, dtype)
            for first, count in slabs(size):
                job.stop_if_cancelled()
                piece = (first, count, values[first].ctypes.data, _abi.TYPES.index(dtype))
                _abi.call(lib.voxhom_solver_field, solver, load, field, *piece)
            suffix = "" if axis < 0 else f"_load_{'xyz'[axis]}"
            fields[name + suffix] = values.reshape(shape + components)
    return fields


def _work(
    job: Job,
    voxels: NDArray[Any],
    shape: tuple[int, ...],
    edges: Floats,
    conductivities: Mapping[Any, ArrayLike],
    options: _abi.voxhom_options,
) -> tuple[Result, str | None]:
    """Gives the result, and the library's message where that is not converged."""

    def report(pointer: Any, _context: object) -> bool:
        at = pointer.contents
        return job.report(
            Progress(at.solve, at.solves, at.iteration, at.error_estimate, at.fraction)
        )

    grid = _make_grid(job, voxels, edges)
    table = phases(conductivities, _labels_present(grid))
    options.progress = _abi.ProgressCallback(report)
    options.memory_limit = memory_beside(0, "the solver's arrays")
    problem = (grid, table, len(table), byref(options))
    solver = job.create(lib.voxhom_solver_create, lib.voxhom_solver_destroy, *problem)
    raw = lib.voxhom_solver_result(solver).contents
    dtype = _field_type(copy_result(raw, voxels.shape[::-1], edges))
    if options.keep_fields:
        field_bytes = raw.load_count * 7 * dtype.itemsize * voxels.size
        memory_beside(raw.memory_estimate + field_bytes, "the solver and the fields")

    status, message = _abi.attempt(lib.voxhom_solver_run, solver)
    if status != _abi.NOT_CONVERGED:
        _abi.check(status, message)
    result = copy_result(raw, voxels.shape[::-1], edges)
    if options.keep_fields:
        result.fields.update(_read_fields(job, solver, voxels.shape, shape, dtype))
    return result, message if status == _abi.NOT_CONVERGED else None
