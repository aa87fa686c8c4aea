"""A ParaView scene of the voxhom results in the folder that holds this file.

    paraview --script view.py
    pvbatch view.py --screenshot scene.png [--load NAME] [--size 2100x840]

The scene has linked views: the phases, the middle slices of the field, its streamlines or the
deformed solid, and the directions of any fibres.
"""

from __future__ import annotations

import argparse
import json
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkImageData, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkFlyingEdges3D, vtkMassProperties
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

# ParaView's window passes no arguments to a script: set these instead.
LOAD = ""  # such as "z" or "zz"; by default the one with the largest result
STREAMLINES = 120  # in a volume; a single slice gets a third as many
STROKES = 6000  # that show the directions of fibres
DRAWN_STRAIN = 0.1  # of the deformed solid, whatever the load's
SURFACE_VOXELS = 160**3  # a larger grid is binned for its surface, and for nothing else

# By ascending label, as in the report.
PHASE_COLOURS = ("27476e", "f2b544", "2e9c83", "c8472f", "a9d3ee", "7a4f9a", "e9e4d4", "6b4a2b")
HEAT = ("0b0a24", "2d1160", "5c177a", "8c2478", "bb3862", "e15a40", "f78d24", "fbc63c", "fcf7b0")
INK = (0.1, 0.12, 0.15)
INSULATOR_GREYS = (0.76, 0.85, 0.93)  # on the slices across x, y and z, to tell them apart

Array = np.ndarray[Any, np.dtype[Any]]
Proxy = Any  # ParaView makes its classes at run time


class Material(NamedTuple):
    """The labels that are drawn in one colour."""

    name: str
    labels: list[int]
    colour: list[float]


class Shading(NamedTuple):
    """For more labels or materials than there are colours: a number for each label."""

    title: str
    values: Array
    is_cyclic: bool


class Property(NamedTuple):
    """Its keys in result.json, and what the scene calls things."""

    rule: str
    load: str
    response: str
    field: str  # the array whose magnitude is shown
    title: str
    bar: str
    constant: str


PROPERTIES = {
    "conductivity": Property(
        "conductivity", "e0", "mean_j", "j", "Current density", "magnitude of j", "conductivity"
    ),
    "stiffness": Property(
        "elastic",
        "strain",
        "mean_stress",
        "von_mises",
        "Stress",
        "von Mises stress",
        "Young's modulus",
    ),
    "permeability": Property(
        "flow", "drop", "mean_velocity", "velocity", "Velocity", "speed", "pores"
    ),
}


class Load(NamedTuple):
    name: str  # of the unit load that it lies nearest to
    mean: Array
    energy: float


class Sample(NamedTuple):
    """What the scene shows. Arrays run [z, y, x], and everything else x, y, z."""

    phase: Array
    about: Property
    field: Array | None  # with a last axis of components
    displacement: Array | None
    load: Load | None
    materials: list[Material]  # the most voluminous first
    shading: Shading | None
    directions: Array | None
    origin: Array
    spacing: Array
    unit: str

    @property
    def size(self) -> Array:
        return np.array(self.phase.shape[::-1])

    @property
    def lengths(self) -> Array:
        return np.asarray(self.size * self.spacing)

    @property
    def flat_axis(self) -> int | None:
        """The normal of a single slice; None for a volume."""
        return next((axis for axis in (2, 1, 0) if self.size[axis] == 1), None)


class SceneError(Exception):
    """Something that the user can mend."""


def rgb(digits: str) -> list[float]:
    return [channel / 255 for channel in bytes.fromhex(digits)]


# ---- Reading the results ----


def property_of(result: dict[str, Any]) -> Property:
    return PROPERTIES[result.get("property", "conductivity")]


