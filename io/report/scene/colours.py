"""Colour maps and their bars."""

import math
from collections.abc import Sequence

import numpy as np
from paraview import simple

from .sample import Array, Material, Proxy

# By ascending label, as in the report.
PHASE_COLOURS = ("27476e", "f2b544", "2e9c83", "c8472f", "a9d3ee", "7a4f9a", "e9e4d4", "6b4a2b")
HEAT = ("0b0a24", "2d1160", "5c177a", "8c2478", "bb3862", "e15a40", "f78d24", "fbc63c", "fcf7b0")
INK = (0.1, 0.12, 0.15)
INSULATOR_GREYS = (0.76, 0.85, 0.93)  # on the slices across x, y and z, to tell them apart


def rgb(digits: str) -> list[float]:
    return [channel / 255 for channel in bytes.fromhex(digits)]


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
