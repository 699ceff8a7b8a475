"""Drives routes on their earliest schedule, for the plan check and for reports."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from shared.arrays import Ints
from shared.model import Problem
from shared.plan import Route, stops_of


@dataclass(frozen=True)
class Schedule:
    """One route as driven. Legs and arrivals have an entry for each stop, then one for the end."""

    vehicle: int
    stops: Route
    departure: float
    distances: list[float]
    durations: list[float]
    arrivals: list[float]
    starts: list[float]  # of service, one for each stop
    load: list[float]  # on departure, by capacity dimension
    cost: float


def drive(problem: Problem, routes: Mapping[int, Route]) -> Iterator[Schedule]:
    """The schedule of each non-empty route, whether or not it keeps the rules."""
    driven = {vehicle: route for vehicle, route in routes.items() if route}
    if not driven:
        return
    stops, fleet = problem.stops, problem.fleet
    # All routes are gathered at once, since numpy's overhead would outweigh one short route.
    vehicles = np.fromiter(driven, np.int64)
    visited = np.array(stops_of(driven))
    ends = np.cumsum([len(route) for route in driven.values()])
    firsts = np.concatenate([[0], ends[:-1]])
    origins = _spliced(stops.location[visited], firsts, fleet.start[vehicles])
    destinations = _spliced(stops.location[visited], ends, fleet.end[vehicles])
    distances, durations = (legs.tolist() for legs in problem.travel.legs(origins, destinations))
    ready, service = stops.ready[visited].tolist(), stops.service[visited].tolist()
    loads = np.add.reduceat(stops.demand[visited], firsts).tolist()

    first = 0
    for number, (vehicle, route) in enumerate(driven.items()):
        legs = slice(first + number, first + number + len(route) + 1)
        clock = departure = float(fleet.shift_start[vehicle])
        arrivals, starts = [], []
        for visit in range(first, first + len(route)):
            arrivals.append(clock + durations[visit + number])
            starts.append(max(arrivals[-1], ready[visit]))
            clock = starts[-1] + service[visit]
        arrivals.append(clock + durations[legs.stop - 1])
        cost = (
            float(fleet.fixed_cost[vehicle])
            + _charge(float(fleet.distance_cost[vehicle]), distances[legs])
            + _charge(float(fleet.duration_cost[vehicle]), durations[legs])
        )
        yield Schedule(
            vehicle=vehicle,
            stops=route,
            departure=departure,
            distances=distances[legs],
            durations=durations[legs],
            arrivals=arrivals,
            starts=starts,
            load=loads[number],
            cost=cost,
        )
        first += len(route)


def _spliced(values: Ints, before: Ints, more: Ints) -> Ints:
    """As `np.insert` for positions that rise, without its overhead."""
    size = len(values) + len(more)
    spliced, is_old = np.empty(size, np.int64), np.ones(size, bool)
    is_old[before + np.arange(len(more))] = False
    spliced[is_old], spliced[~is_old] = values, more
    return spliced


def _charge(rate: float, legs: list[float]) -> float:
    # Zero times a missing road would be NaN.
    return rate * sum(legs) if rate else 0.0