def choose_load(result: dict[str, Any], wanted: str) -> Load | None:
    about, loads = property_of(result), []
    for load in [load for load in result["loads"] if load["finished"]]:
        mean = np.array(load[about.load])
        names = ["x", "y", "z"] if len(mean) == 3 else ["xx", "yy", "zz", "yz", "xz", "xy"]
        loads.append(Load(names[np.argmax(np.abs(mean))], mean, mean @ load[about.response]))
    if wanted:
        loads = [load for load in loads if load.name == wanted]
        if not loads:
            raise SceneError(f"the load {wanted} was not solved; leave --load out")
    size = dict(zip("xyz", result["grid"]["size"]))
    return max(
        loads,
        key=lambda load: (all(size[axis] > 1 for axis in load.name), load.energy),
        default=None,
    )


def labels_of(phase: dict[str, Any]) -> range:
    return range(phase["label"], phase.get("last_label", phase["label"]) + 1)


def choose_shading(result: dict[str, Any]) -> Shading | None:
    phases = [phase for phase in result["grid"]["phases"] if phase["fraction"]]
    constants = [phase[property_of(result).rule][0] for phase in phases]
    is_grey = any(len(labels_of(phase)) > 1 for phase in phases)
    values = np.full(65536, np.nan, dtype=np.float32)
    if is_grey or len(set(constants)) > len(PHASE_COLOURS):
        centres = [(labels_of(phase)[0] + labels_of(phase)[-1]) / 2 for phase in phases]
        for phase, constant in zip(phases, constants):
            own = labels_of(phase)
            values[own] = np.interp(own, centres, constants) if constant else np.nan
        return Shading(property_of(result).constant, values, is_cyclic=False)
    if len(phases) > len(PHASE_COLOURS) and len(set(constants)) == 1:
        labels = [phase["label"] for phase in phases]
        values[labels] = np.random.default_rng(1).integers(len(PHASE_COLOURS), size=len(labels))
        return Shading("", values, is_cyclic=True)
    return None


def list_materials(result: dict[str, Any]) -> list[Material]:
    """One for each label; where colours run out, one for each material, then for the rest."""
    phases = [phase for phase in result["grid"]["phases"] if phase["fraction"]]
    merge = len(phases) > len(PHASE_COLOURS)
    alike: dict[str, list[dict[str, Any]]] = {}
    for phase in phases:
        alike.setdefault(str(phase[property_of(result).rule if merge else "label"]), []).append(
            phase
        )
    groups = sorted(alike.values(), key=lambda group: -sum(phase["voxels"] for phase in group))
    last = len(PHASE_COLOURS) - 1
    groups[last:] = [[phase for group in groups[last:] for phase in group]]

    present = [phase["label"] for phase in result["grid"]["phases"]]
    materials = []
    for rank, group in enumerate(filter(None, groups)):
        labels = [label for phase in group for label in labels_of(phase)]
        name = f"{labels[0]}" if len(labels) == 1 else f"{labels[0]} etc."
        percent = 100 * sum(phase["fraction"] for phase in group)
        index = present.index(labels[0]) if len(present) <= len(PHASE_COLOURS) else rank
        colour = rgb(PHASE_COLOURS[index])
        if len(alike) <= 3:  # a longer legend has room for the labels alone
            name = f"label {name}: {percent:.3g} %"
        materials.append(Material(name, labels, colour))
    return materials


def read_image(path: Path, arrays: Sequence[str]) -> vtkImageData:
    """Reads these arrays alone, of a file that may hold gigabytes of others."""
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(path))
    reader.UpdateInformation()
    selection = reader.GetCellDataArraySelection()
    selection.DisableAllArrays()
    for name in arrays:
        selection.EnableArray(name)
    failures: list[str] = []
    reader.AddObserver("ErrorEvent", lambda _, event: failures.append(event))
    reader.Update()
    if failures or reader.GetErrorCode() or not reader.GetOutput().GetCellData().HasArray("phase"):
        raise SceneError(f"cannot read {path}; copy the whole folder, or run voxhom again")
    return reader.GetOutput()


