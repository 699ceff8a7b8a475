"""Which stops lie near each other, and in which direction from the depot."""

from functools import cached_property
from typing import Any

import numpy as np

from shared.arrays import Floats, Ints
from shared.model import Problem
from shared.travel import NOWHERE

# Up to here, measuring to every stop takes less than loading and asking a tree.
_TREE_FROM = 4000


class Geography:
    """Built once for a job. Without a matrix, nothing here costs more than n log n."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._places = problem.stops.location

    def nearest(self, stop: int, count: int) -> Ints:
        """The `count` stops nearest to `stop`, nearest first."""
        travel, places = self._problem.travel, self._places
        count = min(count, len(places))
        if travel.metric != "matrix" and len(places) > _TREE_FROM:
            return np.atleast_1d(self._tree.query(self._points[stop], k=count)[1])
        away = travel.legs(places[[stop]], places)[0]
        # Ties count on from the stop, so that a crowded address gives more than one wedge.
        return (np.argsort(np.roll(away, -stop), kind="stable")[:count] + stop) % len(places)

    def sector(self, angle: float, count: int) -> Ints:
        """The stops of the narrowest sector that opens at `angle` and holds `count` or more."""
        order, angles = self._sweep
        first = int(np.searchsorted(angles, angle)) % len(order)
        closing = angles[first + min(count, len(order)) - 1]
        last = min(int(np.searchsorted(angles, closing, side="right")), first + len(order))
        return order[np.arange(first, last) % len(order)]

    @cached_property
    def _points(self) -> Floats:
        assert self._problem.travel.coordinates is not None
        return self._problem.travel.coordinates[self._places]

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self._points)

    @cached_property
    def _sweep(self) -> tuple[Ints, Floats]:
        """The stops by angle, and their angles in radians over two turns."""
        fleet, coordinates = self._problem.fleet, self._problem.travel.coordinates
        assert coordinates is not None
        depots = fleet.start[fleet.start != NOWHERE]
        centre = (coordinates[depots] if len(depots) else self._points).mean(axis=0)
        x, y = (self._points - centre).T
        angles = np.arctan2(y, x) % (2 * np.pi)
        order = np.argsort(angles, kind="stable")
        return order, np.concatenate([angles[order], angles[order] + 2 * np.pi])
