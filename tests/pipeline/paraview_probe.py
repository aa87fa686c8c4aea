"""Runs inside pvbatch, for test_view.py: paraview_probe.py FOLDER...

Writes FOLDER/probe.json with what ParaView finds in the files, and with the scene that view.py
builds. One process serves all folders, as ParaView is slow to start.
"""

import json
import runpy
import sys
from pathlib import Path

import numpy as np
from paraview import servermanager, simple

MARKER = 7


def inspect(path):
    reader = simple.OpenDataFile(str(path))
    image = servermanager.Fetch(reader)
    marker = simple.Threshold(
        Input=reader, Scalars=["CELLS", "phase"], LowerThreshold=MARKER, UpperThreshold=MARKER
    )
    marker.UpdatePipeline()
    cells = image.GetCellData()
    return {
        "bounds": image.GetBounds(),
        "marker": marker.GetDataInformation().GetBounds(),
        "active": [array and array.GetName() for array in (cells.GetScalars(), cells.GetVectors())],
        "field_data": list(reader.FieldData.keys()),
    }


def scene(folder):
    """The bounds of each source that holds any cell, by its name."""
    before = set(simple.GetSources())
    view = runpy.run_path(str(folder / "view.py"))
    view["build_scene"](view["read_sample"](folder, ""), (300, 120))
    found = {}
    for key, source in simple.GetSources().items():
        information = source.GetDataInformation()
        if key not in before and (
            information.GetNumberOfCells() or source.GetXMLName() == "TextSource"
        ):
            assert np.isfinite(information.GetBounds()).all()
            found[key[0]] = information.GetBounds()
    return found


for folder in map(Path, sys.argv[1:]):
    facts = {path.name: inspect(path) for path in folder.glob("*.vti")}
    (folder / "probe.json").write_text(json.dumps({**facts, "scene": scene(folder)}))