def read_sample(folder: Path, wanted_load: str) -> Sample:
    try:
        result = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise SceneError(f"cannot read result.json ({error}); keep view.py beside it") from error
    about, load = property_of(result), choose_load(result, wanted_load)
    has_fields = load is not None and (folder / "fields.vti").exists()
    suffix = f"_load_{load.name}" if load and result["settings"]["load"] else ""
    arrays = [about.field + suffix, "displacement" + suffix, "fibre_direction"]
    image = read_image(folder / ("fields.vti" if has_fields else "grid.vti"), ["phase", *arrays])
    cells = image.GetCellData()
    shape = [points - 1 for points in image.GetDimensions()[::-1]]
    field, displacement, directions = (
        vtk_to_numpy(cells.GetArray(name)).reshape(*shape, -1) if cells.HasArray(name) else None
        for name in arrays
    )
    return Sample(
        phase=vtk_to_numpy(cells.GetArray("phase")).reshape(shape),
        about=about,
        field=field,
        displacement=displacement,
        load=load,
        materials=list_materials(result),
        shading=choose_shading(result),
        directions=directions,
        origin=np.array(image.GetBounds()[::2]),
        spacing=np.array(image.GetSpacing()),
        unit="\u00b5m" if result["grid"]["length_unit"] == "um" else "voxels",
    )


# ---- From arrays to ParaView's pipeline ----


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


# ---- Streamlines; positions are in voxels ----


def seeds_of(sample: Sample, current: Array, axis: int) -> Array:
    """Points on the middle plane across the load, each of which stands for the same current."""
    flux = np.abs(middle(current, axis)[..., axis])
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


def interpolate(current: Array, points: Array) -> Array:
    """Trilinear, between the voxels' centres."""
    last = np.array(current.shape[2::-1]) - 1
    corners = np.indices((2, 2, 2)).reshape(3, 8).T
    below, part = np.divmod(np.clip(points - 0.5, 0, last)[:, None], 1)
    x, y, z = np.minimum(below.astype(int) + corners, last).T
    weights = np.where(corners, part, 1 - part).prod(axis=2)
    return np.asarray(np.einsum("pc,cpk->pk", weights, current[z, y, x]))


def trace(sample: Sample, current: Array, seeds: Array) -> list[Array]:
    """Midpoint rule, both ways from all seeds at once; VTK's tracer is slow on large grids."""
    step = 0.35
    per_voxel = (sample.size > 1) / sample.spacing
    sense = np.repeat([-step, step], len(seeds))[:, None]

    def stride(points: Array) -> Array:
        direction = interpolate(current, points) * per_voxel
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


def streamlines_of(sample: Sample, current: Array, axis: int) -> Proxy | None:
    if sample.size[axis] == 1:
        return None
    seeds = seeds_of(sample, current, axis)
    every = 1 + int(sample.size.max()) // 60  # finer points than a tube's width only cost time
    lines = (
        [line[::every] for line in trace(sample, current, seeds) if len(line) > every]
        if len(seeds)
        else []
    )
    if not lines:
        return None
    speeds = np.linalg.norm(interpolate(current, np.concatenate(lines)), axis=1)
    return tubes_of(sample, "streamlines", lines, named_array("magnitude", speeds))


def strokes_of(sample: Sample, directions: Array) -> Proxy:
    """Short lines along the fibres, red along x, green along y and blue along z."""
    random = np.random.default_rng(1)
    voxels = random.integers(sample.size, size=(300 * STROKES, 3))
    vectors = directions[tuple(voxels.T[::-1])]
    chosen = np.flatnonzero(vectors.any(axis=1))[: STROKES if sample.flat_axis is None else 900]
    half = vectors[chosen] / sample.spacing * np.linalg.norm(sample.lengths) / 90
    lines = voxels[chosen, None] + 0.5 + np.stack([-half, half], axis=1)
    colours = numpy_to_vtk((40 + 215 * np.abs(vectors[chosen])).astype(np.uint8).repeat(2, axis=0))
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


# ---- Colours ----


def pale(material: Material) -> Material:
    return material._replace(colour=[0.75 + 0.25 * channel for channel in material.colour])


def bright(material: Material) -> Material:
    """The same hue, light enough to show shading."""
    gain = max(0.9 / max(material.colour), 1)
    return material._replace(colour=[gain * channel for channel in material.colour])


