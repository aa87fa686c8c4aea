"""What the pipeline tests share: running the tools, and reading and writing .vti files with VTK.

Import the helpers (`from conftest import run, read_vti`). Each test starts in an empty folder of
its own, so plain file names serve. Arrays are in [z, y, x] order.
"""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOXML import (
    vtkXMLImageDataReader,
    vtkXMLImageDataWriter,
    vtkXMLPImageDataReader,
)

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("VOXHOM_BIN", ROOT / "build" / "bin")).resolve()


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(tool, *arguments):
    """The words of a call; `tool` is "solve", "tiff2grid", ... or "voxhom"."""
    name = tool if tool.startswith("voxhom") else f"voxhom-{tool}"
    return [str(BIN / name), *map(str, arguments)]


def run(tool, *arguments, status=0, **options):
    """Runs a tool and checks its exit status, unless that is None. Options go to subprocess.run."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": 300, **options}
    done = subprocess.run(
        command(tool, *arguments), text=True, errors="replace", check=False, **options
    )
    # A sanitizer exits with 1, as a refusal does.
    assert "Sanitizer" not in (done.stderr or ""), done.stderr
    assert "runtime error:" not in (done.stderr or ""), done.stderr
    assert status is None or done.returncode == status, f"exit {done.returncode}: {done.stderr}"
    return done


def run_json(tool, *arguments, **options):
    """What the tool prints with `--json -`."""
    return json.loads(run(tool, *arguments, "--json", "-", **options).stdout)


def refusal(tool, *arguments, status=1, **options):
    """The messages of a call that must fail, print no result and leave the folder as it was."""
    before = sorted(Path().rglob("*"))
    done = run(tool, *arguments, status=status, **options)
    assert not done.stdout
    assert sorted(Path().rglob("*")) == before
    return done.stderr


@dataclass
class Vti:
    cells: dict  # name: array [z, y, x] or [z, y, x, component]
    field_data: dict  # name: text or array
    spacing: tuple
    origin: tuple
    image: vtkImageData

    @property
    def phase(self):
        return self.cells["phase"]


def read_vti(path):
    """Reads a .vti or .pvti as ParaView would; whatever VTK logs is a failure."""
    reader = vtkXMLPImageDataReader() if str(path).endswith(".pvti") else vtkXMLImageDataReader()
    complaints = []
    for event in ("ErrorEvent", "WarningEvent"):
        reader.AddObserver(event, lambda _, name: complaints.append(name))
    reader.SetFileName(str(path))
    reader.Update()
    assert not complaints
    image = reader.GetOutput()
    shape = tuple(max(points - 1, 1) for points in reversed(image.GetDimensions()))
    cells, field_data = {}, {}
    for i in range(image.GetCellData().GetNumberOfArrays()):
        array = image.GetCellData().GetArray(i)
        values = vtk_to_numpy(array)
        cells[array.GetName()] = values.reshape(shape + values.shape[1:])
    for i in range(image.GetFieldData().GetNumberOfArrays()):
        array = image.GetFieldData().GetAbstractArray(i)
        is_text = array.IsA("vtkStringArray")
        field_data[array.GetName()] = array.GetValue(0) if is_text else vtk_to_numpy(array)
    return Vti(cells, field_data, image.GetSpacing(), image.GetOrigin(), image)


def write_vti(path, arrays, spacing=(1, 1, 1), points=False, configure=None):
    """Writes labels, or a dict of named arrays, as another program would; returns the path.

    `configure(writer, image)` may change either before the write.
    """
    arrays = arrays if isinstance(arrays, dict) else {"phase": arrays}
    image = vtkImageData()
    image.SetSpacing(spacing)
    for name, values in arrays.items():
        image.SetDimensions([length + (not points) for length in values.shape[2::-1]])
        array = numpy_to_vtk(np.ascontiguousarray(values).reshape(-1, *values.shape[3:]), deep=True)
        array.SetName(name)
        (image.GetPointData() if points else image.GetCellData()).AddArray(array)
    writer = vtkXMLImageDataWriter()
    writer.SetInputData(image)
    writer.SetFileName(str(path))
    if configure:
        configure(writer, image)
    assert writer.Write() == 1
    return path


def random_labels(shape, count=2, seed=1):
    """Uncorrelated labels from 0 to count - 1."""
    return np.random.default_rng(seed).integers(0, count, shape).astype(np.uint8)


def is_sanitized():
    return b"__asan_init" in (BIN / "voxhom-solve").read_bytes()
