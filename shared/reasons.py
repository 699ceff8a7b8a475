"""Why a stop is unassigned. Any reason but `no_room` is proved: no plan at all can serve it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, TypeAlias

import numpy as np

from shared.arrays import Floats, Ints
from shared.check import TOLERANCE
from shared.model import Problem
from shared.trips import Detours, Trips, direct_trips

Reason: TypeAlias = Literal["capacity", "time_window", "unreachable", "vehicle_limits", "no_room"]

# The hurdles in the order that a vehicle meets them. A stop's reason is the hurdle that stops the
# vehicle that gets furthest, so each sentence holds for every vehicle that passed the earlier ones.
_HURDLES: tuple[tuple[Reason, str], ...] = (
    ("capacity", "Its demand of {demand} is more than any vehicle can carry."),
    ("unreachable", "No vehicle that can carry it has a road there and on to its end."),
    ("time_window", "It is due at {due}, and no vehicle that can carry it gets there by then."),
    (
        "vehicle_limits",
        "The trip is too long for the shift or the distance limit of every vehicle that could "
        "otherwise serve it.",
    ),
    (
        "time_window",
        "It opens at {ready}, too late for any vehicle that could otherwise serve it to finish "
        "within its shift.",
    ),
    (
        "no_room",
        "A vehicle could serve it alone, but the search found no room for it in this plan.",
    ),
)
_CLEAR = len(_HURDLES) - 1
_ONLY_BY_DETOUR = (
    "No vehicle can serve it by the direct road, and the search found no room for it on a route "
    "by way of other stops."
)


@dataclass(frozen=True)
class Explanation:
    """A reason for programs, and a sentence for people."""

    reason: Reason
    message: str


def explain(problem: Problem, unassigned: Sequence[int]) -> dict[int, Explanation]:
    """Why each of these stops is left out, by its row."""
    if not unassigned:
        return {}
    rows = np.array(unassigned)
    direct = _furthest(problem, rows, partial(direct_trips, problem))
    hurdles = direct.copy()
    if (doubtful := (direct > 0) & (direct < _CLEAR)).any():
        hurdles[doubtful] = _furthest(problem, rows[doubtful], Detours(problem).best_trips)

    stops, explained = problem.stops, {}
    for stop, hurdle, alone in zip(unassigned, hurdles.tolist(), direct.tolist(), strict=True):
        reason, message = _HURDLES[hurdle]
        if hurdle != _CLEAR:
            message = message.format(
                demand=_show(stops.demand[stop]),
                ready=f"{stops.ready[stop]:.12g}",
                due=f"{stops.due[stop]:.12g}",
            )
        elif alone != _CLEAR:
            message = _ONLY_BY_DETOUR
        explained[stop] = Explanation(reason, message)
    return explained


def _furthest(problem: Problem, rows: Ints, trips_of: Callable[[int, Ints], Trips]) -> Ints:
    """For each stop, the furthest hurdle that any vehicle gets to."""
    stops, fleet = problem.stops, problem.fleet
    furthest = np.zeros(len(rows), np.int64)
    for vehicle in np.unique(fleet.kind).tolist():
        fits = (stops.demand[rows] <= fleet.capacity[vehicle] + TOLERANCE).all(axis=1)
        if not (tried := fits & (furthest < _CLEAR)).any():
            continue
        some = rows[tried]
        trips = trips_of(vehicle, some)
        rest = stops.service[some] + trips.time_to_end
        shift_end = fleet.shift_end[vehicle] + TOLERANCE
        too_far = trips.distance > fleet.max_distance[vehicle] + TOLERANCE
        failures = [
            np.isinf(trips.distance),
            trips.arrival > stops.due[some] + TOLERANCE,
            too_far | (trips.arrival + rest > shift_end),
            stops.ready[some] + rest > shift_end,
        ]
        reached = np.select(failures, list(range(1, _CLEAR)), _CLEAR)
        furthest[tried] = np.maximum(furthest[tried], reached)
    return furthest


def _show(load: Floats) -> str:
    amounts = ", ".join(f"{amount:.12g}" for amount in load)
    return amounts if len(load) == 1 else f"({amounts})"
