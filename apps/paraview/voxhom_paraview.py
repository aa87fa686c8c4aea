"""The ParaView filter "Homogenize". Load this file with Tools > Manage Plugins > Load New."""

import re
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from paraview.util.vtkAlgorithm import VTKPythonAlgorithmBase, smproperty, smproxy
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkImageData, vtkTable
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

sys.path.append(str(Path(__file__).resolve().parent / "../../../lib/python3/dist-packages"))
import voxhom


def setting(name: str, default: str | float, text: str, choices: str = "") -> str:
    """The XML of a property, whose value ParaView hands to the filter's Configure."""
    kind = {str: "String", int: "Int", float: "Double"}[type(default)]
    entries = "".join(f'<String value="{choice}"/>' for choice in choices.split())
    domain = f'<StringListDomain name="list">{entries}</StringListDomain>' if choices else ""
    return (
        f'<{kind}VectorProperty name="{name}" command="Configure" initial_string="{name}" '
        f'number_of_elements="1" default_values="{default}">'
        f"{domain}<Documentation>{text}</Documentation></{kind}VectorProperty>"
    )


PANEL = [
    """<InputProperty name="Input" command="SetInputConnection">
      <DataTypeDomain name="input_type" composite_data_supported="0">
        <DataType value="vtkImageData"/>
      </DataTypeDomain>
      <InputArrayDomain name="input_array" attribute_type="any" number_of_components="1"/>
    </InputProperty>
    <OutputPort name="Fields" index="0"/>
    <OutputPort name="Tensor" index="1"/>
    <StringVectorProperty name="Scalars" command="SetInputArrayToProcess" number_of_elements="5"
                          element_types="0 0 0 0 2" animateable="0">
      <ArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
        <RequiredProperties><Property name="Input" function="Input"/></RequiredProperties>
      </ArrayListDomain>
      <Documentation>Grey values or labels. Each point, or each cell, is a voxel.</Documentation>
    </StringVectorProperty>""",
    setting("Median", 0, "The radius of a median filter before the threshold."),
    setting("Threshold", "otsu", "Ascending values, otsu, or otsu:N. Empty for labels."),
    setting("Conductivities", "0=1 1=10", "LABEL=K for each phase; K is 1, 3 or 6 values."),
    setting("Boundaries", "periodic", "A unit cell, or a sample in a holder.", "periodic plates"),
    setting("Sides", "sealed", "With plates: the other four faces.", "sealed periodic"),
    setting("Load", "xyz", "The axes to solve.", "xyz x y z xy xz yz"),
    setting("Tolerance", 1e-6, "The relative iteration error of the tensor."),
    setting("VoxelSize", "", "H, or HX,HY,HZ. Empty for the image's spacing."),
]


