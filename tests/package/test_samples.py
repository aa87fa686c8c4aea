"""The worked examples run from nothing, here on small scans."""

import pytest
from conftest import CHECKOUT

MADE = {
    "rock": ["brine/report.html", "flow/view.py", "dry/report.html"],
    "composite": ["fibres/view.py", "stiffness/report.html"],
    "electrode": ["electrode.png"],
}


@pytest.mark.parametrize("name", MADE)
def test_sample(installed, tmp_path, name):
    command = f"'{CHECKOUT}/samples/{name}' 'a folder' 48"
    installed.run(command, tmp_path, VOXHOM_BIN=f"{installed.prefix}/bin")
    assert [made for made in MADE[name] if not (tmp_path / "a folder" / made).exists()] == []
