"""The work of the ParaView filter "Homogenize", whose panel and scripts are in voxhom.xml."""

import re
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkOutputWindow
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

import voxhom
from voxhom._abi import SPELL_PARAVIEW
from voxhom._library import spelling

# The panel's names, and the keywords of voxhom.solve.
MATERIALS = {
    "Conductivities": "conductivities",
    "ElasticConstants": "elastic",
    "Expansions": "expansion",
    "Flow": "flow",
    "Property": "property",
    "Fibres": "fibre",
    "Interfaces": "interface",
    "Porosities": "porosity",
    "ConductivityMap": "k_map",
    "PorosityMap": "porosity_map",
    "MaterialsFile": "materials",
}


def describe_output(algorithm: Any) -> None:
    # A script may make the filter before its input is read, and so before Scalars has a default.
    if not selection(algorithm)[1]:
        algorithm.GetInputAlgorithm().UpdateWholeExtent()
    extent = algorithm.GetInputInformation().Get(Pipeline.WHOLE_EXTENT())
    algorithm.GetOutputInformation(0).Set(
        Pipeline.WHOLE_EXTENT(), cell_extent(algorithm, extent), 6
    )


def request_whole_input(algorithm: Any) -> None:
    source = algorithm.GetInputInformation()
    source.Set(Pipeline.UPDATE_EXTENT(), source.Get(Pipeline.WHOLE_EXTENT()), 6)


def execute(algorithm: Any, panel: Mapping[str, Any]) -> None:
    """After an error the output is empty, so that nothing stale passes for a result."""
    messages = vtkOutputWindow.GetInstance()
    python_spelling = spelling.set(SPELL_PARAVIEW)
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always", voxhom.ResultWarning)
        try:
            phases, result = homogenize(algorithm, panel)
            fill_output(algorithm, phases, result)
            is_free = result.settings["sides"] == "free"
            name = "E" if is_free else result._display.symbol
            value = result.young_modulus if is_free else result.tensor
            messages.DisplayText(f"Homogenize: {name} =\n{value}\n")
            for said in result.uncertainty.statements if result.uncertainty else ():
                texts = (said.quote, said.doubt, said.derived, said.advice)
                messages.DisplayText(f"Best {said.entry}: {'; '.join(filter(None, texts))}\n")
        except (ValueError, TypeError, MemoryError, RuntimeError) as error:
            algorithm.GetOutputDataObject(0).Initialize()
            messages.DisplayErrorText(f"Homogenize: {error}\n")
        finally:
            spelling.reset(python_spelling)
    for warning in raised:
        messages.DisplayWarningText(f"Homogenize: {warning.message}\n")


def selection(algorithm: Any) -> tuple[bool, str]:
    """Whether the array lies on the points, and its name."""
    chosen = algorithm.GetInputArrayInformation(0)
    if name := chosen.Get(vtkDataObject.FIELD_NAME()):
        return chosen.Get(vtkDataObject.FIELD_ASSOCIATION()) == vtkDataObject.POINT, name
    source = algorithm.GetInputDataObject(0, 0)
    for data in (source.GetPointData(), source.GetCellData()):
        if array := data.GetScalars() or data.GetArray(0):
            return data is source.GetPointData(), array.GetName()
    return True, ""


def voxels(algorithm: Any, extent: tuple[int, ...]) -> list[int]:
    """The input's size in voxels, along x, y and z."""
    on_points, _ = selection(algorithm)
    return [max(1, hi - lo + on_points) for lo, hi in zip(extent[::2], extent[1::2])]


def cell_extent(algorithm: Any, extent: tuple[int, ...]) -> list[int]:
    return [end for lo, n in zip(extent[::2], voxels(algorithm, extent)) for end in (lo, lo + n)]


def input_values(algorithm: Any) -> NDArray[Any]:
    source = algorithm.GetInputDataObject(0, 0)
    on_points, name = selection(algorithm)
    array = (source.GetPointData() if on_points else source.GetCellData()).GetArray(name)
    if array is None or array.GetNumberOfComponents() != 1:
        raise ValueError("choose an array of one component under Scalars")
    if source.GetFieldData().HasArray("MAP_PROJECTION"):
        text = "the GDAL reader gives a stack's first slice alone: open it with the TIFF reader"
        warnings.warn(text, voxhom.ResultWarning, stacklevel=1)
    values: NDArray[Any] = vtk_to_numpy(array)
    return values.reshape(voxels(algorithm, source.GetExtent())[::-1])


