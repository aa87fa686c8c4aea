"""From the caller's mapping of conductivities to the library's phases."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _abi

VOIGT = ((0, 1, 2, 1, 0, 0), (0, 1, 2, 2, 2, 1))


def _labels(key: Any) -> range:
    if isinstance(key, range):
        labels = key
    elif isinstance(key, str) and (match := re.fullmatch(r"(\d+)(?:-(\d+))?", key)):
        labels = range(int(match[1]), int(match[2] or match[1]) + 1)
    elif isinstance(key, (int, np.integer, np.bool_)) or (
        isinstance(key, (float, np.floating)) and float(key).is_integer()
    ):
        labels = range(int(key), int(key) + 1)
    else:
        raise ValueError(f"{key!r} is not a label: give a number, a range, '90-255' or 'rest'")
    if not labels or not all(0 <= end <= 65535 for end in (labels[0], labels[-1])):
        raise ValueError(f"{key!r} must name labels from 0 to 65535")
    return labels


def _six_values(key: Any, conductivity: ArrayLike) -> list[float]:
    k = np.array(conductivity, dtype=np.float64, ndmin=1)
    if k.shape in ((1,), (3,)):
        k = np.diag(np.resize(k, 3))
    if k.shape == (3, 3):
        # A rotated tensor is symmetric only to rounding.
        if not np.allclose(
            k, k.T, rtol=0, atol=1e-12 * abs(np.nan_to_num(k)).max(), equal_nan=True
        ):
            raise ValueError(f"the conductivity of {key!r} is not symmetric")
        k = k[VOIGT]
    if k.shape != (6,):
        raise ValueError(
            f"the conductivity of {key!r} must be 1 value, 3 (xx, yy, zz), "
            "6 (xx, yy, zz, yz, xz, xy) or a 3 x 3 matrix"
        )
    return [float(value) for value in k]


def phases(conductivities: Mapping[Any, ArrayLike], present: Sequence[int]) -> Any:
    """An array of voxhom_phase. The library checks the values, and that no label is left out."""
    if not isinstance(conductivities, Mapping):
        raise TypeError("conductivities must map labels to values, as {0: 1.0, 1: 12.0} does")
    rules = [(_labels(key), key) for key in conductivities if not _is_rest(key)]
    values = {key: _six_values(key, k) for key, k in conductivities.items()}
    chosen = {}
    for label in {*present, *(labels[0] for labels, _ in rules)}:
        keys = [key for labels, key in rules if label in labels]
        if len(keys) > 1:
            raise ValueError(f"label {label} has two conductivities: {keys[0]!r} and {keys[1]!r}")
        if keys or "rest" in values:
            chosen[label] = values[keys[0] if keys else "rest"]
    table = [_abi.voxhom_phase(label, tuple(k)) for label, k in chosen.items()]
    return (_abi.voxhom_phase * len(table))(*table)


def _is_rest(key: Any) -> bool:
    return isinstance(key, str) and key == "rest"
