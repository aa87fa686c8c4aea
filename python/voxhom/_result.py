"""What a solve gives: the values of voxhom-solve's JSON, copied out of the library."""

from __future__ import annotations

from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi
from ._library import VERSION, choices, listed, warnings_of

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Phase:
    """A label that is present. Its conductivity is xx, yy, zz, yz, xz, xy; `constants` are the
    numbers of its material, whatever the property."""

    label: int
    voxels: int
    fraction: float
    conductivity: Floats
    constants: Floats = field(default_factory=lambda: np.zeros(0), repr=False)
    grey_value: float = field(default=np.nan, repr=False)
    porosity: float = field(default=np.nan, repr=False)


@dataclass(frozen=True, eq=False)
class Grid:
    """What was solved. The size is (nx, ny, nz): the array's shape, reversed."""

    size: tuple[int, ...]
    voxel_size: Floats
    phases: tuple[Phase, ...]


@dataclass(frozen=True, eq=False)
class Interval:
    """Bounds on Kxx, Kyy and Kzz, or (Hashin-Shtrikman) on the one K of an isotropic medium."""

    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Load:
    """One solve. The history holds the error estimate after each iteration. `load` and `response`
    are what e0 and mean_j are to conduction, for any property."""

    e0: Floats
    mean_j: Floats
    iterations: int
    converged: bool
    error_estimate: float
    history: Floats = field(repr=False)
    seconds: float
    name: str = ""
    load: Floats = field(default_factory=lambda: np.zeros(0), repr=False)
    response: Floats = field(default_factory=lambda: np.zeros(0), repr=False)


@dataclass(frozen=True)
class Statement:
    """What to tell people about one diagonal entry; None for what does not apply."""

    entry: str
    quote: str | None
    doubt: str | None
    largest: str | None
    advice: str | None
    derived: str | None


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The JSON's `uncertainty`: each array has one number for each diagonal entry."""

    best: Floats
    lower: Floats
    upper: Floats
    threshold: Interval
    sample_size: Floats
    errors: SimpleNamespace
    trend: SimpleNamespace
    staircase_growth: Floats
    statements: tuple[Statement, ...]


@dataclass(frozen=True)
class _Display:
    """For the ParaView filter: the tensor's name, the active vectors, and for each field of tensors
    the factor by which its shears exceed the tensor's own."""

    symbol: str = ""
    vectors: str = ""
    shear_factors: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Result:
    """Axes are in x, y, z order, and NaN stands for what was not computed.

    `tensor` is the property: the conductivity, the 6 x 6 stiffness, or the permeability.
    `settings` holds keywords of `solve`, with each "auto" resolved. `fields` is empty unless they
    were asked for; its arrays have the labels' shape, and a last axis for any components.
    `quantities` has all that the property gives, by the JSON's names; each is an attribute too.
    """

    tensor: Floats
    principal_values: Floats
    principal_axes: Floats
    wiener: Interval
    hashin_shtrikman: Interval
    bounds: Interval
    porosity: float
    tortuosity: Floats
    formation_factor: Floats
    connected_fraction: Floats
    converged: bool
    loads: tuple[Load, ...]
    warnings: tuple[str, ...]
    grid: Grid
    settings: dict[str, Any]
    fields: dict[str, NDArray[np.floating[Any]]] = field(default_factory=dict, repr=False)
    version: str = VERSION
    format_version: int = 1
    property: str = "conductivity"
    quantities: dict[str, Any] = field(default_factory=dict, repr=False)
    uncertainty: Uncertainty | None = None
    _display: _Display = field(default_factory=_Display, repr=False)

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["quantities"][name]
        except KeyError:
            raise AttributeError(f"this result has no {name!r}") from None


class ResultWarning(UserWarning):
    """The result may not mean what it seems to."""


class NotConvergedError(RuntimeError):
    """The solve ended short of its tolerance. `result` holds what it reached."""

    result: Result


def _settings(raw: _abi.voxhom_result) -> dict[str, Any]:
    options, loads = raw.settings.contents, listed(raw.loads, raw.load_count)
    members = {"bc": "boundary", "precond": "preconditioner"}
    about = raw.property.contents
    prescribed = loads[0].axis < 0
    names = [load.name.decode() for load in loads]
    return {
        **{
            key: choices(key)[getattr(options, members.get(key, key))]
            for key in ("bc", "sides", "scheme", "method", "precond", "stop")
        },
        "load": None if prescribed else ("," if len(names[0]) > 1 else "").join(names),
        about.load_name.decode(): tuple(loads[0].load[: about.component_count])
        if prescribed
        else None,
        "omega": options.omega,
        "tol": options.tolerance,
        "max_iterations": options.max_iterations,
        "bounds": options.bounds,
        "outside": options.outside_label if options.has_outside else None,
        "threads": options.threads,
    }