def material_colours(name: str, materials: Sequence[Material]) -> Proxy:
    """For an array that holds each voxel's place among the materials."""
    table = simple.GetColorTransferFunction(name)
    table.InterpretValuesAsCategories = 1
    table.Annotations = [
        text for index, item in enumerate(materials) for text in (str(index), item.name)
    ]
    table.IndexedColors = [channel for item in materials for channel in item.colour]
    table.NanColor = [1.0, 1.0, 1.0]
    return table


def field_colours(name: str, magnitudes: Array, colours: Sequence[str]) -> Proxy:
    """Spans all but the extremes of the values: logarithmic where they cover decades."""
    values = magnitudes[magnitudes > 0]
    low, high = map(float, np.percentile(values, [2, 99.5])) if values.size else (1.0, 1.0)
    table = simple.GetColorTransferFunction(name)
    table.AutomaticRescaleRangeMode = "Never"
    table.ColorSpace = "RGB"
    table.UseLogScale = high > 30 * low
    if table.UseLogScale:
        stops = np.geomspace(max(low, high / 1000), high, len(colours))
    else:
        stops = np.linspace(0, high, len(colours))
    table.RGBPoints = [
        number for stop, colour in zip(stops, colours) for number in (float(stop), *rgb(colour))
    ]
    return table


def ticks_of(table: Proxy) -> list[float]:
    """Fewer than ParaView would choose, whose labels run into each other."""
    low, high = table.RGBPoints[0], table.RGBPoints[-4]
    power = 10.0 ** math.floor(math.log10(high))
    if table.UseLogScale:
        factors = (1, 3) if high < 400 * low else (1,)
        ticks = [factor * power / 10**down for down in range(4) for factor in factors]
    else:
        step = next(power * part for part in (0.5, 1, 2, 5) if high <= 4.5 * power * part)
        ticks = [step * count for count in range(5)]
    return sorted(tick for tick in ticks if low <= tick <= high)


def add_colour_bar(view: Proxy, table: Proxy, title: str, font: int) -> None:
    bar = simple.GetScalarBar(table, view)
    simple.SetProperties(
        bar,
        Title=title,
        ComponentTitle="",
        AutoOrient=0,
        Orientation="Horizontal",
        WindowLocation="Any Location",
        Position=[0.15, 0.035],
        ScalarBarLength=0.7,
        ScalarBarThickness=font,
        TitleColor=INK,
        LabelColor=INK,
        TitleFontSize=font,
        LabelFontSize=font,
        AutomaticLabelFormat=0,
        LabelFormat="{:.3g}" if "{" in bar.LabelFormat else "%.3g",  # std::format from 6.1 on
        AddRangeLabels=0,
        Visibility=1,
    )
    if table.InterpretValuesAsCategories:
        length = min(0.3 * len(table.Annotations) / 2, 0.9)
        simple.SetProperties(bar, Position=[(1 - length) / 2, 0.06], ScalarBarLength=length)
    else:
        simple.SetProperties(bar, UseCustomLabels=1, CustomLabels=ticks_of(table))


# ---- The views ----


def show(view: Proxy, source: Proxy, **properties: Any) -> Proxy:
    display = simple.Show(source, view, "GeometryRepresentation")
    plain = {"Representation": "Surface", "ColorArrayName": ["POINTS", ""]}
    simple.SetProperties(display, **{**plain, **properties})
    return display


def show_unlit(view: Proxy, source: Proxy, array: str, table: Proxy) -> None:
    """Without shading, so that a colour means the same as on its bar."""
    show(view, source, ColorArrayName=["CELLS", array], LookupTable=table, Ambient=1.0, Diffuse=0.0)


def add_title(view: Proxy, text: str, font: int) -> None:
    label = simple.Text(registrationName=text, Text=text)
    display = simple.Show(label, view)
    simple.SetProperties(display, Color=INK, FontSize=font, WindowLocation="Upper Center")


def show_phase_slice(views: Sequence[Proxy], sample: Sample, axis: int, font: int) -> None:
    """In the first view, and pale in any other."""
    index_of = np.full(65536, np.nan, dtype=np.float32)
    for index, material in enumerate(sample.materials):
        index_of[material.labels] = index
    source = slice_source(sample, "material", axis, index_of[sample.phase])
    table = material_colours("material", sample.materials)
    show_unlit(views[0], source, "material", table)
    add_colour_bar(views[0], table, "", font)
    table = material_colours("pale", [pale(material) for material in sample.materials])
    for view in views[1:]:
        show_unlit(view, source, "material", table)


