"""The command line."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from paraview import simple

from . import LOAD
from .layout import build_scene, count_views
from .reading import (
    read_sample,
)
from .sample import Sample, SceneError


def picture_size(text: str) -> tuple[int, int]:
    width, _, height = text.lower().partition("x")
    if not (width.isdigit() and height.isdigit() and min(int(width), int(height)) >= 100):
        raise argparse.ArgumentTypeError("give width and height, 100 or more, as in 2100x840")
    return int(width), int(height)


def parse_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="pvbatch view.py", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--screenshot", type=Path, metavar="FILE.png", help="the picture to write")
    parser.add_argument("--load", metavar="NAME", default=LOAD, help="the load to show, as z or zz")
    parser.add_argument("--size", type=picture_size, metavar="WxH", help="in pixels")
    return parser.parse_args(arguments)


def save_picture(sample: Sample, path: Path, size: tuple[int, int] | None) -> None:
    """Under another name first, so that the picture appears whole or not at all."""
    if path.suffix.lower() not in (".png", ".jpg", ".jpeg", ".tif", ".tiff"):
        raise SceneError(f"cannot tell the format of {path}; end its name in .png, .jpg or .tif")
    draft = path.with_name(f".view-{os.getpid()}{path.suffix.lower()}")
    try:
        draft.touch()  # fails now, not after the rendering
        draft.unlink()
        size = size or (
            (700 * count_views(sample), 840) if sample.field is not None else (900, 1000)
        )
        layout = build_scene(sample, size)
        if not simple.SaveScreenshot(str(draft), layout, ImageResolution=size, SeparatorWidth=0):
            raise SceneError(f"ParaView could not write {path}")
        draft.replace(path)
    except OSError as error:
        raise SceneError(f"cannot write {path}: {error.strerror}") from error
    finally:
        draft.unlink(missing_ok=True)


def own_folder() -> Path:
    """`paraview --script` does not tell a script its name, but the process's arguments do."""
    if "__file__" in globals():
        return Path(__file__).resolve().parent
    try:
        words = os.fsdecode(Path("/proc/self/cmdline").read_bytes()).split("\0")
    except OSError:
        return Path.cwd()
    scripts = [word.removeprefix("--script=") for word in words if word.endswith(".py")]
    return Path(scripts[-1]).resolve().parent if scripts else Path.cwd()


def main() -> None:
    in_window = Path(sys.argv[0] if sys.argv else "").suffix != ".py"
    arguments = parse_arguments([] if in_window else sys.argv[1:])
    try:
        sample = read_sample(own_folder(), arguments.load)
        if sample.field is None:
            print(
                "view.py: there are no fields here, so the phases alone are shown", file=sys.stderr
            )
        if arguments.screenshot:
            save_picture(sample, arguments.screenshot, arguments.size)
        elif in_window:
            build_scene(sample, None)
            simple.RenderAllViews()
        else:
            raise SceneError("give --screenshot FILE.png, or run: paraview --script view.py")
    except SceneError as error:
        if in_window:
            raise
        sys.exit(f"view.py: {error}")


# The Python shell in ParaView's window runs a script under the second name.
if __name__ in ("__main__", "__vtkconsole__"):
    main()
