"""Loads the C library, and turns its failures into exceptions."""

from __future__ import annotations

import ctypes
import sys
from contextvars import ContextVar
from ctypes import POINTER, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint64, c_void_p
from itertools import takewhile
from pathlib import Path
from typing import Any

from . import _abi

# How messages name an option. A front end over this package may set its own.
spelling: ContextVar[int] = ContextVar("spelling", default=_abi.SPELL_PYTHON)


def _load() -> ctypes.CDLL:
    suffix = ".dll" if sys.platform == "win32" else ".so"  # CMake's for a module, on macOS too
    library = ctypes.CDLL(str(Path(__file__).with_name(f"libvoxhom_python{suffix}")))
    status, pointer, slices = c_int, c_void_p, (c_int64, c_int64, c_void_p)
    signatures: dict[str, tuple[Any, ...]] = {
        "version": (c_char_p,),
        "choices": (POINTER(c_char_p), c_char_p),
        "memory_available": (c_uint64,),
        "grid_create": (status, pointer, pointer, pointer, pointer),
        "grid_destroy": (None, pointer),
        "grid_set_slices": (status, pointer, *slices, c_int, pointer),
        "grid_get_slices": (status, pointer, *slices, c_int, pointer),
        "grid_labels": (c_int, pointer, c_int, pointer, pointer),
        "grid_set_length_unit": (status, pointer, c_double, pointer),
        "grid_set_grey_values": (status, pointer, pointer, c_int, pointer),
        "grid_set_directions": (status, pointer, *slices, c_int, pointer),
        "materials_read": (status, pointer, c_char_p, c_char_p, c_size_t, pointer),
        "materials_choose": (status, pointer, c_char_p, pointer),
        "materials_create": (status, c_int, pointer, pointer),
        "materials_destroy": (None, pointer),
        "materials_parse": (status, pointer, c_char_p, c_char_p, pointer),
        "materials_add": (status, pointer, c_char_p, c_char_p, pointer, c_int, pointer),
        "materials_loads": (status, pointer, c_char_p, pointer, pointer),
        "solver_create_with": (status, pointer, pointer, pointer, pointer, pointer),
        "solver_destroy": (None, pointer),
        "solver_run": (status, pointer, pointer),
        "solver_result": (POINTER(_abi.voxhom_result), pointer),
        "solver_read_field": (status, pointer, c_int, *slices, c_int, pointer),
        "segmenter_create": (status, pointer, pointer, pointer, pointer),
        "segmenter_destroy": (None, pointer),
        "segmenter_result": (POINTER(_abi.voxhom_segmentation), pointer),
        "segmenter_grid": (status, pointer, pointer, pointer, pointer),
        "segmenter_values": (status, pointer, *slices, pointer),
        "segmenter_survey": (status, pointer, pointer),
        "uncertainty_create": (status, pointer, pointer, pointer, pointer),
        "uncertainty_destroy": (None, pointer),
        "study_create": (status, pointer, pointer, pointer, pointer),
        "study_destroy": (None, pointer),
        "study_run": (status, pointer, pointer),
        "study_results": (POINTER(_abi.voxhom_study_result), pointer),
        "verdict_name": (c_char_p, c_int),
        "verdict_reason": (c_char_p, c_int, pointer),
    }
    for name, (returns, *takes) in signatures.items():
        function = getattr(library, f"voxhom_{name}")
        function.restype, function.argtypes = returns, takes
    return library


lib = _load()
VERSION: str = lib.voxhom_version().decode()


def attempt(function: Any, *arguments: Any) -> tuple[int, str]:
    """Calls a function whose last parameter is a voxhom_error; gives its status and message."""
    error = _abi.voxhom_error()
    status = function(*arguments, ctypes.byref(error))
    return status, error.message.decode(errors="replace")


def check(status: int, message: str) -> None:
    if status != _abi.OK:
        kinds = {
            _abi.BAD_ARGUMENT: ValueError,
            _abi.BAD_DATA: ValueError,
            _abi.NO_MEMORY: MemoryError,
        }
        raise kinds.get(status, RuntimeError)(message)


def call(function: Any, *arguments: Any) -> None:
    check(*attempt(function, *arguments))


def choices(option: str) -> list[str]:
    """The words for the values of an enumeration, in order."""
    return [
        word.decode()
        for word in takewhile(bool, lib.voxhom_choices(option.replace("_", "-").encode()))
    ]


def listed(pointers: Any, count: int) -> list[Any]:
    """The structs of a C array of pointers."""
    return [pointer.contents for pointer in pointers[:count]]


def warnings_of(raw: Any) -> tuple[str, ...]:
    return tuple(text.decode(errors="replace") for text in raw.warnings[: raw.warning_count])
