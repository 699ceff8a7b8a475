"""Trips from a vehicle's start to one stop and on to its end: direct, or at best by detours."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from shared.arrays import Floats, Ints
from shared.check import TOLERANCE
from shared.model import Problem

# Shortest paths cost n², which only a problem with a matrix has paid for already.
_MOST_STOPS_TO_SEARCH = 2_000
# No leg between whole coordinates is rounded to less than this share of its length.
_LEAST_SHARE = {"nearest": 0.7, "dimacs": 0.9}


@dataclass(frozen=True)
class Trips:
    """One trip for each of some stops. The distance is `inf` where there is no road."""

    arrival: Floats
    time_to_end: Floats
    distance: Floats


def direct_trips(problem: Problem, vehicle: int, stops: Ints) -> Trips:
    """The trips of a vehicle that serves nothing else."""
    fleet, there = problem.fleet, problem.stops.location[stops]
    out, time_out = _legs(problem, fleet.start[vehicle], there, outward=True)
    back, time_back = _legs(problem, fleet.end[vehicle], there, outward=False)
    return Trips(fleet.shift_start[vehicle] + time_out, time_back, out + back)


class Detours:
    """Lower bounds on trips by way of other stops, which can beat the direct road."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        # Vehicles that share a depot share these searches.
        self._arrivals = cache(self._search_arrivals)
        self._times_to_end = cache(self._search_times_to_end)
        self._distances = cache(self._search_distances)

    def best_trips(self, vehicle: int, stops: Ints) -> Trips:
        """No route of this vehicle beats any one figure of these trips."""
        problem, fleet, travel = self._problem, self._problem.fleet, self._problem.travel
        direct = direct_trips(problem, vehicle, stops)
        start, end = int(fleet.start[vehicle]), int(fleet.end[vehicle])
        departure = float(fleet.shift_start[vehicle])
        if travel.distances is None and travel.durations is None:
            if travel.metric != "euclidean" or travel.rounding == "exact":
                return direct
            if len(problem.stops) > _MOST_STOPS_TO_SEARCH:
                assert travel.coordinates is not None
                whole = (travel.coordinates == np.floor(travel.coordinates)).all()
                # The square is for the direct leg, which may have been rounded up.
                share = _LEAST_SHARE[travel.rounding] ** 2 if whole else 0.0
                # A stop on the way saves under half a unit, so any real service outweighs it.
                pace = 1.0 if problem.stops.service.min() >= 1 else share
                arrival = departure + (direct.arrival - departure) * pace
                return Trips(arrival, direct.time_to_end * pace, direct.distance * share)
        distance, time_to_end = direct.distance, direct.time_to_end
        if np.isinf(distance).any() or math.isfinite(fleet.max_distance[vehicle]):
            distance = (self._distances(start, True) + self._distances(end, False))[stops]
        if math.isfinite(fleet.shift_end[vehicle]):
            time_to_end = self._times_to_end(end)[stops]
        else:
            time_to_end = np.zeros(len(stops))
        return Trips(self._arrivals(start, departure)[stops], time_to_end, distance)

    def _search_arrivals(self, start: int, departure: float) -> Floats:
        stops = self._problem.stops

        def leave(stop: int, arrival: float) -> float:
            if arrival > stops.due[stop] + TOLERANCE:
                return math.inf
            return max(arrival, stops.ready[stop]) + stops.service[stop]

        return self._search(start, departure, leave, outward=True, timed=True)

    def _search_times_to_end(self, end: int) -> Floats:
        service = self._problem.stops.service
        return self._search(end, 0, lambda s, time: time + service[s], outward=False, timed=True)

    def _search_distances(self, depot: int, outward: bool) -> Floats:
        return self._search(depot, 0, lambda _, distance: distance, outward=outward, timed=False)

    def _search(
        self,
        depot: int,
        initial: float,
        leave: Callable[[int, float], float],
        *,
        outward: bool,
        timed: bool,
    ) -> Floats:
        """Dijkstra's algorithm over the stops. `leave` adds what passing a stop costs."""
        location = self._problem.stops.location
        best = initial + _legs(self._problem, depot, location, outward=outward)[timed]
        settled = np.zeros(len(location))
        for _ in location:
            stop = int((best + settled).argmin())
            if math.isinf(best[stop] + settled[stop]):
                break
            settled[stop] = math.inf
            legs = _legs(self._problem, location[stop], location, outward=outward)[timed]
            np.minimum(best, leave(stop, best[stop]) + legs, out=best)
        return best


def _legs(problem: Problem, one: int, many: Ints, *, outward: bool) -> tuple[Floats, Floats]:
    """Distances and durations from or to one location. A missing road is `inf` in both."""
    ends = (np.array([one]), many)
    distance, duration = problem.travel.legs(*(ends if outward else ends[::-1]))
    if distance is not duration:
        closed = np.isinf(distance) | np.isinf(duration)
        distance[closed] = duration[closed] = math.inf
    return distance, duration
