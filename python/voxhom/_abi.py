"""voxhom.h and filters.h for ctypes. A test holds each struct's layout to its header."""

from __future__ import annotations

import ctypes
from contextvars import ContextVar
from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_bool,
    c_char,
    c_char_p,
    c_double,
    c_int,
    c_int64,
    c_size_t,
    c_uint,
    c_uint64,
    c_void_p,
)
from pathlib import Path
from typing import Any

import numpy as np

OK, BAD_ARGUMENT, BAD_DATA, NO_MEMORY, IO_FAILED, NOT_CONVERGED, CANCELLED = range(7)
BY_FEW_LABELS, BY_LABELS, BY_THRESHOLDS, BY_OTSU, BY_NOTHING = range(5)
MAX_PHASES = 256
SPELL_C, SPELL_COMMAND_LINE, SPELL_PYTHON, SPELL_PARAVIEW = range(4)

# How messages name an option. A front end over this package may set its own.
spelling: ContextVar[int] = ContextVar("spelling", default=SPELL_PYTHON)

# The members of each enumeration, in order, under the names that the command line gives them.
TYPES: list[np.dtype[Any]] = [
    np.dtype(code) for code in ("u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8")
]
FIELDS = ("e", "j", "potential")
CHOICES = {
    "bc": ("periodic", "plates"),
    "sides": ("sealed", "periodic"),
    "scheme": ("auto", "fv", "fe", "spectral"),
    "method": ("cg", "basic", "cg-ls", "bicg"),
    "precond": ("auto", "fft", "multigrid"),
    "stop": ("tensor", "residual"),
}

Vector = c_double * 3
Size = c_int64 * 3


