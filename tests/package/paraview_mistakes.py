"""Run by pvbatch: applies the plugin with each panel in panels.json, and prints what it says."""

import json
import sys

from paraview import simple
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow

simple.LoadPlugin(sys.argv[1], ns=globals())
said = []
with open("panels.json") as file:
    for scan, panel in json.load(file):
        window = vtkStringOutputWindow()
        vtkOutputWindow.SetInstance(window)
        globals()["Homogenize"](Input=simple.TIFFReader(FileName=scan), **panel).UpdatePipeline()
        said.append(window.GetOutput())
with open("said.json", "w") as file:
    json.dump(said, file)
