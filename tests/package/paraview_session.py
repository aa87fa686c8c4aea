"""Run by pvbatch: applies the plugin to the files of this folder, and writes seen.json."""

import json
import sys

from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

simple.LoadPlugin(sys.argv[1], ns=globals())
homogenize = globals()["Homogenize"]


def outputs(proxy, symbol="K", order=3):
    algorithm = proxy.GetClientSideObject()
    progress = []
    algorithm.AddObserver("ProgressEvent", lambda *_: progress.append(algorithm.GetProgress()))
    proxy.UpdatePipeline()
    image = algorithm.GetOutputDataObject(0)
    cells = image.GetCellData()
    if cells.GetNumberOfArrays() == 0:
        return None
    return {
        "tensor": vtk_to_numpy(image.GetFieldData().GetArray(symbol))
        .reshape(order, order)
        .tolist(),
        "arrays": [cells.GetArrayName(i) for i in range(cells.GetNumberOfArrays())],
        "mean_j": vtk_to_numpy(cells.GetVectors()).mean(axis=0, dtype=float).tolist(),
        "bounds": image.GetBounds(),
        "progress": progress,
    }


scan = simple.TIFFReader(FileName="scan.tif")
on_points = homogenize(Input=scan, Conductivities="0=1 1=12,6,3", VoxelSize="1")
seen = {"points": outputs(on_points)}
on_points.Conductivities = "0=1"
seen["refused"] = outputs(on_points)

grid = simple.OpenDataFile("out/grid.vti")
on_cells = homogenize(Input=grid, Threshold="", Conductivities="0=1, rest=12,6,3")
on_cells.Boundaries, on_cells.Load = "plates", "z"
seen["cells"] = outputs(on_cells)

cropped = homogenize(
    Input=scan,
    Scalars=["POINTS", "Tiff Scalars"],
    Crop="2:34,:,:",
    Sharpen="auto",
    Flatten=1,
    Uncertainty=1,
)
seen["cropped"] = outputs(cropped)

layer = simple.ExtractSubset(Input=scan, VOI=[4, 30, 2, 20, 5, 5])
seen["slice"] = outputs(homogenize(Input=layer, Conductivities="rest=2", VoxelSize="1"))

seen["fibres"] = outputs(homogenize(Input=grid, Threshold="", Conductivities="0=1", Fibres="1=9,2"))
contact = homogenize(Input=grid, Threshold="", Interfaces="0:1=2e-6", LengthUnit="um")
seen["contact"] = outputs(contact)
grey = homogenize(Input=scan, Scalars=["POINTS", "Tiff Scalars"], VoxelSize="1")
grey.ConductivityMap = "20000=1,40000=5"
seen["grey"] = outputs(grey)

solid = homogenize(Input=grid, Threshold="", ElasticConstants="0=3,0.3 1=9,0.2", Load="zz,xy")
seen["stiffness"] = outputs(solid, "C", 6)
seen["permeability"] = outputs(homogenize(Input=grid, Threshold="", Flow="0", LengthUnit="um"), "k")

outputs(homogenize(Input=simple.GDALRasterReader(FileName="scan.tif")))

with open("seen.json", "w") as file:
    json.dump(seen, file)
