"""Reading the results."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

from .colours import PHASE_COLOURS, rgb
from .sample import PROPERTIES, Load, Material, Property, Sample, SceneError, Shading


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
