"""The views side by side."""

import numpy as np
from paraview import simple

from .colours import INK
from .geometry import deformed_solid, image_of, source_of
from .lines import streamlines_of, strokes_of
from .sample import Load, Proxy, Sample
from .views import add_title, show, show_deformed, show_phases, show_slices, show_streamlines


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
