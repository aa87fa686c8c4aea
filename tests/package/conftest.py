import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["VOXHOM_BIN"]).parent


class Tree:
    """An installed voxhom, and the environment that docs/install.md gives for it."""

    def __init__(self, prefix):
        self.prefix = prefix
        self.lib = next(prefix.glob("lib*/**/libvoxhom.so")).parent
        self.environment = {
            **os.environ,
            "PATH": f"{prefix}/bin:/usr/bin:{os.environ['PATH']}",
            "PYTHONPATH": f"{prefix}/lib/python3/dist-packages",
            "PKG_CONFIG_PATH": f"{self.lib}/pkgconfig",
            "LD_LIBRARY_PATH": str(self.lib),
            "CMAKE_PREFIX_PATH": str(prefix),
        }

    def run(self, command, folder, status=0, **variables):
        """Runs a shell command, and gives its output and its errors."""
        done = subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", command],
            cwd=folder,
            env={**self.environment, **variables},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        assert done.returncode == status, f"{command}\n{done.stdout}\n{done.stderr}"
        return done

    def tensor(self, options, folder):
        """What the whole pipeline gives for the stack in the folder."""
        self.run(f"voxhom scan.tif {options} -o out", folder)
        result = json.loads((folder / "out/result.json").read_text())
        return np.array(result.get("tensor") or result[result["property"]], float)


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """The installed tree, moved out of the checkout."""
    prefix = tmp_path_factory.mktemp("installed") / "voxhom"
    shutil.copytree(os.environ["VOXHOM_PREFIX"], prefix, symlinks=True)
    return Tree(prefix)


@pytest.fixture
def stack(installed, tmp_path):
    """A folder with scan.tif, a grey stack with three different sides."""
    installed.run("voxhom-generate fibres --size 36x28x20 --seed 5 -o scan.tif", tmp_path)
    return tmp_path
