"""From grey values to labels, with the filters of voxhom-tiff2grid."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from ctypes import byref, c_char, c_double, c_void_p, sizeof
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._arguments import memory_beside, slabs, volume, voxel_edges, whole
from ._job import Job
from ._library import call, lib, warnings_of
from ._result import Floats, ResultWarning


@dataclass(frozen=True, eq=False)
class Segmentation:
    """The labels, with the thresholds used, the (hx, hy, hz) after binning, and the part of the
    image that they cover: `image[box]`. `sharpened` is the blur that was undone, in voxels.
    With `grey`, `grey_values[labels]` are the values, unless the labels are those themselves.

    Given to `solve` in place of its labels, it lets the uncertainty look at the image again."""

    labels: NDArray[np.unsignedinteger[Any]] = field(repr=False)
    thresholds: tuple[float, ...]
    voxel_size: Floats
    box: tuple[slice, ...]
    sharpened: float = 0.0
    grey_values: Floats | None = field(default=None, repr=False)
    _recipe: dict[str, Any] = field(default_factory=dict, repr=False)


def segment(
    image: ArrayLike,
    threshold: ArrayLike | str | None = None,
    *,
    labels: bool = False,
    grey: bool = False,
    crop: str | None = None,
    bin: int = 1,
    flatten: bool = False,
    median: int = 0,
    gauss: float = 0.0,
    sharpen: float | Literal["auto"] = 0.0,
    despeckle: int = 0,
    voxel_size: ArrayLike | None = None,
    threads: int | None = None,
    progress: Callable[[str, float], object] | None = None,
) -> Segmentation:
    """Crops, bins, filters, thresholds and despeckles an image, [z, y, x] or [y, x], in that order.

    `threshold` is a number, several in ascending order, "otsu", "otsu:N" for N phases, or
    "fraction:F" for the share of label 0; a voxel's label is the number of thresholds <= its value.
    `crop` is "auto", "cylinder" or a box as --crop takes it. Without a threshold, the values
    are the labels: up to 16 different ones, or any number with `labels`. `grey` keeps the grey
    values, for the `k_map` of `solve`. `progress` is called on this thread with the name of a step
    and the fraction of it that is done.
    """
    recipe = {name: value for name, value in locals().items() if name != "progress"}
    values, axes = volume(image, "image"), np.ndim(image)
    edges = voxel_edges(voxel_size, len(values))
    options = _segment_options(recipe)
    job = Job(progress)

    def work() -> tuple[Segmentation, tuple[str, ...]]:
        segmenter, found = _make_segmenter(job, values, options)
        out = _allocate(found, found.label_type, beside=1)
        grid = job.create(lib.voxhom_segmenter_grid, lib.voxhom_grid_destroy, segmenter, None)
        call(lib.voxhom_grid_get_slices, grid, 0, len(out), out.ctypes.data, found.label_type)
        box = tuple(
            slice(first, first + size * step)
            for first, size, step in zip(found.crop_first, found.size, found.bin)
        )
        thresholds = tuple(found.thresholds[: found.threshold_count])
        binned = edges if voxel_size is None else edges * np.array(found.bin)
        shaped = out.reshape(out.shape[-axes:])
        greys = np.array(found.grey_values[: found.grey_count]) if found.grey_count else None
        place = box[:axes][::-1]
        made = Segmentation(shaped, thresholds, binned, place, found.sharpened, greys, recipe)
        return made, warnings_of(found)

    segmentation, texts = job.run(work)
    for text in texts:
        warnings.warn(text, ResultWarning, stacklevel=2)
    return segmentation


def denoise(
    image: ArrayLike,
    *,
    bin: int = 1,
    flatten: bool = False,
    median: int = 0,
    gauss: float = 0.0,
    sharpen: float | Literal["auto"] = 0.0,
    threads: int | None = None,
) -> NDArray[Any]:
    """The grey values that the thresholds of `segment` see, after the same filters."""
    options = _filter_options(locals())
    values = volume(image, "image")
    options.by = _abi.BY_NOTHING
    job = Job(None)

    def work() -> NDArray[Any]:
        segmenter, found = _make_segmenter(job, values, options)
        out = _allocate(found, found.value_type, beside=0)
        for first, count in slabs(out.shape):
            job.stop_if_cancelled()
            call(lib.voxhom_segmenter_values, segmenter, first, count, out[first].ctypes.data)
        return out.reshape(out.shape[-np.ndim(image) :])

    return job.run(work)


def segmenter_of(job: Job, segmentation: Segmentation) -> c_void_p | None:
    """One like that which made it, with its thresholds; None where there were none."""
    recipe = segmentation._recipe
    if not recipe or not segmentation.thresholds:
        return None
    values = volume(recipe["image"], "image")
    segmenter, found = _make_segmenter(job, values, _segment_options(recipe))
    if found.threshold_count == 0:
        call(lib.voxhom_segmenter_survey, segmenter)
    return segmenter


def grey_grid(job: Job, values: NDArray[Any], edges: Floats) -> tuple[c_void_p, tuple[str, ...]]:
    """A grid of the values as they are, and the warnings."""
    options = _abi.voxhom_filter_options(sizeof(_abi.voxhom_filter_options), by=_abi.BY_GREY)
    segmenter, found = _make_segmenter(job, values, options, reports=False)
    calls = (lib.voxhom_segmenter_grid, lib.voxhom_grid_destroy)
    return job.create(*calls, segmenter, _abi.Vector(*edges)), warnings_of(found)


def _filter_options(given: dict[str, Any]) -> _abi.voxhom_filter_options:
    sharpen = given["sharpen"]
    if sharpen != "auto" and (isinstance(sharpen, (str, bool)) or not sharpen >= 0):
        raise ValueError(f'sharpen is {sharpen!r}: give "auto", or the blur as a sigma in voxels')
    return _abi.voxhom_filter_options(
        struct_size=sizeof(_abi.voxhom_filter_options),
        bin=whole(given["bin"], "bin", 1),
        flatten=given["flatten"],
        median=whole(given["median"], "median", 0),
        gauss=given["gauss"],
        sharpen=_abi.SHARPEN_AUTO if sharpen == "auto" else sharpen,
        threads=whole(given["threads"], "threads", 1),
    )


def _segment_options(given: dict[str, Any]) -> _abi.voxhom_filter_options:
    options, crop = _filter_options(given), given["crop"]
    if crop is not None and not isinstance(crop, str):
        raise ValueError("crop must be text, as --crop takes it: to take a box, slice the array")
    options.crop = crop and crop.encode()
    options.despeckle = whole(given["despeckle"], "despeckle", 0, 2**63 - 1)
    _choose_thresholds(options, given["threshold"], given["labels"])
    if given["grey"] and (given["labels"] or given["threshold"] is not None):
        raise ValueError("grey=True keeps the grey values: give it, a threshold or labels=True")
    options.by = _abi.BY_GREY if given["grey"] else options.by
    return options


def _choose_thresholds(
    options: _abi.voxhom_filter_options, threshold: ArrayLike | str | None, labels: bool
) -> None:
    if threshold is None:
        options.by = _abi.BY_LABELS if labels else _abi.BY_FEW_LABELS
    elif labels:
        raise ValueError("labels=True takes the values as they are: give it or a threshold")
    elif isinstance(threshold, str):
        options.threshold = threshold.encode()
    else:
        numbers = np.ravel(np.asarray(threshold, dtype=np.float64))
        options.by = _abi.BY_THRESHOLDS
        options.thresholds = (c_double * len(numbers))(*numbers)
        options.threshold_count = len(numbers)


def _stored_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The library's type for these values: booleans are bytes, and halves are floats."""
    if dtype.kind == "f":
        return np.dtype(np.float32 if dtype.itemsize <= 4 else np.float64)
    return np.dtype(f"{dtype.kind.replace('b', 'u')}{dtype.itemsize}")


