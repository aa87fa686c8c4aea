"""The peers: how each is installed and run, and the file that keeps their runs."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from process import Failed, measure

Run = dict[str, Any]


@dataclass(frozen=True)
class Peer:
    title: str
    installs: tuple[str, ...]  # the arguments of each `pip install`
    system_packages: bool = False
    plates_at_centres: bool = False  # of the end voxels, not on the outer faces
    driver: str = "peer_solve.py"


# PuMA is missing because PyPI does not have it: `pumapy` there is an unrelated project.
PEERS = {
    # The system's PyTorch saves a download of gigabytes, and was built against NumPy 1.
    "taufactor": Peer(
        "TauFactor",
        ("--no-deps taufactor", "numpy<2 scikit-image ipython psutil matplotlib tifffile"),
        system_packages=True,
    ),
    "porespy": Peer("PoreSpy", ("porespy openpnm pyamg tifffile",), plates_at_centres=True),
    "openimpala": Peer("OpenImpala", ("openimpala tifffile",), plates_at_centres=True),
    "mugrid": Peer("muGrid", ("mugrid numpy",), driver="peer_stiffness.py"),
    "parosol-py": Peer("ParOSol-py", ("parosol-py",), driver="peer_stiffness.py"),
}


def install(name: str, folder: Path) -> Path:
    """Gives the peer an environment of its own, and returns that environment's interpreter."""
    peer, python = PEERS[name], folder / name / "bin/python"
    if not python.exists():
        shared = ["--system-site-packages"] if peer.system_packages else []
        measure([sys.executable, "-m", "venv", *shared, folder / name])
    for arguments in peer.installs:
        measure([python, "-m", "pip", "install", "--prefer-binary", *arguments.split()])
    return python


def printed_result(output: str) -> Run:
    """Peers print around the driver's line."""
    line = next(line for line in output.splitlines() if line.startswith("result "))
    return dict(json.loads(line.removeprefix("result ")))


def run(name: str, mask: Path, folder: Path, limit: float) -> Run:
    """A run that reached the limit has no result, and one that failed only a failure."""
    try:
        driver = [
            install(name, folder),
            Path(__file__).resolve().with_name(PEERS[name].driver),
            name,
        ]
        # Loading it once first keeps byte-compiling and a cold disk out of its time.
        record = printed_result(measure(driver, folder=folder).output)
        usage = measure([*driver, mask], limit=limit, folder=folder)
    except Failed as failure:
        return {"failure": str(failure)}
    record.update(seconds=round(usage.seconds, 2), peak_bytes=usage.peak_bytes)
    return record if usage.timed_out else record | printed_result(usage.output)


@dataclass(frozen=True)
class Field:
    """The peers to run now, and the runs that were kept. Those hold for one kind of machine."""

    names: list[str]
    folder: Path
    limit: float
    kept: Path
    hardware: str

    def runs_on(self, mask: Path, key: str, names: list[str]) -> dict[str, Run]:
        kept = json.loads(self.kept.read_text()) if self.kept.exists() else {}
        runs: dict[str, Run] = kept.setdefault(self.hardware, {}).setdefault(key, {})
        now = {}
        for name in [name for name in self.names if name in names]:
            now[name] = run(name, mask, self.folder, self.limit)
            if "failure" not in now[name]:
                runs[name] = now[name]
                self.kept.write_text(json.dumps(kept, indent=2) + "\n")
        return runs | now
