"""Turns a problem that was built in code into the model's columns."""

import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from shared import model
from shared.arrays import Floats
from shared.errors import InputError
from shared.limits import MAX_NUMBER
from shared.travel import NOWHERE, Travel
from wedgeplan.problems import Problem, Stop, Vehicle

_STOP_NUMBERS = ("service", "ready", "due")
_VEHICLE_NUMBERS = (
    "shift_start",
    "shift_end",
    "max_distance",
    "fixed_cost",
    "distance_cost",
    "duration_cost",
)


def build(problem: Problem) -> model.Problem:
    """Refuses values of the wrong kind. Their ranges are left to `validate`."""
    stops, vehicles = _items(problem.stops, Stop), _items(problem.vehicles, Vehicle)
    places = _Places(problem)
    at = [places.index(stop, "location") for stop in stops]
    starts = [places.index(v, "depot" if v.start is None else "start") for v in vehicles]
    ends = [places.index(v, "depot" if v.end is None else "end") for v in vehicles]
    for vehicle, start, end in zip(vehicles, starts, ends, strict=True):
        if start == end == NOWHERE:
            raise _error(vehicle, "give it a depot, a start or an end")
    demand = [_amounts(stop, "demand") for stop in stops]
    capacity = [_amounts(vehicle, "capacity") for vehicle in vehicles]
    width = max(map(len, demand + capacity), default=1)
    return model.Problem(
        model.Stops.of(
            _ids(stops),
            at,
            _loads(stops, "demand", demand, width, 0),
            priority=[_whole(stop, "priority", stop.priority) for stop in stops],
            **{name: _column(stops, name) for name in _STOP_NUMBERS},
        ),
        model.Fleet.of(
            _ids(vehicles),
            starts,
            ends,
            _loads(vehicles, "capacity", capacity, width, math.inf),
            **{name: _column(vehicles, name) for name in _VEHICLE_NUMBERS},
        ),
        places.travel(),
    )


class _Places:
    """Numbers the points of a problem, or takes its indexes as they are."""

    def __init__(self, problem: Problem) -> None:
        self._distances = _table("distances", problem.distances, math.inf)
        self._durations = _table("durations", problem.durations, math.inf)
        self._coordinates = _table("coordinates", problem.coordinates, math.nan)
        tables = (self._distances, self._durations, self._coordinates)
        self._indexed = any(table is not None for table in tables)
        self._points: dict[tuple[float, ...], int] = {}

    def index(self, item: Stop | Vehicle, name: str) -> int:
        value = getattr(item, name)
        if value is None and isinstance(item, Vehicle):
            return NOWHERE
        if self._indexed:
            return _whole(item, f"{name}, an index into the matrix or the coordinates,", value)
        point = tuple(_amounts(item, name))
        if len(point) != 2 or not all(abs(axis) <= MAX_NUMBER for axis in point):
            raise _error(item, f"without a matrix, {name} must be (x, y), not {value!r:.60}")
        return self._points.setdefault(point, len(self._points))

    def travel(self) -> Travel:
        if not self._indexed:
            return Travel("euclidean", np.array(list(self._points), float).reshape(-1, 2))
        if self._distances is not None:
            return Travel("matrix", self._coordinates, self._distances, self._durations)
        if self._durations is not None:
            return Travel("matrix", self._coordinates, self._durations)
        return Travel("euclidean", self._coordinates)


def _items(given: Any, kind: type) -> list[Any]:
    field = f"{kind.__name__.lower()}s"
    if not np.iterable(given):
        raise InputError(f"{field} must be a list, not {given!r:.60}", field=field)
    items = list(given)
    for row, item in enumerate(items):
        if not isinstance(item, kind):
            cause = f"{field}[{row}] must be a wedgeplan.{kind.__name__}, not {item!r:.60}"
            raise InputError(cause, field=field)
    return items


def _ids(items: Sequence[Stop | Vehicle]) -> tuple[model.Id, ...]:
    """Ids that come from numpy or pandas become Python's own."""
    names: list[Any] = [item.id for item in items]
    return tuple(name.item() if isinstance(name, np.generic) else name for name in names)


def _table(name: str, given: Any, for_none: float) -> Floats | None:
    if given is None:
        return None
    try:
        table = np.asarray(given)
        if table.dtype == object:
            table = np.where(np.equal(table, np.array(None)), for_none, table)
        if table.ndim == 2:
            return np.array(table, float, order="C")
    except (ValueError, TypeError, OverflowError):
        pass
    raise InputError(f"{name} must be rows of numbers, all of one length", field=name)


def _column(items: Sequence[Stop | Vehicle], name: str) -> list[float]:
    return [_number(item, name, getattr(item, name)) for item in items]


def _amounts(item: Stop | Vehicle, name: str) -> list[float]:
    value = getattr(item, name)
    several = np.iterable(value) and not isinstance(value, str | bytes)
    return [_number(item, name, amount) for amount in (value if several else [value])]


def _loads(
    items: Sequence[Stop | Vehicle], name: str, rows: list[list[float]], width: int, default: float
) -> Floats:
    """The default stands for every dimension. Any other load must state them all."""
    loads = np.full((len(items), width), default, float)
    for row, amounts in enumerate(rows):
        if len(amounts) == width:
            loads[row] = amounts
        elif amounts != [default]:
            cause = f"{name} must have {width} amounts, as others have, not {len(amounts)}"
            raise _error(items[row], cause)
    return loads


def _number(item: Stop | Vehicle, name: str, value: Any) -> float:
    try:
        if not isinstance(value, str | bytes):
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise _error(item, f"{name} must be a number, not {value!r:.60}")


def _whole(item: Stop | Vehicle, name: str, value: Any) -> int:
    is_whole = isinstance(value, Integral) or (isinstance(value, Real) and value % 1 == 0)
    if not (is_whole and 0 <= int(value) <= MAX_NUMBER):
        raise _error(item, f"{name} must be a whole number from 0, not {value!r:.60}")
    return int(value)


def _error(item: Stop | Vehicle, cause: str) -> InputError:
    noun = "stop" if isinstance(item, Stop) else "vehicle"
    return InputError(f"{noun} {item.id!r:.60}: {cause}", field=f"{noun}s")