def _make_segmenter(
    job: Job, values: NDArray[Any], options: _abi.voxhom_filter_options, reports: bool = True
) -> tuple[c_void_p, _abi.voxhom_segmentation]:
    dtype = _stored_type(values.dtype)

    def read(_context: object, z: int, first: int, rows: int, address: int, _error: object) -> int:
        piece = values[z, first : first + rows]
        buffer = (c_char * (piece.size * dtype.itemsize)).from_address(address)
        np.ndarray(piece.shape, dtype, memoryview(buffer))[:] = piece
        return _abi.OK

    source = _abi.voxhom_source(
        values.shape[::-1], _abi.TYPES.index(dtype), _abi.ReadCallback(read)
    )
    options.progress = job.step_callback(reports)
    options.spelling = job.spelling
    options.memory_limit = memory_beside(0, "the filters")
    arguments = (byref(source), byref(options))
    segmenter = job.create(lib.voxhom_segmenter_create, lib.voxhom_segmenter_destroy, *arguments)
    return segmenter, lib.voxhom_segmenter_result(segmenter).contents


def _allocate(found: _abi.voxhom_segmentation, kind: int, beside: int) -> NDArray[Any]:
    """The output array, if it fits with the filters' window and `beside` more bytes a voxel."""
    nx, ny, nz = found.size
    need = found.memory_estimate + nx * ny * nz * (_abi.TYPES[kind].itemsize + beside)
    memory_beside(need, "the filters and their output")
    return np.empty((nz, ny, nx), _abi.TYPES[kind])
