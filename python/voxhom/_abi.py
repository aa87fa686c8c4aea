"""The types of the public headers, for ctypes. A test holds each struct's layout to its header."""

from __future__ import annotations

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
from typing import Any

import numpy as np

OK, BAD_ARGUMENT, BAD_DATA, NO_MEMORY, IO_FAILED, NOT_CONVERGED, CANCELLED = range(7)
BY_FEW_LABELS, BY_LABELS, BY_THRESHOLDS, BY_OTSU, BY_NOTHING, BY_FRACTIONS, BY_GREY = range(7)
MAX_LABELS = 65536
SHARPEN_AUTO = -1.0
SPELL_C, SPELL_COMMAND_LINE, SPELL_PYTHON, SPELL_PARAVIEW = range(4)

# In the order of voxhom_type.
TYPES: list[np.dtype[Any]] = [
    np.dtype(code) for code in ("u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8")
]

Vector = c_double * 3
Size = c_int64 * 3


def _members(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [(name, kind) for kind, names in groups for name in names.split()]


class voxhom_error(Structure):
    _fields_ = _members((c_char * 1024, "message"))


class voxhom_property(Structure):
    _fields_ = _members(
        (c_char_p, "name title symbol rule rule_title"),
        (c_int, "component_count"),
        (POINTER(c_char_p), "components"),
        (c_char_p, "load_name response_name"),
        (c_double, "default_tolerance"),
        (c_int, "order"),
    )


class voxhom_progress(Structure):
    _fields_ = _members(
        (c_int, "solve solves axis"),
        (c_bool, "for_bounds"),
        (c_int64, "iteration"),
        (c_double, "error_estimate fraction"),
        (c_char_p, "load"),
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
        (c_void_p, "load_finished"),
        (c_bool, "trust_box"),
        (c_int, "interface_area"),
        (c_double * 6, "strain"),
        (Vector, "drop"),
    )


class voxhom_phase_result(Structure):
    _fields_ = _members(
        (c_int, "label"),
        (c_int64, "voxels"),
        (c_double, "fraction"),
        (c_double * 6, "conductivity"),
        (c_bool, "is_outside"),
        (POINTER(c_double), "constants"),
        (c_int, "constant_count short_count"),
        (c_double, "grey_value porosity"),
        (c_double * 2, "fibre"),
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
        (c_char_p, "name"),
        (c_double * 6, "load response"),
        (c_double, "value"),
        (c_char * 8, "value_name"),
        (c_double, "value_lower value_upper"),
    )


class voxhom_quantity(Structure):
    _fields_ = _members(
        (c_char_p, "name title"),
        (c_int, "rows columns"),
        (POINTER(c_char_p), "row_names column_names"),
        (POINTER(c_double), "values"),
        (c_bool, "is_null"),
        (c_uint64, "hidden"),
        (c_int, "length_power"),
        (c_bool, "is_keyed"),
    )


class voxhom_field_info(Structure):
    _fields_ = _members(
        (c_char_p, "name kind title"),
        (c_int, "load components type"),
        (c_bool, "is_main_vector is_signed"),
        (c_int, "shear_factor"),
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
        (POINTER(voxhom_property), "property"),
        (c_int, "quantity_count"),
        (POINTER(POINTER(voxhom_quantity)), "quantities"),
        (c_int, "field_count"),
        (POINTER(POINTER(voxhom_field_info)), "fields"),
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
        (c_int, "spelling"),
        (c_char_p, "crop threshold"),
        (c_bool, "crop_auto flatten"),
        (c_double, "sharpen"),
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
        (c_int, "warning_count"),
        (POINTER(c_char_p), "warnings"),
        (Size, "specimen_first specimen_end"),
        (c_bool, "needs_flattening"),
        (c_void_p, "settings"),
        (c_double, "sharpened flattened"),
        (c_int, "level_count"),
        (POINTER(c_double), "levels"),
        (c_double, "blur noise"),
        (c_int, "grey_count"),
        (POINTER(c_double), "grey_values"),
    )


class voxhom_uncertainty_options(Structure):
    _fields_ = _members(
        (c_size_t, "struct_size"),
        (c_void_p, "segmenter"),
        (FilterCallback, "progress"),
        (c_void_p, "progress_context"),
    )


class voxhom_statement(Structure):
    _fields_ = _members((c_char_p, "quote doubt largest advice derived"))


class voxhom_uncertainty(Structure):
    _fields_ = _members(
        (c_int, "quantity_count"),
        (POINTER(POINTER(voxhom_quantity)), "quantities"),
        (c_int, "statement_count"),
        (POINTER(POINTER(voxhom_statement)), "statements"),
    )


class voxhom_estimate(Structure):
    _fields_ = _members((c_double, "best lower upper"))


class voxhom_study_options(Structure):
    _fields_ = _members(
        (c_size_t, "struct_size"),
        (c_double, "precision"),
        (c_int64, "samples seed"),
        (POINTER(c_int64), "edges"),
        (c_int, "edge_count"),
        (FilterCallback, "progress"),
        (c_void_p, "progress_context"),
    )


class voxhom_study_size(Structure):
    _fields_ = _members(
        (c_int64, "edge"), (Size, "size"), (c_int64, "count"), (POINTER(c_int64), "origins")
    )


class voxhom_scatter(Structure):
    _fields_ = _members(
        (c_double, "voxels"),
        (c_int64, "count"),
        (c_double, "mean deviation lower upper"),
        (POINTER(c_double), "values"),
    )


class voxhom_finding(Structure):
    _fields_ = _members(
        (c_int, "first"),
        (c_double, "largest variance_at_largest"),
        (voxhom_estimate, "exponent precision needed"),
        (c_double, "drift"),
        (c_int, "verdict"),
    )


class voxhom_study_quantity(Structure):
    _fields_ = _members(
        (c_char * 24, "name"),
        (c_int, "load label"),
        (c_bool, "is_shown"),
        (c_double, "whole"),
        (voxhom_scatter * 32, "scatter"),
        (voxhom_finding, "finding"),
        (voxhom_estimate, "needed_edge"),
    )


class voxhom_study_result(Structure):
    _fields_ = _members(
        (c_int, "size_count"),
        (POINTER(POINTER(voxhom_study_size)), "sizes"),
        (c_int, "quantity_count"),
        (POINTER(POINTER(voxhom_study_quantity)), "quantities"),
        (c_int, "verdict"),
        (c_int64, "unconverged"),
    )
