"""usage: volumes.py write|decode FORMAT FOLDER

Writes FOLDER/scan.tif in another format, or decodes that with its library and nothing else. A
process of its own, as it holds large arrays."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import tifffile
from PIL import Image


def write(name: str, folder: Path) -> None:
    values = tifffile.imread(folder / "scan.tif")
    if name == "png":
        (folder / name).mkdir()
        with ThreadPoolExecutor() as pool:
            list(
                pool.map(
                    lambda z: Image.fromarray(values[z]).save(
                        folder / f"png/{z}.png", compress_level=1
                    ),
                    range(len(values)),
                )
            )
    elif name == "scan.mhd":
        size = " ".join(map(str, values.shape[::-1]))
        header = f"NDims = 3\nDimSize = {size}\nElementType = MET_USHORT\n"
        (folder / name).write_text(header + "ElementDataFile = scan.raw\n")
        values.tofile(folder / "scan.raw")
    else:
        with h5py.File(folder / name, "w") as file:
            file.create_dataset("scan", data=values, chunks=True, compression=1)


def decode(name: str, folder: Path) -> None:
    if name == "png":
        with ThreadPoolExecutor() as pool:
            list(pool.map(lambda path: bool(Image.open(path).load()), (folder / name).iterdir()))
    elif name == "scan.h5":
        with h5py.File(folder / name) as file:
            scan = file["scan"]
            for z in range(0, len(scan), scan.chunks[0]):
                np.asarray(scan[z : z + scan.chunks[0]])


if __name__ == "__main__":
    {"write": write, "decode": decode}[sys.argv[1]](sys.argv[2], Path(sys.argv[3]))