def numbers(text: str, name: str) -> list[float]:
    try:
        return [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise ValueError(f"{name} must be numbers, not '{text}'") from None


def conductivities(text: str) -> dict[str, list[float]]:
    """Reads rules as -k takes them: "0=0.026 1=12,12,3 rest=0"."""
    before, *parts = re.split(r"(?:^|,?[\s;]+)(?:-k\s*)?([\w-]+)\s*=", text.strip(" ;"))
    labels = parts[::2]
    if before or not labels or len(set(labels)) < len(labels):
        raise ValueError(f"Conductivities must give each label once, as in 0=1 1=12, not '{text}'")
    return {
        label: numbers(k, f"The conductivity of {label}") for label, k in zip(labels, parts[1::2])
    }


def vtk_array(name: str, values: NDArray[Any], components: int = 1) -> Any:
    array = numpy_to_vtk(np.ascontiguousarray(values).reshape(-1, components))
    array.SetName(name)
    return array


def fill_image(image: Any, labels: NDArray[Any], result: voxhom.Result) -> None:
    cells = image.GetCellData()
    cells.SetScalars(vtk_array("phase", labels))
    for name, values in result.fields.items():
        cells.AddArray(vtk_array(name, values, values.size // labels.size))
    cells.SetActiveVectors(next(name for name in result.fields if name.startswith("j")))
    image.GetFieldData().AddArray(vtk_array("K", result.tensor, 3))


def fill_table(table: Any, result: voxhom.Result) -> None:
    axes = vtkStringArray()
    axes.SetName("axis")
    for axis in "xyz":
        axes.InsertNextValue(axis)
    table.AddColumn(axes)
    for axis, column in zip("xyz", result.tensor.T):
        table.AddColumn(vtk_array(f"K_{axis}", column))
    for name in ("tortuosity", "formation_factor", "connected_fraction"):
        table.AddColumn(vtk_array(name, getattr(result, name)))


@smproxy.filter(label="Homogenize")
@smproperty.xml("".join(PANEL))
class Homogenize(VTKPythonAlgorithmBase):
    """Segments an image, and computes its effective conductivity tensor and its local fields."""

    def __init__(self) -> None:
        super().__init__(nInputPorts=1, nOutputPorts=2, inputType="vtkImageData")
        self.settings: dict[str, Any] = {}
        self.array = ""
        self.on_points = True

    def SetInputArrayToProcess(
        self, _i: int, _port: int, _link: int, where: int, name: str
    ) -> None:
        self.array, self.on_points = name, where == vtkDataObject.FIELD_ASSOCIATION_POINTS
        self.Modified()

    def Configure(self, name: str, value: str | float | None) -> None:
        self.settings[name] = "" if value is None else value
        self.Modified()

    def FillOutputPortInformation(self, port: int, info: Any) -> int:
        info.Set(vtkDataObject.DATA_TYPE_NAME(), ("vtkImageData", "vtkTable")[port])
        return 1

    def voxels(self, extent: tuple[int, ...]) -> list[int]:
        """The input's size in voxels, along x, y and z."""
        return [max(1, hi - lo + self.on_points) for lo, hi in zip(extent[::2], extent[1::2])]

    def cell_extent(self, extent: tuple[int, ...]) -> list[int]:
        return [end for lo, n in zip(extent[::2], self.voxels(extent)) for end in (lo, lo + n)]

    def RequestInformation(self, _request: Any, inputs: Any, outputs: Any) -> int:
        extent = inputs[0].GetInformationObject(0).Get(Pipeline.WHOLE_EXTENT())
        outputs.GetInformationObject(0).Set(Pipeline.WHOLE_EXTENT(), self.cell_extent(extent), 6)
        outputs.GetInformationObject(1).Remove(Pipeline.WHOLE_EXTENT())
        return 1

    def RequestUpdateExtent(self, _request: Any, inputs: Any, _outputs: Any) -> int:
        source = inputs[0].GetInformationObject(0)
        source.Set(Pipeline.UPDATE_EXTENT(), source.Get(Pipeline.WHOLE_EXTENT()), 6)
        return 1

    def RequestData(self, _request: Any, inputs: Any, outputs: Any) -> int:
        messages = vtkOutputWindow.GetInstance()
        image, table = vtkImageData.GetData(outputs, 0), vtkTable.GetData(outputs, 1)
        try:
            with warnings.catch_warnings(record=True) as raised:
                warnings.simplefilter("always", voxhom.ResultWarning)
                self.homogenize(vtkImageData.GetData(inputs[0]), image, table)
        except (ValueError, TypeError, MemoryError, RuntimeError) as error:
            messages.DisplayErrorText(f"Homogenize: {error}\n")
        for warning in raised:
            messages.DisplayWarningText(f"Homogenize: {warning.message}\n")
        return 1

    def show_progress(self, text: str, fraction: float) -> None:
        self.SetProgressText(f"Homogenize: {text}")
        self.UpdateProgress(fraction)
        if self.GetAbortExecute():
            raise RuntimeError("cancelled")

    def homogenize(self, source: Any, image: Any, table: Any) -> None:
        settings = self.settings
        data = source.GetPointData() if self.on_points else source.GetCellData()
        array = data.GetArray(self.array)
        if array is None or array.GetNumberOfComponents() != 1:
            raise ValueError("choose an array of one component under Scalars")
        rules = conductivities(settings["Conductivities"])
        spacing = numbers(settings["VoxelSize"], "Voxel Size") or np.abs(source.GetSpacing())
        threshold = settings["Threshold"].strip().lower()
        if not threshold.startswith("otsu"):
            threshold = numbers(threshold, "Threshold") or None

        phases = voxhom.segment(
            vtk_to_numpy(array).reshape(self.voxels(source.GetExtent())[::-1]),
            threshold,
            labels=threshold is None,
            median=settings["Median"],
            progress=lambda step, _fraction: self.show_progress(step, 0),
        )
        result = voxhom.solve(
            phases.labels,
            rules,
            bc=settings["Boundaries"],
            sides=settings["Sides"] if settings["Boundaries"] == "plates" else "sealed",
            load=settings["Load"],
            tol=settings["Tolerance"],
            voxel_size=spacing,
            fields=True,
            progress=lambda at: self.show_progress(f"load {at.solve + 1}", at.fraction),
        )

        image.CopyStructure(source)
        image.SetExtent(self.cell_extent(source.GetExtent()))
        image.SetSpacing(np.copysign(result.grid.voxel_size, source.GetSpacing()))
        if self.on_points:  # each point becomes the centre of a cell
            corner = [0.0] * 3
            image.TransformContinuousIndexToPhysicalPoint([-0.5] * 3, corner)
            image.SetOrigin(corner)
        fill_image(image, phases.labels, result)
        image.GetFieldData().AddArray(vtk_array("thresholds", np.array(phases.thresholds)))
        fill_table(table, result)
