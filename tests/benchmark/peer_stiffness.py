"""Runs inside a peer's environment: the stiffness along z of a .npy of Young's moduli.

usage: peer_stiffness.py PEER [MODULI.npy]
Without moduli it only loads the peer. It prints one line, "result" and a JSON object.
"""

import importlib
import importlib.metadata
import json
import os
import sys
import tempfile
from typing import Any

import numpy as np

POISSON = 0.3


def mugrid(young: Any) -> float:
    """A periodic cell, with the FFT of a uniform medium as the preconditioner."""
    peer = importlib.import_module("muGrid")
    young, spacing = young.T, (1.0, 1.0, 1.0)
    operator = peer.IsotropicStiffnessOperator(3, spacing)
    engine = peer.FFTEngine(young.shape, nb_ghosts_left=(1, 1, 1), nb_ghosts_right=(1, 1, 1))
    lame, shear = (engine.real_space_field(name) for name in ("lambda", "mu"))
    force, displacement = (engine.real_space_field(name, (3,)) for name in ("force", "u"))
    shear.p[...] = young / (2 + 2 * POISSON)
    lame.p[...] = shear.p * 2 * POISSON / (1 - 2 * POISSON)
    for field in (lame, shear):
        engine.communicate_ghosts(field)
    operator.apply_macro_rhs(lame, shear, [0.0] * 8 + [1.0], force)
    force.p[...] *= -1

    def multiply(vector: Any, product: Any) -> None:
        engine.communicate_ghosts(vector)
        operator.apply(vector, lame, shear, product)

    inverse = importlib.import_module(
        "muGrid.Preconditioners"
    ).make_reference_stiffness_preconditioner(
        engine,
        nb_components=3,
        element=peer.FEMElement.q1,
        grid_spacing=spacing,
        lambda_ref=lame.p.mean(),
        mu_ref=shear.p.mean(),
    )
    where = (engine.communicator, engine.real_space_collection)
    solve = importlib.import_module("muGrid.Solvers").conjugate_gradients
    solve(*where, force, displacement, multiply, inverse, rtol=1e-3)
    return float((lame.p + 2 * shear.p).mean() - np.vdot(force.p, displacement.p) / young.size)


def parosol(young: Any) -> float:
    """Its compression test, between bonded plates with free sides, on all cores."""
    peer = importlib.import_module("parosol_py")
    os.environ.update(OMPI_MCA_oob_tcp_if_include="lo", OMPI_MCA_btl="self,vader")
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    with tempfile.TemporaryDirectory(dir=".") as folder:
        result = peer.solve(
            material=1000 * young,
            spacing=(1, 1, 1),
            poisson_ratio=POISSON,
            strain=-0.01,
            tolerance=1e-4,
            mpi_processes=len(os.sched_getaffinity(0)),
            work_dir=folder,
        )
    return float(2 * np.sum(result.fields["sed"], dtype=float) / young.size / 0.01**2 / 1000)


def main(name: str, path: str = "") -> None:
    importlib.import_module({"mugrid": "muGrid", "parosol-py": "parosol_py"}[name])
    result: dict[str, object] = {"version": importlib.metadata.version(name)}
    if path:
        result["stiffness"] = {"mugrid": mugrid, "parosol-py": parosol}[name](np.load(path))
    print("\nresult", json.dumps(result))


if __name__ == "__main__":
    main(*sys.argv[1:])
