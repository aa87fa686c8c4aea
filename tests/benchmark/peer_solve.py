"""Runs inside a peer's environment: Kzz between plates, where a TIFF stack is not 0.

usage: peer_solve.py PEER [MASK.tif]
Without a mask it only loads the peer. It prints one line, "result" and a JSON object.
"""

import importlib
import importlib.metadata
import json
import sys
from typing import Any


def taufactor(peer: Any, mask: Any) -> float:
    solver = peer.Solver(mask.astype("uint8"), device="cpu")
    solver.solve(verbose=False)
    return float(solver.D_eff[0])


def porespy(peer: Any, mask: Any) -> float:
    return float(1 / peer.simulations.tortuosity_fd(mask, axis=0).formation_factor)


def openimpala(peer: Any, mask: Any) -> float:
    with peer.Session():
        result = peer.tortuosity(
            mask, 1, "z", solver="bicgstab", preconditioner="pfmg", max_grid_size="auto"
        )
    # It drops the potential over N - 1 voxels and divides by a length of N.
    return float(result.active_volume_fraction / result.tortuosity * (1 - 1 / len(mask)))


def main(name: str, path: str = "") -> None:
    peer = importlib.import_module(name)
    result: dict[str, object] = {"version": importlib.metadata.version(name)}
    if path:
        mask = importlib.import_module("tifffile").imread(path) > 0
        solve = {"taufactor": taufactor, "porespy": porespy, "openimpala": openimpala}[name]
        result["conductivity"] = solve(peer, mask)
    print("\nresult", json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
