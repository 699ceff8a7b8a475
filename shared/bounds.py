"""Lower bounds that tell a search when to stop."""

import numpy as np

from shared.arrays import Ints
from shared.model import Problem


def fewest_vehicles(problem: Problem, stops: Ints) -> int:
    """No plan serves `stops` with fewer vehicles: their loads and service times must fit."""
    if not len(stops):
        return 0
    fleet = problem.fleet
    needs = np.append(problem.stops.demand[stops].sum(axis=0), problem.stops.service[stops].sum())
    offers = np.column_stack([fleet.capacity, fleet.shift_end - fleet.shift_start])
    largest_first = np.sort(offers, axis=0)[::-1].cumsum(axis=0)
    return int((largest_first < needs * (1 - 1e-9)).sum(axis=0).max()) + 1
