"""What each view shows."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkPolyData

from . import DRAWN_STRAIN
from .colours import (
    HEAT,
    INK,
    INSULATOR_GREYS,
    PHASE_COLOURS,
    add_colour_bar,
    bright,
    field_colours,
    material_colours,
    pale,
    rgb,
)
from .geometry import middle, shade, sight_of, slice_source, source_of, surface_of, voxels_of
from .sample import Array, Material, Proxy, Sample, Shading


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
    # They crowd where the field is strong, and the palest colour would be lost on white.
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
