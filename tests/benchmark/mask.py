"""usage: mask.py GRID LABEL MASK.tif | GRID MODULUS MODULI.npy

Writes the stack that the peers read: 0 insulates, 1 conducts, and 2 conducts in the first or last
slice. Or writes moduli: this one for label 0, and 10 for the others. Prints a digest that names the
voxels. A process of its own, as it holds the whole grid.
"""

import hashlib
import sys

import numpy as np
import tifffile
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader


def main(grid: str, label: str, path: str) -> None:
    reader = vtkXMLImageDataReader()
    reader.SetFileName(grid)
    reader.Update()
    image = reader.GetOutput()
    shape = [points - 1 for points in reversed(image.GetDimensions())]
    labels = vtk_to_numpy(image.GetCellData().GetArray("phase")).reshape(shape)
    mask = (labels == int(label)).astype("uint8")
    digest = hashlib.sha256(mask.data).hexdigest()[:16]
    mask[[0, -1]] *= 2
    if path.endswith(".npy"):
        np.save(path, np.where(labels == 0, float(label), 10))
    else:
        tifffile.imwrite(path, mask, photometric="minisblack")
    print("x".join(map(str, reversed(shape))), digest)


if __name__ == "__main__":
    main(*sys.argv[1:])
