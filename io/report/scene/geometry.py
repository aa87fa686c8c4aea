"""From arrays to ParaView's pipeline: slices and surfaces."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkFlyingEdges3D, vtkMassProperties

from . import DRAWN_STRAIN, SURFACE_VOXELS
from .sample import Array, Load, Material, Proxy, Sample


def source_of(name: str, data: Any) -> Proxy:
    source = simple.TrivialProducer(registrationName=name)
    source.GetClientSideObject().SetOutput(data)
    source.UpdatePipeline()
    return source


def named_array(name: str, values: Array) -> Any:
    """Shares the memory of the values, where they are contiguous."""
    array = numpy_to_vtk(values.ravel())
    array.SetName(name)
    return array


def image_of(points: Sequence[int] | Array, origin: Array, spacing: Array) -> vtkImageData:
    image = vtkImageData()
    image.SetDimensions(*map(int, points))
    image.SetOrigin(*origin)
    image.SetSpacing(*spacing)
    return image


def middle(volume: Array, axis: int) -> Array:
    return np.take(volume, [volume.shape[2 - axis] // 2], axis=2 - axis)


def slice_source(
    sample: Sample, name: str, axis: int, values: Array, place: float | None = None
) -> Proxy:
    """A plane across an axis, so many voxels along it; by default through the middle slice."""
    points, origin = sample.size + 1, sample.origin.copy()
    points[axis] = 1
    origin[axis] += (sample.size[axis] // 2 + 0.5 if place is None else place) * sample.spacing[
        axis
    ]
    image = image_of(points, origin, sample.spacing)
    image.GetCellData().AddArray(named_array(name, values))
    return source_of(f"{name}, across {'xyz'[axis]}", image)


def share_of_blocks(inside: Array, steps: Array) -> Array:
    """The mean over blocks of voxels, the remainder dropped."""
    share = inside
    for axis, step in enumerate(steps[::-1]):
        planes = np.moveaxis(share, axis, 0)
        end = len(planes) // step * step
        total = planes[0:end:step].astype(np.float32)
        for offset in range(1, step):
            total += planes[offset:end:step]
        share = np.moveaxis(total / np.float32(step), 0, axis)
    return share


def block_of(sample: Sample) -> Array:
    return np.asarray(
        np.minimum(math.ceil((sample.phase.size / SURFACE_VOXELS) ** (1 / 3)), sample.size)
    )


def voxels_of(sample: Sample, material: Material) -> Array:
    is_inside = np.zeros(65536, dtype=bool)
    is_inside[material.labels] = True
    return np.asarray(is_inside[sample.phase])


def surface_of(sample: Sample, voxels: Array) -> vtkPolyData:
    """Closed at the sample's faces, so that a phase looks solid there."""
    steps = block_of(sample)
    share = np.pad(share_of_blocks(voxels, steps), 1)
    # A blur rounds the voxels' steps, but moves no voxel to the other side of the surface.
    inside = share >= 0.5
    for axis in range(3):
        share = 0.5 * share + 0.25 * (np.roll(share, 1, axis) + np.roll(share, -1, axis))
    share = np.where(inside, np.maximum(share, 0.54), np.minimum(share, 0.46))
    spacing = sample.spacing * steps
    image = image_of(share.shape[::-1], sample.origin - spacing / 2, spacing)
    image.GetPointData().SetScalars(named_array("share", share))
    contour = vtkFlyingEdges3D()
    contour.SetInputData(image)
    contour.SetValue(0, 0.5)
    contour.ComputeScalarsOff()
    contour.Update()
    return contour.GetOutput()


def sight_of(sample: Sample, surfaces: Sequence[vtkPolyData]) -> float:
    """How far a ray gets, on average, before it enters one of the surfaces."""
    area = 0.0
    for surface in surfaces:
        measure = vtkMassProperties()
        measure.SetInputData(surface)
        area += measure.GetSurfaceArea()
    return 4 * float(np.prod(sample.lengths)) / area if area else math.inf


def shade(surface: vtkPolyData, sample: Sample, material: Material, sight: float) -> None:
    """Darker with depth, as if lit from outside: else fine pores merge into one blot."""
    points = vtk_to_numpy(surface.GetPoints().GetData()) - sample.origin
    depth = np.minimum(points, sample.lengths - points).min(axis=1).clip(0)
    light = 0.35 + 0.65 * np.exp(-depth / (0.6 * sight))
    colours = numpy_to_vtk(np.outer(255 * light, material.colour).astype(np.uint8))
    colours.SetName("shade")
    surface.GetPointData().AddArray(colours)


def interpolate(vectors: Array, points: Array) -> Array:
    """Trilinear, between the voxels' centres."""
    last = np.array(vectors.shape[2::-1]) - 1
    corners = np.indices((2, 2, 2)).reshape(3, 8).T
    below, part = np.divmod(np.clip(points - 0.5, 0, last)[:, None], 1)
    x, y, z = np.minimum(below.astype(int) + corners, last).T
    weights = np.where(corners, part, 1 - part).prod(axis=2)
    return np.asarray(np.einsum("pc,cpk->pk", weights, vectors[z, y, x]))


def deformed_solid(sample: Sample, stress: Array, displacement: Array, load: Load) -> vtkPolyData:
    """The surface of what carries the load, with the values of the solid next to it."""
    carries, steps = np.isfinite(displacement[..., 0]), block_of(sample)
    surface = surface_of(sample, carries)
    if not surface.GetNumberOfCells():
        return surface
    arrays = [carries, stress[..., 0], *np.moveaxis(displacement, 3, 0)]
    sums = np.stack([share_of_blocks(np.nan_to_num(array), steps) for array in arrays], axis=3)
    points = vtk_to_numpy(surface.GetPoints().GetData())
    places = np.array_split(
        (points - sample.origin) / sample.spacing / steps, 1 + len(points) // 10**5
    )
    values = np.concatenate([interpolate(sums, part) for part in places])
    values = values[:, 1:] / values[:, :1]
    points += (values[:, 1:] - values[:, 1:].mean(axis=0)) * DRAWN_STRAIN / np.abs(load.mean).max()
    surface.GetPointData().AddArray(named_array("von_mises", values[:, 0].copy()))
    return surface
