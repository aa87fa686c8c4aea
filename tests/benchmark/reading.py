"""From a large scan to its grid."""

import sys
from collections.abc import Iterator
from pathlib import Path

from process import Usage, in_turn, measure
from release import build_release
from tools import Row, Tools


def reading(tools: Tools) -> Iterator[Row]:
    """Reading and segmenting 1000³ voxels of 16 bits; needs 9 GB of disk."""
    folder, patience = tools.folder, 8 * (tools.shrink == 1)
    fibres = ["fibres", "--size", tools.edge(1000), "--radius", max(8 / tools.shrink, 1)]
    tools.run("generate", *fibres, "--fraction", 0.2, "-o", folder / "scan.tif")

    def command(name: str, options: str, bin_folder: Path = tools.bin) -> list[object]:
        words = ["--quiet", *options.split(), "-o", folder / "read.vti"]
        return [bin_folder / "voxhom-tiff2grid", folder / name, *words]

    def row(work: str, usage: Usage, more: str = "") -> Row:
        return Row(work, usage.seconds, "s", f"{usage.peak_bytes / 1e6:.0f} MB{more}")

    plain = "--threshold 30000"
    folders = [tools.bin, build_release(tools)]
    now, then = in_turn([command("scan.tif", plain, place) for place in folders], patience)
    yield row(f"TIFF, `{plain}`", now, f"; release 1.0.0: {then.seconds:.2f} s")
    for step in ("--crop auto", "--flatten", "--median 1", "--sharpen auto", "--despeckle 20"):
        yield row(f"The same with `{step}`", measure(command("scan.tif", f"{plain} {step}")))
    for work, name in (("PNG slices", "png"), ("MetaImage", "scan.mhd"), ("HDF5, gzip", "scan.h5")):
        script = [sys.executable, Path(__file__).with_name("volumes.py")]
        measure([*script, "write", name, folder])
        if name == "scan.mhd":
            yield row(work, *in_turn([command(name, plain)], patience))
            continue
        own, alone = in_turn([command(name, plain), [*script, "decode", name, folder]], patience)
        yield row(work, own, f"; decoding alone: {alone.seconds:.2f} s")
