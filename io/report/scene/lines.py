"""Streamlines and fibre directions; positions are in voxels."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData

from . import STREAMLINES, STROKES
from .geometry import interpolate, middle, named_array, source_of
from .sample import Array, Proxy, Sample


def seeds_of(sample: Sample, vectors: Array, axis: int) -> Array:
    """Points on the middle plane across the load, each of which stands for the same flow."""
    flux = np.abs(middle(vectors, axis)[..., axis])
    total = np.cumsum(flux, dtype=np.float64)
    count = STREAMLINES if sample.flat_axis is None else STREAMLINES // 3
    shares = (np.arange(count if total[-1] > 0 else 0) + 0.5) / count * total[-1]
    voxels = np.searchsorted(total, shares)
    centres = np.stack(np.unravel_index(voxels, flux.shape)[::-1], axis=1) + 0.5
    centres[:, axis] += sample.size[axis] // 2
    # Seeds that fall into one voxel are spread over it, along the plane's fastest axis.
    across = next((other for other in range(3) if other != axis and sample.size[other] > 1), axis)
    centres[:, across] += 0.5 - (total[voxels] - shares) / flux.ravel()[voxels]
    return np.asarray(centres)


def trace(sample: Sample, vectors: Array, seeds: Array) -> list[Array]:
    """Midpoint rule, both ways from all seeds at once; VTK's tracer is slow on large grids."""
    step = 0.35
    per_voxel = (sample.size > 1) / sample.spacing
    sense = np.repeat([-step, step], len(seeds))[:, None]

    def stride(points: Array) -> Array:
        direction = interpolate(vectors, points) * per_voxel
        length = np.linalg.norm(direction, axis=1, keepdims=True)
        return np.asarray(sense * direction / np.where(length > 0, length, np.inf))

    path, last = [np.concatenate([seeds, seeds])], stride(np.concatenate([seeds, seeds]))
    steps, going = np.zeros(len(sense), dtype=int), np.ones(len(sense), dtype=bool)
    while going.any() and len(path) < 3 * sample.size.max() / step:
        move = stride(path[-1] + stride(path[-1]) / 2)
        ahead = path[-1] + move
        # A line ends at a face, and where it stops or turns back: at an insulator's wall.
        going &= ((ahead >= 0) & (ahead <= sample.size)).all(axis=1) & (
            (move * last).sum(axis=1) > 0
        )
        steps += going
        path.append(np.where(going[:, None], ahead, path[-1]))
        last = move
    halves = [half[: count + 1] for half, count in zip(np.stack(path, axis=1), steps)]
    return [np.concatenate([back[:0:-1], on]) for back, on in zip(halves, halves[len(seeds) :])]


def streamlines_of(sample: Sample, vectors: Array, axis: int) -> Proxy | None:
    if sample.size[axis] == 1:
        return None
    seeds = seeds_of(sample, vectors, axis)
    every = 1 + int(sample.size.max()) // 60  # finer points than a tube's width only cost time
    lines = (
        [line[::every] for line in trace(sample, vectors, seeds) if len(line) > every]
        if len(seeds)
        else []
    )
    if not lines:
        return None
    speeds = np.linalg.norm(interpolate(vectors, np.concatenate(lines)), axis=1)
    return tubes_of(sample, "streamlines", lines, named_array("magnitude", speeds))


def strokes_of(sample: Sample, directions: Array) -> Proxy:
    """Short lines along the fibres, red along x, green along y and blue along z."""
    random = np.random.default_rng(1)
    voxels = random.integers(sample.size, size=(300 * STROKES, 3))
    along = directions[tuple(voxels.T[::-1])]
    chosen = np.flatnonzero(along.any(axis=1))[: STROKES if sample.flat_axis is None else 900]
    half = along[chosen] / sample.spacing * np.linalg.norm(sample.lengths) / 90
    lines = voxels[chosen, None] + 0.5 + np.stack([-half, half], axis=1)
    colours = numpy_to_vtk((40 + 215 * np.abs(along[chosen])).astype(np.uint8).repeat(2, axis=0))
    colours.SetName("direction")
    return tubes_of(sample, "fibre directions", list(lines), colours)


def tubes_of(sample: Sample, name: str, lines: Sequence[Array], values: Any) -> Proxy:
    places, cells = np.concatenate(lines), vtkCellArray()
    ends = np.cumsum([len(line) for line in lines])
    for line, end in zip(lines, ends):
        cells.InsertNextCell(len(line), list(range(end - len(line), end)))
    points = vtkPoints()
    points.SetData(numpy_to_vtk(sample.origin + places * sample.spacing, deep=True))
    data = vtkPolyData()
    data.SetPoints(points)
    data.SetLines(cells)
    data.GetPointData().AddArray(values)
    radius = float(np.linalg.norm(sample.lengths)) / 450
    source = source_of(name, data)
    tubes = simple.Tube(registrationName="tubes", Input=source, Radius=radius, NumberofSides=8)
    tubes.UpdatePipeline()
    return tubes