def show_surfaces(views: Sequence[Proxy], sample: Sample, font: int) -> None:
    """Of all materials but the most voluminous: in the first view, and as ghosts in any other."""
    materials = [bright(material) for material in sample.materials[1:] or sample.materials]
    surfaces = {
        index: surface_of(sample, voxels_of(sample, material))
        for index, material in enumerate(materials)
    }
    surfaces = {index: item for index, item in surfaces.items() if item.GetNumberOfCells()}
    sight = sight_of(sample, list(surfaces.values()))
    for index, surface in surfaces.items():
        shade(surface, sample, materials[index], sight)
        source = source_of(f"surface of {materials[index].name}", surface)
        show(
            views[0],
            source,
            ColorArrayName=["POINTS", "shade"],
            MapScalars=0,
            Ambient=0.18,
            Specular=0.15,
            SpecularPower=30.0,
        )
        if sight > sample.lengths.min() / 3:  # more layers would be a fog
            for view in views[1:]:
                show(view, source, DiffuseColor=[0.55, 0.65, 0.78], Opacity=0.1)
    add_colour_bar(views[0], material_colours("material", materials), "", font)


def show_faces(view: Proxy, sample: Sample, shading: Shading, font: int) -> None:
    """The sample from outside."""
    if shading.is_cyclic:
        colours = [Material("", [], rgb(colour)) for colour in PHASE_COLOURS]
        table = material_colours("labels", colours)
    else:
        table = field_colours("constants", np.nan_to_num(shading.values), HEAT)
        table.NanColor = [INSULATOR_GREYS[1]] * 3
        add_colour_bar(view, table, shading.title, font)
    for axis in range(3) if sample.flat_axis is None else [sample.flat_axis]:
        for end in (0, 1):
            values = shading.values[np.take(sample.phase, -end, axis=2 - axis)]
            source = slice_source(sample, "face", axis, values, end * sample.size[axis])
            show(view, source, ColorArrayName=["CELLS", "face"], LookupTable=table, Ambient=0.3)


def show_phases(views: Sequence[Proxy], sample: Sample, font: int) -> None:
    if sample.shading:
        show_faces(views[0], sample, sample.shading, font)
    elif sample.flat_axis is None:
        show_surfaces(views, sample, font)
    else:
        show_phase_slice(views, sample, sample.flat_axis, font)
    lengths = (
        f"{length:.4g}" for axis, length in enumerate(sample.lengths) if axis != sample.flat_axis
    )
    add_title(views[0], "Phases, " + " \u00d7 ".join(lengths) + f" {sample.unit}", font)


def show_slices(view: Proxy, sample: Sample, field: Array, font: int) -> None:
    name = sample.about.field
    axes = range(3) if sample.flat_axis is None else [sample.flat_axis]
    slices = {axis: np.linalg.norm(middle(field, axis).astype(float), axis=3) for axis in axes}
    magnitudes = np.concatenate([values.ravel() for values in slices.values()])
    for axis, values in slices.items():
        table = field_colours(f"j{'xyz'[axis]}", magnitudes, HEAT)
        table.NanColor = [INSULATOR_GREYS[axis]] * 3
        source = slice_source(sample, name, axis, np.where(values > 0, values, np.nan))
        show_unlit(view, source, name, table)
        if sample.flat_axis is None:
            edge = simple.Outline(registrationName=f"edge, across {'xyz'[axis]}", Input=source)
            show(view, edge, DiffuseColor=[0.6, 0.63, 0.67], LineWidth=font / 12)
    add_colour_bar(view, table, sample.about.bar, font)


