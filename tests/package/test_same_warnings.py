"""One mistake draws one warning, from the tools, Python and the ParaView filter alike."""

import json
import re

import numpy as np
import tifffile
from conftest import CHECKOUT

LAYERS = np.repeat(np.uint8([0, 1]), 13500).reshape(30, 30, 30)
STRAY = np.where(np.arange(27000).reshape(30, 30, 30) == 13965, 200, 10).astype(np.uint8)

# The scan, its threshold, the conductivities, and the warning with {k} and {threshold} for options.
MISTAKES = [
    (LAYERS, "", "255=12 rest=1", "{k} names label 255, which no voxel has; the grid has 0, 1"),
    (
        LAYERS,
        "300",
        "0=1",
        "no voxel has the label 1; check {threshold} against the scan's histogram",
    ),
    (
        STRAY,
        "otsu",
        "0=1 1=12",
        "Otsu's method gave the label 1 only 1 of 27000 voxels; stray values may have misled it, "
        "so look at the labels, or give {threshold} a number",
    ),
    (
        LAYERS,
        "",
        "0=0 1=1",
        "no conducting path joins the plates along z (no percolation), so the conductivity there "
        "is exactly 0",
    ),
]

PYTHON = """
import json, sys, tifffile, voxhom, warnings
with warnings.catch_warnings(record=True) as raised:
    warnings.simplefilter("always")
    labels = voxhom.segment(tifffile.imread(sys.argv[1]), sys.argv[2] or None).labels
    rules = {key: float(k) for key, k in (rule.split("=") for rule in sys.argv[3].split())}
    voxhom.solve(labels, rules, bc="plates")
print(json.dumps([str(warning.message) for warning in raised]))
"""


def test_the_front_ends_warn_alike(installed, tmp_path):
    (tmp_path / "user.py").write_text(PYTHON)
    panels = []
    for i, (scan, threshold, rules, warning) in enumerate(MISTAKES):
        tifffile.imwrite(tmp_path / f"{i}.tif", scan)
        options = f"--threshold {threshold}" * bool(threshold) + re.sub(r"(^| )", " -k ", rules)
        done = installed.run(f"voxhom {i}.tif {options} --bc plates -o out --json -", tmp_path)
        assert json.loads(done.stdout)["warnings"] == [
            warning.format(k="-k", threshold="--threshold")
        ]
        done = installed.run(f"python3 user.py {i}.tif '{threshold}' '{rules}'", tmp_path)
        assert json.loads(done.stdout) == [
            warning.format(k="conductivities", threshold="threshold")
        ]
        panel = {"Threshold": threshold, "Conductivities": rules, "Boundaries": "plates"}
        panels.append((f"{i}.tif", panel))

    (tmp_path / "panels.json").write_text(json.dumps(panels))
    script = CHECKOUT / "tests/package/paraview_mistakes.py"
    plugin = installed.prefix / "share/voxhom/paraview/voxhom.xml"
    command = f"'{CHECKOUT}/tests/paraview' pvbatch '{script}' '{plugin}'"
    installed.run(command, tmp_path, PYTHONPATH="", LD_LIBRARY_PATH="")
    said = json.loads((tmp_path / "said.json").read_text())
    for text, (*_, warning) in zip(said, MISTAKES, strict=True):
        assert re.findall(r"^Homogenize: (?!K =)(.*)", text, re.MULTILINE) == [
            warning.format(k="Conductivities", threshold="Threshold")
        ]
