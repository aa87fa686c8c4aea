"""The arguments of `solve`, taken through the library."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from ctypes import POINTER, byref, c_uint, c_void_p, cast, sizeof
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._arguments import choice, memory_beside, slabs, volume, voxel_edges, whole
from ._grid import labels_present, make_grid, set_directions, set_grey_values
from ._job import Job
from ._library import attempt, call, check, lib, listed
from ._materials import make_materials
from ._result import NotConvergedError, Result, ResultWarning, copy_result, copy_uncertainty
from ._segment import Segmentation, grey_grid, segmenter_of

METRES = {None: 0, "m": 1, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "\u00b5m": 1e-6, "nm": 1e-9}


def _prescribed(name: str, given: ArrayLike | None, length: int) -> tuple[float, ...]:
    if given is None:
        return (0,) * length
    values = np.asarray(given, dtype=np.float64)
    if values.shape != (length,) or not values.any():
        raise ValueError(f"{name} must be {length} numbers, not all 0")
    return tuple(values)


def _options(given: Mapping[str, Any]) -> _abi.voxhom_options:
    if given["tol"] == 0:
        raise ValueError("tol is 0; give a relative error above 0 and below 1, such as 1e-6")
    return _abi.voxhom_options(
        struct_size=sizeof(_abi.voxhom_options),
        tolerance=given["tol"] or 0,
        omega=given["omega"],
        boundary=choice("bc", given["bc"]),
        sides=choice("sides", given["sides"]),
        scheme=choice("scheme", given["scheme"]),
        method=choice("method", given["method"]),
        preconditioner=choice("precond", given["precond"]),
        stop=choice("stop", given["stop"]),
        threads=whole(given["threads"], "threads", 1),
        e0=_prescribed("e0", given["e0"], 3),
        strain=_prescribed("strain", given["strain"], 6),
        drop=_prescribed("drop", given["drop"], 3),
        max_iterations=whole(given["max_iterations"], "max_iterations", 1, 2**63 - 1),
        outside_label=whole(given["outside"], "outside", 0, 65535),
        has_outside=given["outside"] is not None,
        bounds=given["bounds"],
        keep_fields=given["fields"],
        interface_area=choice("interface_area", given["interface_area"]),
    )


def _metres(given: Mapping[str, Any], has_size: bool) -> float:
    unit = given["length_unit"]
    if unit not in METRES:
        raise ValueError(f"length_unit is {unit!r}: it must be one of m, cm, mm, um, nm")
    if unit and not has_size:
        raise ValueError("length_unit is the unit of voxel_size: give that too")
    return METRES[unit]


def _directions(given: ArrayLike | None, shape: tuple[int, ...]) -> NDArray[Any] | None:
    if given is None:
        return None
    if np.shape(given) != (*shape, 3):
        raise ValueError(
            f"directions has the shape {np.shape(given)}: it must be {(*shape, 3)}, with x, y "
            "and z for each voxel"
        )
    return np.asarray(given).reshape(-1, *shape[-2:], 3)


class Problem:
    """Made on the caller's thread from all arguments of `solve`; its methods are the job's work."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.given = dict(given)
        labels, edges = given["labels"], given["voxel_size"]
        if labels is None:
            if np.ndim(given["conductivities"]) == 0:
                raise TypeError("give the labels, or an array of conductivities in their place")
            labels = given["conductivities"]
            self.given.update(conductivities=None, k_map="values")
        self.segmentation = labels if isinstance(labels, Segmentation) else None
        if self.segmentation:
            labels, edges = labels.labels, labels.voxel_size if edges is None else edges
        self.voxels, self.shape = volume(labels, "labels"), np.shape(labels)
        self.edges = voxel_edges(edges, len(self.voxels))
        self.metres = _metres(given, edges is not None)
        self.directions = _directions(given["directions"], self.shape)
        self.options = _options(given)
        self.options.trust_box = self.segmentation is not None
        self.solver = c_void_p()
        self.warnings: tuple[str, ...] = ()

    def _make_grid(self, job: Job) -> c_void_p:
        is_grey = not self.segmentation and self.given["k_map"] is not None
        if is_grey and not np.can_cast(self.voxels.dtype, np.uint16):
            grid, self.warnings = grey_grid(job, self.voxels, self.edges)
            self.options.trust_box = True
        else:
            grid = make_grid(job, self.voxels, self.edges)
        if self.segmentation and self.segmentation.grey_values is not None:
            set_grey_values(grid, self.segmentation.grey_values)
        if self.directions is not None:
            set_directions(job, grid, self.directions)
        call(lib.voxhom_grid_set_length_unit, grid, self.metres)
        return grid

    def plan(self, job: Job, report: Callable[..., bool]) -> None:
        """`report` gets the members of a Progress."""

        def relay(pointer: Any, _context: object) -> bool:
            at = pointer.contents
            return report(at.solve, at.solves, at.iteration, at.error_estimate, at.fraction)

        grid = self._make_grid(job)
        materials = make_materials(job, self.given, labels_present(grid))
        if (load := self.given["load"]) is not None:
            loads, names = c_uint(), load if isinstance(load, str) else ",".join(map(str, load))
            call(lib.voxhom_materials_loads, materials, names.encode(), byref(loads))
            self.options.loads = loads.value
        self.options.progress = _abi.ProgressCallback(relay)
        self.options.spelling = job.spelling
        self.options.memory_limit = memory_beside(0, "the solver's arrays")
        problem = (grid, materials, byref(self.options))
        self.solver = job.create(lib.voxhom_solver_create_with, lib.voxhom_solver_destroy, *problem)

    def run(self, job: Job) -> tuple[Result, str | None]:
        """Gives the result, and the library's message where that is not converged."""
        raw = lib.voxhom_solver_result(self.solver).contents
        fields = listed(raw.fields, raw.field_count if self.options.keep_fields else 0)
        kind = max((field.type for field in fields), default=0)
        if fields:
            values = sum(field.components for field in fields) * self.voxels.size
            need = raw.memory_estimate + values * _abi.TYPES[kind].itemsize
            memory_beside(need, "the solver and the fields")
        status, message = attempt(lib.voxhom_solver_run, self.solver)
        if status != _abi.NOT_CONVERGED:
            check(status, message)
        result = copy_result(raw, self.voxels.shape[::-1], self.edges)
        result = replace(result, warnings=self.warnings + result.warnings)
        for index, field in enumerate(fields):
            result.fields[field.name.decode()] = self._read(job, index, field.components, kind)
        if status == _abi.NOT_CONVERGED:
            return result, message
        return self._with_uncertainty(job, result) if self.given["uncertainty"] else result, None

    def _with_uncertainty(self, job: Job, result: Result) -> Result:
        options = _abi.voxhom_uncertainty_options(sizeof(_abi.voxhom_uncertainty_options))
        job.stop_reporting()
        options.progress = job.step_callback()
        try:
            options.segmenter = self.segmentation and segmenter_of(job, self.segmentation)
            calls = (lib.voxhom_uncertainty_create, lib.voxhom_uncertainty_destroy)
            handle = job.create(*calls, self.solver, byref(options))
        except MemoryError as error:
            warning = f"the result comes without its uncertainty: {error}"
            return replace(result, warnings=(*result.warnings, warning))
        raw = cast(handle, POINTER(_abi.voxhom_uncertainty)).contents
        solved = lib.voxhom_solver_result(self.solver).contents
        return replace(result, uncertainty=copy_uncertainty(raw, solved))

    def _read(self, job: Job, field: int, components: int, kind: int) -> NDArray[Any]:
        last_axis = (components,) if components > 1 else ()
        values = np.empty(self.voxels.shape + last_axis, _abi.TYPES[kind])
        for first, count in slabs(self.voxels.shape):
            job.stop_if_cancelled()
            piece = (first, count, values[first].ctypes.data, kind)
            call(lib.voxhom_solver_read_field, self.solver, field, *piece)
        return values.reshape(self.shape + last_axis)


def deliver(result: Result, shortfall: str | None) -> None:
    """Raises the result's warnings, and its failure to converge, in the user's code."""
    for text in result.warnings:
        warnings.warn(text, ResultWarning, stacklevel=3)
    if shortfall is not None:
        error = NotConvergedError(shortfall)
        error.result = result
        raise error