def numbers(text: str, name: str) -> list[float]:
    try:
        return [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise ValueError(f"{name} must be numbers, not '{text}'") from None


def vtk_array(name: str, values: NDArray[Any], components: int = 1) -> Any:
    array = numpy_to_vtk(np.ascontiguousarray(values).reshape(-1, components))
    array.SetName(name)
    return array


def materials_of(panel: Mapping[str, Any]) -> dict[str, Any]:
    given = {keyword: panel[name].strip() for name, keyword in MATERIALS.items()}
    if any(given[keyword] for keyword in ("k_map", "materials", "elastic", "flow")):
        del given["conductivities"]
    return {keyword: text for keyword, text in given.items() if text}


def directions_of(algorithm: Any, name: str, phases: voxhom.Segmentation) -> NDArray[Any] | None:
    if not name:
        return None
    source = algorithm.GetInputDataObject(0, 0)
    data = source.GetPointData() if selection(algorithm)[0] else source.GetCellData()
    if not data.HasArray(name) or data.GetArray(name).GetNumberOfComponents() != 3:
        raise ValueError(f"Directions: there is no array '{name}' of vectors beside the Scalars")
    vectors: NDArray[Any] = vtk_to_numpy(data.GetArray(name))
    return vectors.reshape(*voxels(algorithm, source.GetExtent())[::-1], 3)[phases.box]


def homogenize(
    algorithm: Any, panel: Mapping[str, Any]
) -> tuple[voxhom.Segmentation, voxhom.Result]:
    def show_progress(text: str, fraction: float) -> None:
        algorithm.SetProgressText(f"Homogenize: {text}")
        algorithm.UpdateProgress(fraction)
        if algorithm.GetAbortExecute():
            raise RuntimeError("cancelled")

    source = algorithm.GetInputDataObject(0, 0)
    spacing = numbers(panel["VoxelSize"], "Voxel Size") or np.abs(source.GetSpacing())
    threshold = re.sub(r"(?<=\d)\s+(?=[\d.+-])", ",", panel["Threshold"].strip()) or None
    sharpen = panel["Sharpen"].strip().lower()
    materials = materials_of(panel)
    is_grey = "k_map" in materials

    phases = voxhom.segment(
        input_values(algorithm),
        None if is_grey else threshold,
        labels=threshold is None and not is_grey,
        grey=is_grey,
        crop=panel["Crop"].strip() or None,
        flatten=bool(panel["Flatten"]),
        median=panel["Median"],
        sharpen="auto" if sharpen == "auto" else (numbers(sharpen, "Sharpen") or [0])[0],
        progress=lambda step, _fraction: show_progress(step, 0),
    )
    return phases, voxhom.solve(
        phases,
        **materials,
        directions=directions_of(algorithm, panel["Directions"].strip(), phases),
        bc=panel["Boundaries"],
        sides=panel["Sides"] if panel["Boundaries"] == "plates" else "sealed",
        load=panel["Load"].strip() or None,
        tol=panel["Tolerance"] or None,
        voxel_size=spacing,
        length_unit=panel["LengthUnit"].strip() or None,
        fields=True,
        uncertainty=bool(panel["Uncertainty"]),
        progress=lambda at: show_progress(f"load {at.solve + 1} of {at.solves}", at.fraction),
    )


def fill_output(algorithm: Any, phases: voxhom.Segmentation, result: voxhom.Result) -> None:
    source, image = algorithm.GetInputDataObject(0, 0), algorithm.GetOutputDataObject(0)
    image.Initialize()
    image.CopyStructure(source)
    image.SetExtent(cell_extent(algorithm, source.GetExtent()))
    image.SetSpacing(np.copysign(result.grid.voxel_size, source.GetSpacing()))
    if selection(algorithm)[0]:  # each point becomes the centre of a cell
        corner = [0.0] * 3
        image.TransformContinuousIndexToPhysicalPoint([-0.5] * 3, corner)
        image.SetOrigin(corner)

    cells, whole = image.GetCellData(), image.GetFieldData()
    shape = tuple(voxels(algorithm, source.GetExtent())[::-1])

    def uncropped(name: str, values: NDArray[Any], outside: int = 0) -> Any:
        components = values.size // phases.labels.size
        if phases.labels.shape != shape:
            part, values = values, np.full(shape + values.shape[3:], outside, values.dtype)
            values[phases.box] = part
        return vtk_array(name, values, components)

    cells.SetScalars(uncropped("phase", phases.labels))
    for name, values in result.fields.items():
        if factor := result._display.shear_factors.get(name):  # to ParaView's order and convention
            values = np.concatenate([values[..., :3], values[..., [5, 3, 4]]], axis=-1)
            values[..., 3:] /= factor
        cells.AddArray(uncropped(name, values))
    if phases.labels.shape != shape:
        shown = np.zeros(phases.labels.shape, np.uint8)
        cells.AddArray(uncropped(cells.GhostArrayName(), shown, cells.HIDDENCELL))
    cells.SetActiveVectors(result._display.vectors)
    whole.AddArray(vtk_array(result._display.symbol, result.tensor))
    for name, value in list(result.quantities.items())[1:]:
        if isinstance(value, (float, np.ndarray)):
            whole.AddArray(vtk_array(name, np.array(value)))
    for name in ("best", "lower", "upper") if result.uncertainty else ():
        whole.AddArray(vtk_array(name, getattr(result.uncertainty, name)))
    if phases.thresholds:
        whole.AddArray(vtk_array("thresholds", np.array(phases.thresholds)))
