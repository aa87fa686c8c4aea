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
from ._grid import labels_present, make_grid
from ._job import Job
from ._library import attempt, call, check, lib, listed
from ._materials import make_materials
from ._result import NotConvergedError, Result, ResultWarning, copy_result, copy_uncertainty
from ._segment import Segmentation, segmenter_of

MATERIAL_KEYWORDS = ("conductivities",)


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
        max_iterations=whole(given["max_iterations"], "max_iterations", 1, 2**63 - 1),
        outside_label=whole(given["outside"], "outside", 0, 65535),
        has_outside=given["outside"] is not None,
        bounds=given["bounds"],
        keep_fields=given["fields"],
    )


class Problem:
    """Made on the caller's thread from all arguments of `solve`; its methods are the job's work."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.given = dict(given)
        labels, edges = given["labels"], given["voxel_size"]
        self.segmentation = labels if isinstance(labels, Segmentation) else None
        if self.segmentation:
            labels, edges = labels.labels, labels.voxel_size if edges is None else edges
        self.voxels, self.shape = volume(labels, "labels"), np.shape(labels)
        self.edges = voxel_edges(edges, len(self.voxels))
        self.options = _options(given)
        self.options.trust_box = self.segmentation is not None
        self.solver = c_void_p()

    def plan(self, job: Job, report: Callable[..., bool]) -> None:
        """`report` gets the members of a Progress."""

        def relay(pointer: Any, _context: object) -> bool:
            at = pointer.contents
            return report(at.solve, at.solves, at.iteration, at.error_estimate, at.fraction)

        grid = make_grid(job, self.voxels, self.edges)
        rules = {keyword: self.given[keyword] for keyword in MATERIAL_KEYWORDS}
        materials = make_materials(job, rules, labels_present(grid))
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