def show_streamlines(view: Proxy, tubes: Proxy | None, bar: str, font: int) -> None:
    add_title(view, "No streamlines to draw" if tubes is None else "Streamlines", font)
    if tubes is None:
        return
    # They crowd where the current is strong, and the palest colour would be lost on white.
    values = vtk_to_numpy(
        tubes.GetClientSideObject().GetOutput().GetPointData().GetArray("magnitude")
    )
    table = field_colours("streamlines", values, HEAT[1:-1])
    show(view, tubes, ColorArrayName=["POINTS", "magnitude"], LookupTable=table, Ambient=0.25)
    add_colour_bar(view, table, bar, font)


def show_deformed(view: Proxy, surface: vtkPolyData, bar: str, font: int) -> None:
    if not surface.GetNumberOfCells():
        add_title(view, "Nothing carries this load", font)
        return
    add_title(view, f"Deformed, to a strain of {100 * DRAWN_STRAIN:g} %", font)
    values = vtk_to_numpy(surface.GetPointData().GetArray("von_mises"))
    table = field_colours("deformed", values, HEAT[1:-1])
    source = source_of("deformed solid", surface)
    show(view, source, ColorArrayName=["POINTS", "von_mises"], LookupTable=table, Ambient=0.3)
    add_colour_bar(view, table, bar, font)


def name_of(load: Load) -> str:
    if np.count_nonzero(load.mean) == 1:
        return "along " * (len(load.name) == 1) + load.name
    return "(" + ", ".join(f"{entry:.3g}" for entry in load.mean) + ")"


def aim_camera(view: Proxy, sample: Sample, aspect: float) -> None:
    """Leaves room for the title above the sample, and for the colour bar below it."""
    if sample.flat_axis is None:
        toward, up = np.array([0.52, -0.72, 0.46]), np.array([0.0, 0.0, 1.0])
    else:  # as in an image viewer: rows run downward
        toward = np.diag([-1.0, 1.0, -1.0])[sample.flat_axis]
        up = np.array([0, -1.0, 0] if sample.flat_axis == 2 else [0, 0, -1.0])
        view.InteractionMode = "2D"
    right = np.cross(up, toward)
    right /= np.linalg.norm(right)
    up = np.cross(toward, right) / np.linalg.norm(toward)
    width, height = np.abs(right) @ sample.lengths, np.abs(up) @ sample.lengths
    scale = max(height / 0.75, width / aspect / 0.92) / 2
    focus = sample.origin + sample.lengths / 2 - 0.12 * scale * up
    view.CameraParallelProjection = 1
    view.CameraParallelScale = scale
    view.CameraFocalPoint = focus.tolist()
    view.CameraPosition = (focus + 3 * np.linalg.norm(sample.lengths) * toward).tolist()
    view.CameraViewUp = up.tolist()
    view.CenterOfRotation = (sample.origin + sample.lengths / 2).tolist()


def create_views(count: int) -> tuple[Proxy, list[Proxy]]:
    """Side by side, of equal width, in a tab of their own."""
    layout = simple.CreateLayout("voxhom")
    views, cell = [], 0
    for remaining in range(count, 0, -1):
        view = simple.CreateView("RenderView")
        simple.SetProperties(view, UseColorPaletteForBackground=0, Background=[1.0, 1.0, 1.0])
        view.OrientationAxesLabelColor = INK
        view.OrientationAxesVisibility = remaining == count
        if remaining > 1:
            cell = layout.SplitHorizontal(cell, 1 / remaining)
        layout.AssignView(cell, view)
        views.append(view)
        cell += 1
    return layout, views


def count_views(sample: Sample) -> int:
    return 1 if sample.field is None else 3 if sample.directions is None else 4