def _load(load: _abi.voxhom_load_result, components: int) -> Load:
    return Load(
        e0=np.array(load.e0),
        mean_j=np.array(load.mean_j),
        iterations=load.iterations,
        converged=load.converged,
        error_estimate=load.error_estimate,
        history=np.array(load.history[: load.iterations], dtype=np.float64),
        seconds=load.seconds,
        name=load.name.decode(),
        load=np.array(load.load[:components]),
        response=np.array(load.response[:components]),
    )


def _phase(raw: _abi.voxhom_phase_result) -> Phase:
    constants = np.array(raw.constants[: raw.constant_count])
    numbers = (np.array(raw.conductivity), constants, raw.grey_value, raw.porosity)
    return Phase(raw.label, raw.voxels, raw.fraction, *numbers)


def _grouped(values: dict[str, Any]) -> dict[str, Any]:
    """Gathers "wiener.lower" and "wiener.upper" into the attributes of "wiener"."""
    groups: dict[str, dict[str, Any]] = {}
    for name, value in values.items():
        group, _, member = name.partition(".")
        groups.setdefault(group, {})[member] = value
    return {name: _group(members) for name, members in groups.items()}


def _group(members: dict[str, Any]) -> Any:
    if "" in members:
        return members[""]
    if set(members) == {"lower", "upper"}:
        return Interval(np.array(members["lower"]), np.array(members["upper"]))
    return SimpleNamespace(**_grouped(members))


def _values(quantity: _abi.voxhom_quantity) -> Any:
    shape = tuple(length for length in (quantity.rows, quantity.columns) if length)
    return np.ctypeslib.as_array(quantity.values, shape).copy() if shape else quantity.values[0]


def _named(raw: _abi.voxhom_result | _abi.voxhom_uncertainty) -> dict[str, Any]:
    values = {}
    for quantity in listed(raw.quantities, raw.quantity_count):
        name, numbers = quantity.name.decode(), _values(quantity)
        if not quantity.is_keyed:
            values[name] = numbers
            continue
        for (i, j), number in np.ndenumerate(numbers):
            row, column = quantity.row_names[i].decode(), quantity.column_names[j].decode()
            values[f"{name}.{row}.{column}"] = float(number)
    return _grouped(values)


def copy_uncertainty(raw: _abi.voxhom_uncertainty, result: _abi.voxhom_result) -> Uncertainty:
    def statement(load: _abi.voxhom_load_result, said: _abi.voxhom_statement) -> Statement:
        texts = (said.quote, said.doubt, said.largest, said.advice, said.derived)
        return Statement(load.value_name.decode(), *(text and text.decode() for text in texts))

    loads, said = listed(result.loads, result.load_count), listed(raw.statements, result.load_count)
    return Uncertainty(**_named(raw), statements=tuple(map(statement, loads, said)))


def _display(raw: _abi.voxhom_result) -> _Display:
    fields = {info.name.decode(): info for info in listed(raw.fields, raw.field_count)}
    return _Display(
        raw.property.contents.symbol.decode(),
        next((name for name, info in fields.items() if info.is_main_vector), ""),
        {name: info.shear_factor for name, info in fields.items() if info.shear_factor},
    )


def copy_result(raw: _abi.voxhom_result, size: tuple[int, ...], voxel_size: Floats) -> Result:
    def unknown(*shape: int) -> Floats:
        return np.full(shape, np.nan)

    named = _named(raw)
    about = raw.property.contents
    loads = tuple(_load(load, about.component_count) for load in listed(raw.loads, raw.load_count))
    return Result(
        tensor=next(iter(named.values())),
        principal_values=named.get("principal_values", unknown(3)),
        principal_axes=named.get("principal_axes", unknown(3, 3)),
        wiener=named.get("wiener", Interval(unknown(3), unknown(3))),
        hashin_shtrikman=named.get("hashin_shtrikman", Interval(unknown(), unknown())),
        bounds=named.get("bounds", Interval(unknown(3), unknown(3))),
        porosity=named["porosity"],
        tortuosity=named.get("tortuosity", unknown(3)),
        formation_factor=named.get("formation_factor", unknown(3)),
        connected_fraction=named["connected_fraction"],
        converged=all(load.converged for load in loads),
        loads=loads,
        warnings=warnings_of(raw),
        grid=Grid(size, voxel_size, tuple(map(_phase, listed(raw.phases, raw.phase_count)))),
        settings=_settings(raw),
        property=about.name.decode(),
        quantities=named,
        _display=_display(raw),
    )
