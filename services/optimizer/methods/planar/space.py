"""The memory of one planar search, and the way in and out of it."""

from itertools import count

import numpy as np

from services.optimizer.kernels.planar.lanes import WIDTH
from services.optimizer.kernels.planar.layout import CLOSED, HARD, NO_ROUTE, SEARCH, Record
from services.optimizer.kernels.planar.start import fill
from services.optimizer.methods.planar.tables import lay_out
from shared.arrays import Ints
from shared.model import Problem
from shared.plan import Routes

MEAN_REMOVED = 10
LONGEST_STRING = 10
TAIL_RATE = 0.4
SPLIT_END = 0.1
TIME_WEIGHT = 0.0
INNER = 0.5
OPEN_RATE = 0.0
_ALIGNMENT = 4 * WIDTH


class Space:
    """Routes go in and come out in the rows of the job's problem."""

    def __init__(self, problem: Problem, routes: Routes, seed: int) -> None:
        raw = np.zeros(SEARCH.itemsize + _ALIGNMENT, np.uint8)
        self.memory = raw[-raw.ctypes.data % _ALIGNMENT :][: SEARCH.itemsize].view(SEARCH)
        search = self.search = self.memory[0]
        self.wedge, self.plan = search["wedge"], search["plan"]
        self._rows = [int(row) for row in problem.stops.ids]
        self._vehicles = [int(row) for row in problem.fleet.ids]
        # The vehicles are alike, and no plan needs more of them than it has stops.
        self._route_count = min(len(self._vehicles), len(self._rows))
        lay_out(self.wedge, problem, self._route_count)
        self._slot_of = {row: slot for slot, row in enumerate(self._rows)}
        chosen = dict.fromkeys([*(v for v, route in routes.items() if route), *self._vehicles])
        self._route_of = dict(zip(list(chosen)[: self._route_count], count(len(self._rows))))
        search["random"] = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0] | 1
        search["mean_removed"], search["longest_string"] = MEAN_REMOVED, LONGEST_STRING
        search["tail_rate"], search["split_end"] = TAIL_RATE, SPLIT_END
        search["open_rate"] = OPEN_RATE * (problem.objective == "cost")
        search["time_weight"] = TIME_WEIGHT * self.wedge["timed"]
        search["overload_penalty"] = search["lateness_penalty"] = HARD
        search["best"]["score"]["missed_priority"] = np.iinfo(np.int64).max // 2
        self.move_to(routes)

    def move_to(self, routes: Routes, *, close_spares: bool = False) -> None:
        """Go on from other routes, which must keep every rule. The best seen stays."""
        self._clear()
        routes = {vehicle: route for vehicle, route in routes.items() if route}
        stops = np.array([self._slot_of[s] for route in routes.values() for s in route], np.int64)
        free = (slot for vehicle, slot in self._route_of.items() if vehicle not in routes)
        slots = np.array([self._route_of.get(v) or next(free) for v in routes], np.int64)
        is_absent = np.ones(len(self._rows), bool)
        is_absent[stops] = False
        absent = np.flatnonzero(is_absent)
        self.search["absent"][: len(absent)], self.search["absent_count"] = absent, len(absent)
        self.plan["score"] = self.wedge["priority"][absent].sum(), len(absent), 0, 0.0
        if close_spares:
            self.plan["leg"][len(self._rows) : self.wedge["slots"]] = -CLOSED
        fill(self.memory, stops, np.repeat(slots, [len(route) for route in routes.values()]))

    def insert_all(self, order: Ints) -> None:
        """Fill an empty plan: put each stop in turn where it adds the least."""
        self.search["saved"]["score"] = self.plan["score"] = 0, 0, 0, 0.0
        self.search["absent_count"] = 0
        fill(self.memory, order, np.full(len(order), -1))

    @property
    def is_sound(self) -> bool:
        """Whether the plan keeps every rule, as the search stands."""
        return not (self.search["overloaded"] or self.search["late"])

    def current(self) -> Routes:
        """The route of every vehicle, when the search last kept every rule."""
        return self._read(self.plan if self.is_sound else self.search["sound"])

    def best(self) -> Routes:
        """The route of every vehicle, in the best plan seen."""
        return self._read(self.search["best"])

    def typical_leg(self) -> float:
        """The length of a typical leg between stops: the unit of heat."""
        stops, slots = len(self._rows), self.wedge["slots"]
        legs = self.plan["leg"][:slots]
        driven = self.plan["next"][:slots] != np.arange(slots)
        driven &= self.plan["route"][:slots] != NO_ROUTE
        if not driven.any():
            return 0.0
        every = legs[driven]
        inner = legs[:stops][driven[:stops] & (self.plan["next"][:stops] < stops)]
        # Legs to a far depot would overstate what a move can change, and the rest understate it.
        between = inner.mean() if inner.any() else every.mean()
        return float(between) ** INNER * float(every.mean()) ** (1 - INNER)

    def _clear(self) -> None:
        wedge, plan = self.wedge, self.plan
        every = slice(wedge["slots"])
        routes = slice(len(self._rows), len(self._rows) + len(self._route_of))
        plan["next"][every] = plan["previous"][every] = np.arange(every.stop)
        plan["route"][every], plan["leg"][every] = NO_ROUTE, -CLOSED
        plan["route"][routes], plan["leg"][routes] = plan["next"][routes], -wedge["opening"]
        plan["next_x"][routes], plan["next_y"][routes] = wedge["x"][routes], wedge["y"][routes]
        plan["room"][routes], plan["latest"][routes] = wedge["capacity"], wedge["due"][routes]
        plan["size"][routes] = plan["late"][every] = self.search["cost"][routes] = 0
        self.search["overload"][routes] = self.search["lateness"][routes] = 0
        self.search["overloaded"] = self.search["late"] = 0

    def _read(self, plan: Record) -> Routes:
        following, rows = plan["next"][: self.wedge["slots"]].tolist(), self._rows
        routes: Routes = dict.fromkeys(self._vehicles, ())
        for vehicle, slot in self._route_of.items():
            route = []
            while (slot := following[slot]) < len(rows):
                route.append(rows[slot])
            routes[vehicle] = tuple(route)
        return routes
