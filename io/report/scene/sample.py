"""What the scene shows, in arrays."""

from typing import Any, NamedTuple

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]
Proxy = Any  # ParaView makes its classes at run time


class Material(NamedTuple):
    """The labels that are drawn in one colour."""

    name: str
    labels: list[int]
    colour: list[float]


class Shading(NamedTuple):
    """For more labels or materials than there are colours: a number for each label."""

    title: str
    values: Array
    is_cyclic: bool


class Property(NamedTuple):
    """Its keys in result.json, and what the scene calls things."""

    rule: str
    load: str
    response: str
    field: str  # the array whose magnitude is shown
    title: str
    bar: str
    constant: str


PROPERTIES = {
    "conductivity": Property(
        "conductivity", "e0", "mean_j", "j", "Flux", "magnitude of j", "conductivity"
    ),
    "stiffness": Property(
        "elastic",
        "strain",
        "mean_stress",
        "von_mises",
        "Stress",
        "von Mises stress",
        "Young's modulus",
    ),
    "permeability": Property(
        "flow", "drop", "mean_velocity", "velocity", "Velocity", "speed", "pores"
    ),
}


class Load(NamedTuple):
    name: str  # of the unit load that it lies nearest to
    mean: Array
    energy: float


class Sample(NamedTuple):
    """What the scene shows. Arrays run [z, y, x], and everything else x, y, z."""

    phase: Array
    about: Property
    field: Array | None  # with a last axis of components
    displacement: Array | None
    load: Load | None
    materials: list[Material]  # the most voluminous first
    shading: Shading | None
    directions: Array | None
    origin: Array
    spacing: Array
    unit: str

    @property
    def size(self) -> Array:
        return np.array(self.phase.shape[::-1])

    @property
    def lengths(self) -> Array:
        return np.asarray(self.size * self.spacing)

    @property
    def flat_axis(self) -> int | None:
        """The normal of a single slice; None for a volume."""
        return next((axis for axis in (2, 1, 0) if self.size[axis] == 1), None)


class SceneError(Exception):
    """Something that the user can mend."""
