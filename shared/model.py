"""A problem: stops, vehicles and travel, held as columns so that large ones stay cheap.

Stops and vehicles are known by their row. `ids` are the user's names for them.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from shared.arrays import Floats, Ints
from shared.travel import NOWHERE, Travel

Id: TypeAlias = int | str
Objective: TypeAlias = Literal["fleet", "cost"]


@dataclass(frozen=True, eq=False)
class _Table:
    ids: tuple[Id, ...]

    def __len__(self) -> int:
        return len(self.ids)

    def columns(self) -> dict[str, Any]:
        """Every array by its name."""
        return {f.name: getattr(self, f.name) for f in fields(self) if f.name != "ids"}

    def take(self, rows: Ints) -> Self:
        """The given rows, whose ids become their row numbers in this table."""
        taken = {name: column[rows] for name, column in self.columns().items()}
        return replace(self, ids=tuple(rows.tolist()), **taken)


@dataclass(frozen=True, eq=False)
class Stops(_Table):
    """The places to serve. Service must start between `ready` and `due`."""

    location: Ints
    demand: Floats  # one column a capacity dimension
    service: Floats
    ready: Floats
    due: Floats
    priority: Ints

    @classmethod
    def of(
        cls,
        ids: tuple[Id, ...],
        location: ArrayLike,
        demand: ArrayLike = 0,
        *,
        service: ArrayLike = 0,
        ready: ArrayLike = 0,
        due: ArrayLike = np.inf,
        priority: ArrayLike = 0,
    ) -> Self:
        """Build from columns. A single value stands for every stop."""
        count = len(ids)
        return cls(
            ids,
            location=np.full(count, location, np.int64),
            demand=_loads(count, demand),
            service=np.full(count, service, float),
            ready=np.full(count, ready, float),
            due=np.full(count, due, float),
            priority=np.full(count, priority, np.int64),
        )


@dataclass(frozen=True, eq=False)
class Fleet(_Table):
    """The vehicles. One that serves no stop stays where it is and costs nothing."""

    start: Ints  # a location, or NOWHERE
    end: Ints
    capacity: Floats  # one column a dimension
    shift_start: Floats
    shift_end: Floats
    max_distance: Floats
    fixed_cost: Floats
    distance_cost: Floats  # per unit of distance
    duration_cost: Floats  # per unit of time spent travelling

    @classmethod
    def of(
        cls,
        ids: tuple[Id, ...],
        start: ArrayLike,
        end: ArrayLike,
        capacity: ArrayLike = np.inf,
        *,
        shift_start: ArrayLike = 0,
        shift_end: ArrayLike = np.inf,
        max_distance: ArrayLike = np.inf,
        fixed_cost: ArrayLike = 0,
        distance_cost: ArrayLike = 1,
        duration_cost: ArrayLike = 0,
    ) -> Self:
        """Build from columns. A single value stands for every vehicle."""
        count = len(ids)
        return cls(
            ids,
            start=np.full(count, start, np.int64),
            end=np.full(count, end, np.int64),
            capacity=_loads(count, capacity),
            shift_start=np.full(count, shift_start, float),
            shift_end=np.full(count, shift_end, float),
            max_distance=np.full(count, max_distance, float),
            fixed_cost=np.full(count, fixed_cost, float),
            distance_cost=np.full(count, distance_cost, float),
            duration_cost=np.full(count, duration_cost, float),
        )

    @cached_property
    def kind(self) -> Ints:
        """For each vehicle, the first row that differs from it in nothing but its id."""
        first: dict[bytes, int] = {}
        table = np.column_stack(list(self.columns().values()))
        return np.array([first.setdefault(r.tobytes(), v) for v, r in enumerate(table)], np.int64)


@dataclass(frozen=True, eq=False)
class Problem:
    """Stops, vehicles and travel, and what makes one plan better than another."""

    stops: Stops
    fleet: Fleet
    travel: Travel
    objective: Objective = "cost"

    def subset(self, stops: Ints, vehicles: Ints) -> "Problem":
        """A problem of its own, renumbered. Its ids are the rows here."""
        some, fleet = self.stops.take(stops), self.fleet.take(vehicles)
        used = np.unique(np.concatenate([some.location, fleet.start, fleet.end]))
        used = used[used != NOWHERE]

        def renumber(locations: Ints) -> Ints:
            return np.where(locations == NOWHERE, NOWHERE, np.searchsorted(used, locations))

        return replace(
            self,
            stops=replace(some, location=renumber(some.location)),
            fleet=replace(fleet, start=renumber(fleet.start), end=renumber(fleet.end)),
            travel=self.travel.subset(used),
        )


def _loads(count: int, values: ArrayLike) -> Floats:
    """`count` rows of loads. A flat list is one dimension with a value for each row."""
    loads = np.asarray(values, float)
    if loads.ndim < 2:
        loads = loads.reshape(-1, 1)
    return np.full((count, loads.shape[1]), loads)
