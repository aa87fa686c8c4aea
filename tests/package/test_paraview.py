"""The plugin, in real ParaView."""

import json

import numpy as np
import pytest
from conftest import BUILD, CHECKOUT

PLUGIN = "share/voxhom/paraview/voxhom.xml"


@pytest.mark.parametrize("home", ["build", "installed"])
def test_homogenize_gives_the_tensor_of_the_command_line(installed, stack, home):
    options = "--threshold otsu --voxel-size 1um -k 0=1 -k 1=12,6,3"
    materials = {
        "grey": "--k-map 20000=1,40000=5",
        "fibres": "--threshold otsu -k 0=1 --fibre 1=9,2",
        "contact": "--threshold otsu -k 0=1 -k 1=10 --interface 0:1=2e-6",
        "stiffness": "--threshold otsu --elastic 0=3,0.3 --elastic 1=9,0.2 --load zz,xy",
        "permeability": "--threshold otsu --flow 0",
    }
    materials = {n: installed.tensor(f"{o} --voxel-size 1um", stack) for n, o in materials.items()}
    plates = installed.tensor(f"{options} --bc plates --load z", stack)
    periodic = installed.tensor(options, stack)

    plugin = (BUILD if home == "build" else installed.prefix) / PLUGIN
    command = f"'{CHECKOUT}/tests/paraview' pvbatch '{CHECKOUT}/tests/package/paraview_session.py'"
    done = installed.run(f"{command} '{plugin}'", stack, PYTHONPATH="", LD_LIBRARY_PATH="")
    seen = json.loads((stack / "seen.json").read_text())

    points, cells = seen["points"], seen["cells"]
    np.testing.assert_allclose(points["tensor"], periodic, rtol=0, atol=2e-6)
    np.testing.assert_allclose(points["mean_j"], periodic[0], atol=3e-3)
    assert points["bounds"] == [-0.5, 35.5, -0.5, 27.5, -0.5, 19.5]
    assert len({fraction for fraction in points["progress"] if 0 < fraction < 1}) > 3

    np.testing.assert_allclose(cells["tensor"], plates, rtol=2e-6)
    assert cells["arrays"] == ["phase", "e_load_z", "j_load_z", "potential_load_z"]
    assert cells["bounds"] == [0, 36, 0, 28, 0, 20]

    np.testing.assert_allclose(seen["slice"]["tensor"], 2 * np.eye(3), atol=1e-6)
    assert seen["slice"]["bounds"] == [3.5, 30.5, 1.5, 20.5, 4.5, 5.5]

    for name, tensor in materials.items():
        np.testing.assert_allclose(seen[name]["tensor"], tensor, rtol=0, atol=4e-6)
    assert seen["fibres"]["arrays"][-1] == "fibre_direction"

    assert seen["cropped"]["arrays"][-1] == "vtkGhostType"
    assert "Best Kzz: " in done.stdout + done.stderr

    assert done.stderr.count("first slice alone") == 1
    assert seen["refused"] is None
    assert "label 1" in done.stderr.lower() and "Traceback" not in done.stderr