def build_scene(sample: Sample, size: tuple[int, int] | None) -> Proxy:
    """Gives the layout: of this size in pixels, or by default as large as ParaView's window."""
    simple._DisableFirstRenderCameraReset()
    layout, views = create_views(count_views(sample))
    if size:
        layout.SetSize(*size)
    width, height = views[0].ViewSize
    font = max(12, round(min(width, height) / 30))

    show_phases(views[::2] if sample.displacement is None else views[:1], sample, font)
    if sample.field is not None and sample.load is not None:
        show_slices(views[1], sample, sample.field, font)
        add_title(views[1], f"{sample.about.title}, load {name_of(sample.load)}", font)
        if sample.displacement is None:
            tubes = streamlines_of(sample, sample.field, "xyz".index(sample.load.name))
            show_streamlines(views[2], tubes, sample.about.bar, font)
        else:
            solid = deformed_solid(sample, sample.field, sample.displacement, sample.load)
            show_deformed(views[2], solid, sample.about.bar, font)
    if sample.directions is not None:
        strokes = strokes_of(sample, sample.directions)
        show(views[-1], strokes, ColorArrayName=["POINTS", "direction"], MapScalars=0, Ambient=0.25)
        add_title(views[-1], "Fibre directions: x red, y green, z blue", font)
    box = source_of("sample", image_of([2, 2, 2], sample.origin, sample.lengths))
    for index, view in enumerate(views):
        simple.Show(box, view, Representation="Outline", AmbientColor=INK, DiffuseColor=INK)
        aim_camera(view, sample, width / height)
        if index:
            simple.AddCameraLink(views[0], view, f"voxhom {view.GetGlobalIDAsString()}")
    simple.SetActiveView(views[0])
    return layout


# ---- The command line ----


def picture_size(text: str) -> tuple[int, int]:
    width, _, height = text.lower().partition("x")
    if not (width.isdigit() and height.isdigit() and min(int(width), int(height)) >= 100):
        raise argparse.ArgumentTypeError("give width and height, 100 or more, as in 2100x840")
    return int(width), int(height)


def parse_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="pvbatch view.py", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--screenshot", type=Path, metavar="FILE.png", help="the picture to write")
    parser.add_argument("--load", metavar="NAME", default=LOAD, help="the load to show, as z or zz")
    parser.add_argument("--size", type=picture_size, metavar="WxH", help="in pixels")
    return parser.parse_args(arguments)


def save_picture(sample: Sample, path: Path, size: tuple[int, int] | None) -> None:
    """Under another name first, so that the picture appears whole or not at all."""
    if path.suffix.lower() not in (".png", ".jpg", ".jpeg", ".tif", ".tiff"):
        raise SceneError(f"cannot tell the format of {path}; end its name in .png, .jpg or .tif")
    draft = path.with_name(f".view-{os.getpid()}{path.suffix.lower()}")
    try:
        draft.touch()  # fails now, not after the rendering
        draft.unlink()
        size = size or (
            (700 * count_views(sample), 840) if sample.field is not None else (900, 1000)
        )
        layout = build_scene(sample, size)
        if not simple.SaveScreenshot(str(draft), layout, ImageResolution=size, SeparatorWidth=0):
            raise SceneError(f"ParaView could not write {path}")
        draft.replace(path)
    except OSError as error:
        raise SceneError(f"cannot write {path}: {error.strerror}") from error
    finally:
        draft.unlink(missing_ok=True)


def own_folder() -> Path:
    """`paraview --script` does not tell a script its name, but the process's arguments do."""
    if "__file__" in globals():
        return Path(__file__).resolve().parent
    try:
        words = os.fsdecode(Path("/proc/self/cmdline").read_bytes()).split("\0")
    except OSError:
        return Path.cwd()
    scripts = [word.removeprefix("--script=") for word in words if word.endswith(".py")]
    return Path(scripts[-1]).resolve().parent if scripts else Path.cwd()


def main() -> None:
    in_window = Path(sys.argv[0] if sys.argv else "").suffix != ".py"
    arguments = parse_arguments([] if in_window else sys.argv[1:])
    try:
        sample = read_sample(own_folder(), arguments.load)
        if sample.field is None:
            print(
                "view.py: there are no fields here, so the phases alone are shown", file=sys.stderr
            )
        if arguments.screenshot:
            save_picture(sample, arguments.screenshot, arguments.size)
        elif in_window:
            build_scene(sample, None)
            simple.RenderAllViews()
        else:
            raise SceneError("give --screenshot FILE.png, or run: paraview --script view.py")
    except SceneError as error:
        if in_window:
            raise
        sys.exit(f"view.py: {error}")


# The Python shell in ParaView's window runs a script under the second name.
if __name__ in ("__main__", "__vtkconsole__"):
    main()
