"""Volumes in every format that voxhom reads, by that format's usual writer where one is free.

Each writer takes an array [z, y, x] and gives what to name on the command line. Those that can,
state the voxel size EDGES.
"""

import subprocess
import zlib
from pathlib import Path

import h5py
import hdf5storage
import nibabel
import numpy as np
import pydicom
import scipy.io
from conftest import write_vti
from PIL import Image
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOImage import vtkMetaImageWriter
from vtkmodules.vtkIOLegacy import vtkStructuredPointsWriter

EDGES = (1.5, 2.25, 4.0)


def sizes(values, between=" "):
    return between.join(map(str, values.shape[::-1]))


def pictures(values, extension, mode=None, prefix="s", **options):
    Path("slices").mkdir(exist_ok=True)
    for z, plane in enumerate(values):
        image = Image.fromarray(plane)
        image = image.convert(mode) if mode else image
        image.save(f"slices/{prefix}{z + 7:08}.{extension}", **options)
    return "slices"


def with_vtk(values, writer, name):
    image = vtkImageData()
    image.SetDimensions(values.shape[::-1])
    image.SetSpacing(EDGES)
    image.GetPointData().SetScalars(numpy_to_vtk(values.ravel(), deep=True))
    writer.SetInputData(image)
    writer.SetFileName(name)
    writer.Write()
    return name


def metaimage(values, name, compressed):
    writer = vtkMetaImageWriter()
    writer.SetCompression(compressed)
    return with_vtk(values, writer, name)


def legacy_vtk(values, is_text):
    writer = vtkStructuredPointsWriter()
    writer.SetFileType(1 if is_text else 2)
    return with_vtk(values, writer, "scan.vtk")


def nrrd(values, name, encoding, endian="little"):
    kind = {"float32": "float", "float64": "double"}.get(values.dtype.name, values.dtype.name)
    make = f"teem-unu make -i - -t {kind} -s {sizes(values)} -sp 1.5 2.25 4"
    save = f"teem-unu save -f nrrd -e {encoding} -en {endian} -o {name}"
    subprocess.run(
        f"{make} -e raw -en little | {save}", shell=True, input=values.tobytes(), check=True
    )
    return name


def nifti(values, name, kind=nibabel.Nifti1Image):
    image = kind(values.T, np.diag([*EDGES, 1]))
    image.header.set_xyzt_units("micron")
    image.to_filename(name)
    return name


def amira(values, method):
    stored = values.astype(values.dtype.newbyteorder(">")).tobytes()
    if method == "HxZip":
        stored = zlib.compress(stored)
    if method == "HxByteRLE":
        stored = b"".join(
            bytes([128 + len(row)]) + row.tobytes() for row in values.reshape(-1, values.shape[2])
        )
    kind = {"uint8": "byte", "uint16": "ushort", "int16": "short", "float32": "float"}
    box = " ".join(f"0 {edge * (n - 1)}" for edge, n in zip(EDGES, values.shape[::-1]))
    header = (
        f"# AmiraMesh 3D BINARY 2.0\n\ndefine Lattice {sizes(values)}\n\nParameters {{\n"
        f'    BoundingBox {box},\n    CoordType "uniform"\n}}\n\n'
        f"Lattice {{ {kind[values.dtype.name]} Data }} @1"
        f"{f'({method},{len(stored)})' * bool(method)}"
        "\n\n# Data section follows\n@1\n"
    )
    Path("scan.am").write_bytes(header.encode() + stored)
    return "scan.am"


def vgi(values):
    kind = {"u": "unsigned integer", "i": "signed integer", "f": "float"}[values.dtype.kind]
    Path("scan.vol").write_bytes(bytes(16) + values.tobytes())
    Path("scan.vgi").write_text(
        "{volume1}\n[representation]\nsize = 2 2 2\nbitsperelement = 64\n"
        f"[file1]\nSkipHeader = 16\nSize = {sizes(values)}\nName = D:\\CT\\scan.vol\n"
        f"Datatype = {kind}\nBitsPerElement = {8 * values.itemsize}\n{{volumeprimitive1}}\n"
        "[geometry]\nresolution = 0.0015 0.00225 0.004\nunit = mm\n"
    )
    return "scan.vgi"


def pcr(values):
    values.tofile("scan.vol")
    nz, ny, nx = values.shape
    Path("scan.pcr").write_text(
        f"[ROI]\nROI_SizeX=2\n[VolumeData]\nVolume_SizeX={nx}\nVolume_SizeY={ny}\nVolume_SizeZ={nz}\n"
        f"VoxelSizeRec=0.0015\nFormat={ {1: 1, 2: 5, 4: 10}[values.itemsize] }\n"
    )
    return "scan.vol"


def skyscan(values):
    nz, ny, nx = values.shape
    pictures(values, "bmp", prefix="core7_rec")
    Path("slices/core7_rec.log").write_text(
        "[System]\nCamera Pixel Size (um)=9.0\n[Acquisition]\nImage Pixel Size (um)=0.75\n"
        f"[Reconstruction]\nSections Count={nz}\nResult Image Width (pixels)={nx}\n"
        f"Result Image Height (pixels)={ny}\nPixel Size (um)=1.5\n"
    )
    return "slices"


