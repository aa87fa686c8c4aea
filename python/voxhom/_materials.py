"""Hands the caller's materials to the library, which holds their grammar and checks them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from ctypes import c_double, c_void_p
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._job import Job
from ._library import call, lib

Rules = Mapping[Any, ArrayLike] | str

# Where each entry of a symmetric matrix stands in a rule, by the matrix's order.
ENTRIES = {3: ((0, 1, 2, 1, 0, 0), (0, 1, 2, 2, 2, 1))}


def _labels(key: Any, present: Sequence[int]) -> list[str]:
    if isinstance(key, range) and key and abs(key.step) == 1:
        return [f"{min(key[0], key[-1])}-{max(key[0], key[-1])}"]
    if isinstance(key, range) and key:
        return [str(label) for label in present if label in key] or [str(key[0])]
    if isinstance(key, (bool, np.bool_)) or (
        isinstance(key, (float, np.floating)) and float(key).is_integer()
    ):
        return [str(int(key))]
    return [str(key)]


def _numbers(keyword: str, key: Any, given: ArrayLike) -> NDArray[np.float64]:
    values = np.array(given, dtype=np.float64, ndmin=1)
    if values.ndim == 1:
        return values
    if values.shape != (len(values),) * 2 or len(values) not in ENTRIES:
        raise ValueError(
            f"{keyword}[{key!r}] has the shape {values.shape}: give a list or a matrix"
        )
    # A rotated tensor is symmetric only to rounding.
    rounding = 1e-12 * abs(np.nan_to_num(values)).max()
    if not np.allclose(values, values.T, rtol=0, atol=rounding, equal_nan=True):
        raise ValueError(f"{keyword}[{key!r}] is not symmetric")
    return np.array(values[ENTRIES[len(values)]])


def _add(materials: c_void_p, keyword: str, rules: Rules, present: Sequence[int]) -> None:
    kind = keyword.replace("conductivities", "conductivity").replace("_", "-").encode()
    if isinstance(rules, str):
        call(lib.voxhom_materials_parse, materials, kind, rules.encode())
        return
    if not isinstance(rules, Mapping):
        raise TypeError(f"{keyword} must map labels to values, as {{0: 1.0, 1: 12.0}} does")
    for key, given in rules.items():
        values = _numbers(keyword, key, given)
        array = (c_double * len(values))(*values)
        for labels in _labels(key, present):
            call(lib.voxhom_materials_add, materials, kind, labels.encode(), array, len(array))


def make_materials(job: Job, given: Mapping[str, Rules | None], present: Sequence[int]) -> c_void_p:
    """`given` has the keywords of `solve` that describe materials."""
    materials = job.create(lib.voxhom_materials_create, lib.voxhom_materials_destroy, job.spelling)
    for keyword, rules in given.items():
        if rules is not None:
            _add(materials, keyword, rules, present)
    return materials
