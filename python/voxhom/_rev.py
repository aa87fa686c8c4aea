"""Is the sample a representative volume element? The study of voxhom-rev."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from ctypes import byref, c_int64, sizeof
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._arguments import whole
from ._job import Job
from ._library import attempt, check, lib, listed
from ._problem import Problem, deliver
from ._result import Floats, Result
from ._solve import solve


@dataclass(frozen=True)
class Estimate:
    """A value with its interval at 95 % confidence."""

    best: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class StudySize:
    """The sub-volumes of one size; each row of `origins` is the x, y and z of one's first voxel."""

    edge: int
    size: tuple[int, ...]
    origins: NDArray[np.int64] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Scatter:
    """A quantity among the sub-volumes of one size; `lower` and `upper` hold its mean."""

    mean: float
    standard_deviation: float
    lower: float
    upper: float
    values: Floats = field(repr=False)


@dataclass(frozen=True, eq=False)
class StudyQuantity:
    """A diagonal entry of the property, or a label's fraction. `precision` is relative."""

    name: str
    whole: float
    sizes: tuple[Scatter, ...] = field(repr=False)
    exponent: Estimate
    precision: Estimate
    drift: float
    needed_voxels: Estimate
    needed_edge: Estimate
    verdict: str
    reason: str | None


@dataclass(frozen=True, eq=False)
class Study:
    """The verdict is "large enough", "too small", or "cannot tell" with a reason."""

    verdict: str
    reason: str | None
    sizes: tuple[StudySize, ...]
    quantities: tuple[StudyQuantity, ...]
    whole: Result = field(repr=False)


def rev(
    labels: ArrayLike | None = None,
    *materials: Any,
    precision: float = 0.02,
    sizes: Sequence[int] = (),
    samples: int = 64,
    seed: int = 1,
    progress: Callable[[str, float], object] | None = None,
    **keywords: Any,
) -> Study:
    """Solves sub-volumes of growing size, and tells whether the sample gives the relative
    `precision`. `sizes` are their edges in voxels, and `samples` the most of one size. `progress`
    gets the name of a step and the fraction of it that is done. The rest is as for `solve`."""
    given = inspect.signature(solve).bind(labels, *materials, **keywords)
    given.apply_defaults()
    problem, job = Problem(given.arguments), Job(progress)
    options = _abi.voxhom_study_options(
        struct_size=sizeof(_abi.voxhom_study_options),
        precision=precision,
        samples=whole(samples, "samples", 0),
        seed=whole(seed, "seed", 0, 2**63 - 1),
        edges=(c_int64 * len(sizes))(*(whole(edge, "each of sizes", 1) for edge in sizes)),
        edge_count=len(sizes),
        progress=job.step_callback(),
    )

    def work() -> tuple[Study, str | None]:
        problem.plan(job, lambda *at: job.report("whole sample", at[-1]))
        arguments = (problem.solver, byref(options))
        study = job.create(lib.voxhom_study_create, lib.voxhom_study_destroy, *arguments)
        result, _ = problem.run(job)
        status, message = attempt(lib.voxhom_study_run, study)
        if status != _abi.NOT_CONVERGED:
            check(status, message)
        about = lib.voxhom_solver_result(problem.solver).contents.property
        found = _study(lib.voxhom_study_results(study).contents, result, about)
        return found, message if status else None

    study, shortfall = job.run(work)
    deliver(study.whole, shortfall)
    return study


def _verdict(verdict: int, about: Any) -> tuple[str, str | None]:
    reason = lib.voxhom_verdict_reason(verdict, about)
    return lib.voxhom_verdict_name(verdict).decode(), reason and reason.decode()


def _quantity(raw: _abi.voxhom_study_quantity, size_count: int, about: Any) -> StudyQuantity:
    def estimate(of: _abi.voxhom_estimate) -> Estimate:
        return Estimate(of.best, of.lower, of.upper)

    found = raw.finding
    return StudyQuantity(
        raw.name.decode(),
        raw.whole,
        tuple(
            Scatter(at.mean, at.deviation, at.lower, at.upper, np.array(at.values[: at.count]))
            for at in raw.scatter[:size_count]
        ),
        estimate(found.exponent),
        estimate(found.precision),
        found.drift,
        estimate(found.needed),
        estimate(raw.needed_edge),
        *_verdict(found.verdict, about),
    )


def _study(raw: _abi.voxhom_study_result, result: Result, about: Any) -> Study:
    sizes = tuple(
        StudySize(at.edge, tuple(at.size), np.reshape(at.origins[: 3 * at.count], (-1, 3)))
        for at in listed(raw.sizes, raw.size_count)
    )
    quantities = tuple(
        _quantity(q, len(sizes), about) for q in listed(raw.quantities, raw.quantity_count)
    )
    return Study(*_verdict(raw.verdict, about), sizes, quantities, result)