def dicom(values, compressed=False, series=3, start=0):
    """From the top down, under names that say nothing."""
    Path("series").mkdir(exist_ok=True)
    for z, plane in enumerate(values):
        data = pydicom.Dataset()
        data.file_meta = pydicom.dataset.FileMetaDataset()
        data.file_meta.TransferSyntaxUID = pydicom.uid.ExplicitVRLittleEndian
        data.SOPClassUID, data.SOPInstanceUID = pydicom.uid.CTImageStorage, f"1.2.{series}.{z}"
        data.is_little_endian, data.is_implicit_VR = True, False
        data.PatientName, data.SeriesDescription = "Private^Name", "Private description"
        data.SeriesInstanceUID, data.SeriesNumber = f"1.2.{series}", series
        data.InstanceNumber = len(values) - z
        data.ImagePositionPatient = [1, 2, round(z * EDGES[2] / 1000, 6)]
        data.ImageOrientationPatient = [1, 0, 0, 0, 1, 0]
        data.PixelSpacing = [EDGES[1] / 1000, EDGES[0] / 1000]
        data.Rows, data.Columns = plane.shape
        data.SamplesPerPixel, data.PhotometricInterpretation = 1, "MONOCHROME2"
        data.BitsAllocated = data.BitsStored = 8 * plane.itemsize
        data.HighBit, data.PixelRepresentation = data.BitsStored - 1, int(plane.dtype.kind == "i")
        data.PixelData = plane.tobytes()
        if compressed:
            data.compress(pydicom.uid.RLELossless, encoding_plugin="pydicom")
        data.save_as(f"series/IM{start + 7919 * z % 1009}", write_like_original=False)
    return "series"


def npy(values):
    np.save("scan.npy", values)
    return "scan.npy"


def hdf5(values, **options):
    with h5py.File("scan.h5", "w") as file:
        file.create_dataset("entry/volume", data=values, **options)
        file["entry/volume"].attrs["element_size_um"] = EDGES[::-1]
        file["entry/preview"] = values[0]
    return "scan.h5"


def matlab(values, compressed):
    arrays = {"volume": values.transpose(1, 2, 0), "scale": 3.0}
    if compressed == "7.3":
        hdf5storage.savemat("scan.mat", arrays, store_python_metadata=False)
    else:
        scipy.io.savemat("scan.mat", arrays, do_compression=compressed)
    return "scan.mat"


ALL = "u1 u2 i2 f4"
CUBES = (1.5,) * 3
# The writer, the types to try, and the voxel size with its unit.
WRITERS = {
    "png": (lambda v: pictures(v, "png"), "u1 u2", None),
    "png as rgba": (lambda v: pictures(v, "png", "RGBA"), "u1", None),
    "bmp": (lambda v: pictures(v, "bmp"), "u1", None),
    "bmp as rgb": (lambda v: pictures(v, "bmp", "RGB"), "u1", None),
    "skyscan": (skyscan, "u1", (CUBES, "um")),
    "mhd": (lambda v: metaimage(v, "scan.mhd", False), ALL, (EDGES, "voxel")),
    "mha": (lambda v: metaimage(v, "scan.mha", True), ALL, (EDGES, "voxel")),
    "nrrd": (lambda v: nrrd(v, "scan.nrrd", "gzip", "big"), ALL, (EDGES, "voxel")),
    "nrrd as text": (lambda v: nrrd(v, "scan.nrrd", "ascii"), ALL, (EDGES, "voxel")),
    "nhdr": (lambda v: nrrd(v, "scan.nhdr", "raw"), "u2 f8", (EDGES, "voxel")),
    "nii": (lambda v: nifti(v, "scan.nii"), ALL, (EDGES, "um")),
    "nii.gz": (lambda v: nifti(v, "scan.nii.gz", nibabel.Nifti2Image), "u2", (EDGES, "um")),
    "hdr": (lambda v: nifti(v, "scan.img", nibabel.Nifti1Pair), "i2", (EDGES, "um")),
    "am": (lambda v: amira(v, ""), ALL, (EDGES, "voxel")),
    "am zipped": (lambda v: amira(v, "HxZip"), "u2", (EDGES, "voxel")),
    "am in runs": (lambda v: amira(v, "HxByteRLE"), "u1", (EDGES, "voxel")),
    "vtk": (lambda v: legacy_vtk(v, False), ALL, (EDGES, "voxel")),
    "vtk as text": (lambda v: legacy_vtk(v, True), ALL, (EDGES, "voxel")),
    "vti": (lambda v: write_vti("scan.vti", {"grey": v}, EDGES, True), ALL, (EDGES, "voxel")),
    "vgi": (vgi, ALL, (EDGES, "um")),
    "pcr": (pcr, "u1 u2 f4", (CUBES, "um")),
    "dicom": (dicom, "u1 u2 i2", (EDGES, "um")),
    "dicom in runs": (lambda v: dicom(v, True), "u2", (EDGES, "um")),
    "npy": (npy, "u1 >i2 f2 i8", None),
    "npy by columns": (lambda v: npy(np.asfortranarray(v)), "u1 >u2 f2 f8", None),
    "hdf5": (hdf5, "u1 >u2 f2 i8", (EDGES, "um")),
    "hdf5 in chunks": (
        lambda v: hdf5(v, chunks=(3, 5, 4), compression="gzip"),
        "u2",
        (EDGES, "um"),
    ),
    "mat": (lambda v: matlab(v, False), "u1 i2 f8", None),
    "mat compressed": (lambda v: matlab(v, True), "u2 f4", None),
    "mat 7.3": (lambda v: matlab(v, "7.3"), "u2 f8", None),
}
