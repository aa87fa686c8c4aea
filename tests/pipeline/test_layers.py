"""The check of dependencies finds each kind of fault."""

import subprocess
from pathlib import Path

import pytest
from conftest import ROOT


@pytest.mark.parametrize(
    "includes, fault",
    [
        ({"apps/a": "io/b", "io/b": "libcore/base/c"}, ""),
        (
            {"libcore/engine/a": "libcore/physics/b"},
            "libcore/engine/a depends on libcore/physics/b",
        ),
        ({"libcore/physics/x/a": "libcore/physics/y/b"}, "not below it"),
        ({"filters/a": "io/b"}, "not below it"),
        ({"io/a": "io/b", "io/b": "io/a"}, "a circle"),
    ],
)
def test_layers(includes, fault):
    for unit, header in includes.items():
        Path(unit).parent.mkdir(parents=True, exist_ok=True)
        Path(f"{unit}.c").write_text(f'#include "{header}.h"\n')
    done = subprocess.run([ROOT / ".ci/layers", "."], capture_output=True, text=True, check=False)
    assert done.returncode == bool(fault) and fault in done.stderr
