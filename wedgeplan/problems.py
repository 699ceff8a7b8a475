"""A problem as a program states it."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TypeAlias

from numpy.typing import ArrayLike

from shared.model import Id

# A point (x, y), or an index into the problem's matrices or coordinates.
Location: TypeAlias = Sequence[float] | int
# One amount, or one for each capacity dimension, such as weight and volume.
Load: TypeAlias = float | Sequence[float]


@dataclass(frozen=True)
class Stop:
    """A place to serve. Service takes `service`, and must start between `ready` and `due`.

    When not all stops fit, the plan serves the greatest sum of priorities.
    """

    id: Id
    location: Location
    _: KW_ONLY
    demand: Load = 0
    service: float = 0
    ready: float = 0
    due: float = math.inf
    priority: int = 0


@dataclass(frozen=True)
class Vehicle:
    """A vehicle that leaves `depot` and comes back to it, unless `start` or `end` says otherwise.

    With a `start` alone its route ends at its last stop, and with an `end` alone it starts at its
    first. `distance_cost` is per unit of distance, and `duration_cost` per unit of travel time.
    """

    id: Id
    depot: Location | None = None
    _: KW_ONLY
    start: Location | None = None
    end: Location | None = None
    capacity: Load = math.inf
    shift_start: float = 0
    shift_end: float = math.inf
    max_distance: float = math.inf
    fixed_cost: float = 0
    distance_cost: float = 1
    duration_cost: float = 0


@dataclass(frozen=True, eq=False)
class Problem:
    """Stops and vehicles. Without a matrix, travel is in straight lines at one unit a unit of time.

    A matrix has a row for each origin, and `inf` or None where there is no road. One matrix stands
    for both. `coordinates` has a point for each index, for sectors and pictures.
    """

    stops: Sequence[Stop]
    vehicles: Sequence[Vehicle]
    _: KW_ONLY
    distances: ArrayLike | None = None
    durations: ArrayLike | None = None
    coordinates: ArrayLike | None = None
