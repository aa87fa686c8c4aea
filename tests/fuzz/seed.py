"""Writes the inputs that each fuzzer starts from, into a folder of its name under the one given."""

import contextlib
import io
import sys
import tempfile
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

DESCRIPTIONS = [
    "ImageJ=1.54f\nimages=6\nchannels=2\nslices=3\nframes=1\nmode=composite\nunit=\\u00B5m\n"
    "yunit=nm\nzunit=inch\nspacing=0.4\ncf=0\nc1=1\n",
    "ImageJ=1.54f\nimages=6\nunit=µm\n",
    '{"shape": [2, 3, 7, 9], "axes": "CZYX", "truncated": true}',
    '<?xml version="1.0"?><OME UUID="urn:uuid:1"><Image><Pixels DimensionOrder="XYZCT" SizeX="9" '
    'SizeY="7" SizeZ="3" SizeC="2" SizeT="1" PhysicalSizeX="1.5" PhysicalSizeY="2" '
    'PhysicalSizeZ="200" PhysicalSizeZUnit="nm"><Channel Name="a"/><TiffData PlaneCount="3"/>'
    '<TiffData FirstZ="0" FirstC="1" FirstT="0" IFD="3" PlaneCount="3"><UUID FileName="b.tif">'
    "urn:uuid:1</UUID></TiffData></Pixels></Image><BinaryOnly/></OME>",
]

SLICE_NAMES = [
    "core 7_rec0049.TIF\ncore 7_rec0050.TIF\ncore 7_pp1.tif\ncore 7_rec_spr.tif\n.hidden\na.log",
    "É1_10ms.tiff\né2_25ms.tif\né3_31ms.tif\nthumb1.tif\nthumb2.tif",
    "z0/a.btf\nz5/a.btf\nz10/a.btf\nz15/a.btf",
]

OPTIONS = [
    "0=0 1-3=70,0.3\nrest=60e-6",
    "label,young,poisson\n1,70,0.3\n",
    "0-9:rest=inf\n10=1,20=0",
    'Label;k;porosity\r\n1-3;"1.250,5";35%\r\n',
    "23x17x12:uint16be:512",
    "9 \u00d7 7 \u00d7 1:float32le",
    "2:8,1:7,3:9",
    "cylinder",
    "64x32x8",
    "1.3µm",
    "400nm,0.02mm,1e-6m",
    "1,2,3um",
    "otsu:3",
    "-1.5,15000,2.8e4",
    "0=0.0257\n90-255=1,2,3\nrest=3,2,1,0.1,0.2,0.3",
]


def tiffs():
    grey = (np.arange(6 * 7 * 9).reshape(6, 7, 9) % 5).astype(np.uint8)
    colour = np.stack([grey, grey // 2, grey], -1)[:2]
    kinds = [
        *[(grey, {"description": text.encode(), "metadata": None}) for text in DESCRIPTIONS],
        (grey.astype("u2"), {"imagej": True, "truncate": True, "byteorder": ">"}),
        (grey[:2].astype("i2"), {"compression": "zlib", "predictor": True, "rowsperstrip": 3}),
        (grey[:2].astype("f2"), {"compression": "zlib", "tile": (16, 16), "bigtiff": True}),
        (colour, {"photometric": "rgb"}),
        (colour.transpose(0, 3, 1, 2), {"photometric": "rgb", "planarconfig": "separate"}),
    ]
    for data, options in kinds:
        file = io.BytesIO()
        tifffile.imwrite(file, data, **options)
        yield file.getvalue()
    for mode, compression in [("P", "tiff_lzw"), ("1", "group4"), ("YCbCr", "raw"), ("L", "jpeg")]:
        file = io.BytesIO()
        Image.fromarray(grey[0] * 60).convert(mode).save(file, "TIFF", compression=compression)
        yield file.getvalue()


def scans():
    """Each with a last byte, which picks its name in fuzz_scan.c."""
    sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "pipeline"))
    from writers import WRITERS, pictures

    yield from (content + b"\0" for content in tiffs())
    names = {".vgi": 2, ".pcr": 3, ".mhd": 4, ".nii": 5, ".gz": 6, ".log": 7}
    values = np.arange(120, dtype="u1").reshape(4, 5, 6)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        pictures(values, "jpg")
        for write, _, _ in WRITERS.values():
            write(values)
            for path in Path().rglob("*.*"):
                if path.suffix not in (".h5", ".mat", ".vol", ".raw"):
                    yield path.read_bytes().replace(b"scan.", b"a.") + bytes(
                        [names.get(path.suffix, 1)]
                    )
                path.unlink()


def main():
    texts = {"metadata": DESCRIPTIONS, "slice_names": SLICE_NAMES, "options": OPTIONS}
    seeds = {name: [text.encode() for text in group] for name, group in texts.items()}
    for name, inputs in {**seeds, "scan": list(scans())}.items():
        folder = Path(sys.argv[1], name)
        folder.mkdir(parents=True, exist_ok=True)
        for i, content in enumerate(inputs):
            (folder / f"seed{i}").write_bytes(content)


if __name__ == "__main__":
    main()
