"""From an array of labels to the library's grid."""

from __future__ import annotations

from ctypes import c_int64, c_uint16, c_void_p
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi
from ._arguments import memory_beside, slabs
from ._job import Job
from ._library import call, lib
from ._result import Floats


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
            "and voxhom.segment makes them from grey values; for conductivities use k_map"
        )
    return converted


def make_grid(job: Job, voxels: NDArray[Any], edges: Floats) -> c_void_p:
    memory_beside(voxels.size, "the grid's labels")
    size = _abi.Size(*voxels.shape[::-1])
    grid = job.create(lib.voxhom_grid_create, lib.voxhom_grid_destroy, size, _abi.Vector(*edges))
    for first, count in slabs(voxels.shape):
        job.stop_if_cancelled()
        slab = _as_labels(voxels[first : first + count])
        kind = _abi.TYPES.index(slab.dtype)
        call(lib.voxhom_grid_set_slices, grid, first, count, slab.ctypes.data, kind)
    return grid


def set_grey_values(grid: c_void_p, values: Floats) -> None:
    call(lib.voxhom_grid_set_grey_values, grid, values.ctypes.data, len(values))


def set_directions(job: Job, grid: c_void_p, directions: NDArray[Any]) -> None:
    for first, count in slabs(directions.shape):
        job.stop_if_cancelled()
        slab = np.ascontiguousarray(directions[first : first + count], np.float64)
        kind = _abi.TYPES.index(slab.dtype)
        call(lib.voxhom_grid_set_directions, grid, first, count, slab.ctypes.data, kind)


def labels_present(grid: c_void_p) -> list[int]:
    labels = (c_uint16 * _abi.MAX_LABELS)()
    count = lib.voxhom_grid_labels(grid, len(labels), labels, (c_int64 * len(labels))())
    return list(labels[:count])