def _members(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [(name, kind) for kind, names in groups for name in names.split()]


class voxhom_error(Structure):
    _fields_ = _members((c_char * 1024, "message"))


class voxhom_phase(Structure):
    _fields_ = _members((c_int, "label"), (c_double * 6, "conductivity"))


class voxhom_progress(Structure):
    _fields_ = _members(
        (c_int, "solve solves axis"),
        (c_bool, "for_bounds"),
        (c_int64, "iteration"),
        (c_double, "error_estimate fraction"),
    )


ProgressCallback = CFUNCTYPE(c_bool, POINTER(voxhom_progress), c_void_p)


class voxhom_options(Structure):
    _fields_ = _members(
        (c_size_t, "struct_size"),
        (c_double, "tolerance omega"),
        (c_int, "boundary sides scheme method preconditioner stop"),
        (c_uint, "loads"),
        (c_int, "threads"),
        (Vector, "e0"),
        (c_int64, "max_iterations"),
        (c_uint64, "memory_limit"),
        (c_int, "outside_label"),
        (c_bool, "has_outside bounds keep_fields"),
        (ProgressCallback, "progress"),
        (c_void_p, "progress_context"),
        (c_int, "spelling"),
    )


class voxhom_phase_result(Structure):
    _fields_ = _members(
        (c_int, "label"),
        (c_int64, "voxels"),
        (c_double, "fraction"),
        (c_double * 6, "conductivity"),
    )


class voxhom_load_result(Structure):
    _fields_ = _members(
        (c_int, "axis"),
        (Vector, "e0 mean_j"),
        (c_bool, "finished converged"),
        (c_int64, "iterations"),
        (c_double, "error_estimate"),
        (POINTER(c_double), "history"),
        (c_double, "seconds"),
    )


class voxhom_result(Structure):
    _fields_ = _members(
        (POINTER(voxhom_options), "settings"),
        (c_bool, "double_precision"),
        (c_uint64, "memory_estimate"),
        (c_int, "phase_count"),
        (POINTER(POINTER(voxhom_phase_result)), "phases"),
        (c_int, "load_count"),
        (POINTER(POINTER(voxhom_load_result)), "loads"),
        (c_double, "porosity"),
        (Vector, "wiener_lower wiener_upper"),
        (c_double, "hashin_shtrikman_lower hashin_shtrikman_upper"),
        (Vector * 3, "tensor"),
        (Vector, "principal_values"),
        (Vector * 3, "principal_axes"),
        (Vector, "bounds_lower bounds_upper tortuosity formation_factor connected_fraction"),
        (c_int, "warning_count"),
        (POINTER(c_char_p), "warnings"),
    )


ReadCallback = CFUNCTYPE(c_int, c_void_p, c_int64, c_int64, c_int64, c_void_p, c_void_p)


class voxhom_source(Structure):
    _fields_ = _members(
        (Size, "size"), (c_int, "type"), (ReadCallback, "read"), (c_void_p, "context")
    )


class voxhom_filter_progress(Structure):
    _fields_ = _members((c_char_p, "step"), (c_double, "fraction"))


FilterCallback = CFUNCTYPE(c_bool, POINTER(voxhom_filter_progress), c_void_p)


class voxhom_filter_options(Structure):
    _fields_ = _members(
        (c_size_t, "struct_size"),
        (Size, "crop_first crop_end"),
        (c_bool, "crop_cylinder"),
        (c_int, "bin median"),
        (c_double, "gauss"),
        (c_int, "by"),
        (POINTER(c_double), "thresholds"),
        (c_int, "threshold_count otsu_phases"),
        (c_int64, "despeckle"),
        (c_int, "threads"),
        (c_uint64, "memory_limit"),
        (FilterCallback, "progress"),
        (c_void_p, "progress_context"),
    )


class voxhom_segmentation(Structure):
    _fields_ = _members(
        (Size, "size crop_first crop_end"),
        (c_int * 3, "bin"),
        (c_int, "value_type label_type"),
        (c_uint64, "memory_estimate"),
        (c_void_p, "histogram"),
        (c_int, "threshold_count"),
        (POINTER(c_double), "thresholds"),
        (c_int64, "nan_stored nan_filtered despeckled_clusters despeckled_voxels"),
    )


def _load() -> ctypes.CDLL:
    library = ctypes.CDLL(str(Path(__file__).with_name("libvoxhom_python.so")))
    status, pointer, slices = c_int, c_void_p, (c_int64, c_int64, c_void_p)
    signatures: dict[str, tuple[Any, ...]] = {
        "version": (c_char_p,),
        "memory_available": (c_uint64,),
        "grid_create": (status, pointer, pointer, pointer, pointer),
        "grid_destroy": (None, pointer),
        "grid_set_slices": (status, pointer, *slices, c_int, pointer),
        "grid_get_slices": (status, pointer, *slices, c_int, pointer),
        "grid_census": (c_int, pointer, pointer, pointer),
        "solver_create": (status, pointer, pointer, c_size_t, pointer, pointer, pointer),
        "solver_destroy": (None, pointer),
        "solver_run": (status, pointer, pointer),
        "solver_result": (POINTER(voxhom_result), pointer),
        "solver_field": (status, pointer, c_int, c_int, *slices, c_int, pointer),
        "segmenter_create": (status, pointer, pointer, pointer, pointer),
        "segmenter_destroy": (None, pointer),
        "segmenter_result": (POINTER(voxhom_segmentation), pointer),
        "segmenter_grid": (status, pointer, pointer, pointer, pointer),
        "segmenter_values": (status, pointer, *slices, pointer),
    }
    for name, (returns, *takes) in signatures.items():
        function = getattr(library, f"voxhom_{name}")
        function.restype, function.argtypes = returns, takes
    return library


lib = _load()
VERSION: str = lib.voxhom_version().decode()


def attempt(function: Any, *arguments: Any) -> tuple[int, str]:
    """Calls a function whose last parameter is a voxhom_error; gives its status and message."""
    error = voxhom_error()
    status = function(*arguments, ctypes.byref(error))
    return status, error.message.decode(errors="replace")


def check(status: int, message: str) -> None:
    if status != OK:
        kinds = {BAD_ARGUMENT: ValueError, BAD_DATA: ValueError, NO_MEMORY: MemoryError}
        raise kinds.get(status, RuntimeError)(message)


def call(function: Any, *arguments: Any) -> None:
    check(*attempt(function, *arguments))
