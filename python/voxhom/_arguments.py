"""Checks of what the caller passes, where C could not make them: ctypes wraps integers silently."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import choices, lib


def volume(array: ArrayLike, name: str) -> NDArray[Any]:
    """A view of the array with three axes."""
    if isinstance(array, np.ma.MaskedArray) and array.mask.any():
        raise ValueError(f"{name} has masked voxels: give them a value with {name}.filled(...)")
    values = np.asarray(array)
    if values.dtype.kind not in "buif":
        raise TypeError(f"{name} must hold real numbers or booleans, not {values.dtype}")
    if values.ndim not in (2, 3) or values.size == 0:
        raise ValueError(
            f"{name} has the shape {values.shape}: it must be [z, y, x] or [y, x], and not empty"
        )
    return values if values.ndim == 3 else values[np.newaxis]


def slabs(shape: tuple[int, ...]) -> Iterator[tuple[int, int]]:
    """The first slice and the count of pieces that are quick to convert, and to interrupt."""
    step = max(1, 2**22 // (shape[1] * shape[2]))
    for first in range(0, shape[0], step):
        yield first, min(step, shape[0] - first)


def whole(value: int | None, name: str, least: int, most: int = 2**31 - 1) -> int:
    """None gives 0, which the library takes for its default."""
    if value is None:
        return 0
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if not least <= number <= most:
        raise ValueError(f"{name} is {number}: it must be from {least} to {most}")
    return number


def choice(name: str, value: str) -> int:
    names = choices(name)
    if value not in names:
        raise ValueError(f"{name} is {value!r}: it must be one of {', '.join(names)}")
    return names.index(value)


def voxel_edges(voxel_size: ArrayLike | None, slices: int) -> NDArray[np.float64]:
    edges = np.array(1.0 if voxel_size is None else voxel_size, dtype=np.float64, ndmin=1)
    if edges.shape not in ((1,), (3,)) and (edges.shape, slices) != ((2,), 1):
        raise ValueError("voxel_size must be one number, or (hx, hy, hz)")
    return np.resize(edges, 3)


def memory_beside(reserved: int, purpose: str) -> int:
    """The bytes that the library may take when the package itself will need `reserved`."""
    available: int = lib.voxhom_memory_available()
    if reserved >= available:
        raise MemoryError(
            f"{purpose} need {reserved / 1e9:.3g} GB, and {available / 1e9:.3g} GB are available: "
            "crop or bin the array. If there is more, say so in the environment, as in "
            "VOXHOM_MEMORY=64GB"
        )
    return available - reserved
