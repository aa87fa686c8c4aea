"""From an array of labels to its tensor and fields."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from ._job import Job
from ._materials import Labels, Map, Rules
from ._problem import Problem, deliver
from ._result import Result
from ._segment import Segmentation


@dataclass(frozen=True)
class Progress:
    """Where a run stands: `solve` counts from 0, and `fraction` is of the whole run."""

    solve: int
    solves: int
    iteration: int
    error_estimate: float
    fraction: float


def solve(
    labels: ArrayLike | Segmentation | None = None,
    conductivities: Rules | ArrayLike | None = None,
    *,
    elastic: Rules | None = None,
    expansion: Rules | None = None,
    flow: Labels | None = None,
    materials: str | os.PathLike[str] | None = None,
    property: Literal["conductivity", "stiffness", "permeability"] | None = None,
    k_map: Map | None = None,
    fibre: Rules | None = None,
    directions: ArrayLike | None = None,
    interface: Rules | None = None,
    interface_area: Literal["true", "voxel"] = "true",
    porosity: Rules | None = None,
    porosity_map: Map | None = None,
    bc: Literal["periodic", "plates"] = "periodic",
    sides: Literal["sealed", "periodic", "free"] = "sealed",
    voxel_size: ArrayLike | None = None,
    length_unit: Literal["m", "cm", "mm", "um", "nm"] | None = None,
    load: Iterable[str] | None = None,
    e0: ArrayLike | None = None,
    strain: ArrayLike | None = None,
    drop: ArrayLike | None = None,
    scheme: Literal["auto", "fv", "fe", "spectral"] = "auto",
    method: Literal["cg", "basic", "cg-ls", "bicg"] = "cg",
    omega: float = 0.5,
    precond: Literal["auto", "fft", "multigrid"] = "auto",
    tol: float | None = None,
    stop: Literal["tensor", "residual"] = "tensor",
    max_iterations: int | None = None,
    bounds: bool = False,
    outside: int | None = None,
    fields: bool = False,
    uncertainty: bool = False,
    threads: int | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Computes the conductivity, stiffness or permeability of labels, [z, y, x] or [y, x].

    `conductivities` maps a label, a range of labels or "rest" to one value, (xx, yy, zz),
    (xx, yy, zz, yz, xz, xy) or a 3 x 3 matrix; 0 insulates. Text as -k takes it serves too.
    Without labels, it is an array of the voxels' conductivities. `fibre` and `porosity` map labels
    likewise, and `interface` maps pairs of them: {(0, 1): 3e-6}. `k_map` and `porosity_map` map
    grey values, which then stand in place of the labels. `materials` names a CSV file.
    `directions` has the labels' shape, and a last axis of x, y, z.

    `elastic` asks for the stiffness instead. It maps labels to (E, nu), a 6 x 6 matrix in the order
    xx, yy, zz, yz, xz, xy, or 0 for an empty pore; `expansion` maps them to thermal expansions.
    `flow` asks for the permeability, and names the pores' labels: 0, or [0, 2].

    `voxel_size` is one number or (hx, hy, hz), in `length_unit` if that is known. `load` names the
    loads to solve, as "z" or "xx,zz". `fields` keeps the local fields of each. `uncertainty` adds
    the best estimate and the errors; for those of blur and threshold, give what `segment` returned
    as the labels. `progress` is called on this thread after each iteration, and an exception from
    it ends the solve. The other keywords are the options of voxhom-solve.

    Raises ValueError or TypeError for bad input, MemoryError before memory runs out, and
    NotConvergedError where the tolerance is not met.
    """
    problem = Problem(locals())
    job = Job(progress)

    def work() -> tuple[Result, str | None]:
        problem.plan(job, lambda *at: job.report(Progress(*at)))
        return problem.run(job)

    result, shortfall = job.run(work)
    deliver(result, shortfall)
    return result
