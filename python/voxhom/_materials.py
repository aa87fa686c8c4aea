"""Hands the caller's materials to the library, which holds their grammar and checks them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from ctypes import c_double, c_void_p
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._job import Job
from ._library import call, lib

Rules = Mapping[Any, ArrayLike] | str
Map = Mapping[float, float] | ArrayLike | str | os.PathLike[str]
Labels = int | str | Iterable[int | range]

RULE_KEYWORDS = ("conductivities", "fibre", "interface", "porosity", "elastic", "expansion")

# Where each entry of a symmetric matrix stands in a rule, by the matrix's order.
ENTRIES: dict[int, Any] = {3: ((0, 1, 2, 1, 0, 0), (0, 1, 2, 2, 2, 1)), 6: np.triu_indices(6)}


def _labels(key: Any, present: Sequence[int]) -> list[str]:
    if isinstance(key, tuple):
        return [":".join(pair) for pair in product(*(_labels(side, present) for side in key))]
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


def _add_pores(materials: c_void_p, given: Any, present: Sequence[int]) -> None:
    if isinstance(given, Mapping) or isinstance(given, np.ndarray) and given.ndim > 1:
        raise TypeError("flow must name the labels of the pores, as 0 or [0, 2] does")
    keys = given if isinstance(given, Iterable) and not isinstance(given, (str, range)) else [given]
    text = ",".join(labels for key in keys for labels in _labels(key, present))
    call(lib.voxhom_materials_parse, materials, b"flow", text.encode())


def _read(materials: c_void_p, kind: str, path: str | os.PathLike[str]) -> None:
    table = Path(path).read_bytes()
    try:
        call(lib.voxhom_materials_read, materials, kind.encode(), table, len(table))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _add_map(materials: c_void_p, keyword: str, given: Any) -> None:
    kind = keyword.replace("_", "-")
    if isinstance(given, str) and (given == "values" or "=" in given):
        call(lib.voxhom_materials_parse, materials, kind.encode(), given.encode())
    elif isinstance(given, (str, os.PathLike)):
        _read(materials, kind, given)
    else:
        points = np.array(list(given.items()) if isinstance(given, Mapping) else given, np.float64)
        if points.ndim != 2 or points.shape[1] != 2:
            raise ValueError(
                f"{keyword} must map grey values to numbers, as {{90: 1, 200: 0}} does"
            )
        array = (c_double * points.size)(*points.flat)
        call(lib.voxhom_materials_add, materials, kind.encode(), None, array, len(array))


def make_materials(job: Job, given: Mapping[str, Any], present: Sequence[int]) -> c_void_p:
    """`given` has the arguments of `solve`."""
    materials = job.create(lib.voxhom_materials_create, lib.voxhom_materials_destroy, job.spelling)
    if given["property"] is not None:
        call(lib.voxhom_materials_choose, materials, given["property"].encode())
    for keyword in RULE_KEYWORDS:
        if given[keyword] is not None:
            _add(materials, keyword, given[keyword], present)
    if given["flow"] is not None:
        _add_pores(materials, given["flow"], present)
    for keyword in ("k_map", "porosity_map"):
        if given[keyword] is not None:
            _add_map(materials, keyword, given[keyword])
    if given["materials"] is not None:
        _read(materials, "materials", given["materials"])
    return materials
