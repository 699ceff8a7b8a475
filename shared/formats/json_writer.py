"""Writes a plan in the shape of VROOM's output, with the objective, rounding and reasons added."""

import math
from typing import Any

import msgspec
import numpy as np

from shared.model import Problem
from shared.plan import Plan
from shared.reasons import explain
from shared.schedule import Schedule, drive
from shared.travel import NOWHERE, Travel

_SUMMED = ("cost", "setup", "service", "duration", "waiting_time", "priority", "distance")


def rounding_of(travel: Travel) -> str:
    """The rounding in force: a matrix is exact, and ceil, geo and att have rules of their own."""
    if travel.metric == "euclidean":
        return travel.rounding
    return "exact" if travel.metric == "matrix" else travel.metric


def write(problem: Problem, plan: Plan) -> bytes:
    """Times are those of the earliest schedule."""
    writer = _Writer(problem)
    schedules = list(drive(problem, dict(sorted(plan.routes.items()))))
    routes = [writer.route(schedule) for schedule in schedules]
    summary: dict[str, Any] = {key: _plain(math.fsum(r[key] for r in routes)) for key in _SUMMED}
    summary |= {
        "cost": _plain(math.fsum(schedule.cost for schedule in schedules)),
        "routes": len(routes),
        "unassigned": len(plan.unassigned),
        **writer.amounts([stop for schedule in schedules for stop in schedule.stops]),
        "violations": [],
        "objective": problem.objective,
        "rounding": rounding_of(problem.travel),
    }
    unassigned = [
        {
            "id": problem.stops.ids[stop],
            "type": "job",
            **writer.places[writer.location[stop]],
            "reason": why.reason,
            "message": why.message,
        }
        for stop, why in explain(problem, plan.unassigned).items()
    ]
    document = {"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes}
    return msgspec.json.encode(document) + b"\n"


class _Writer:
    """Holds the problem's columns as lists, which are far quicker to index than arrays."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        stops, travel = problem.stops, problem.travel
        self.location, self.service = stops.location.tolist(), stops.service.tolist()
        self.demand = stops.demand.tolist()
        self.has_loads = bool(np.isfinite(problem.fleet.capacity).any() or stops.demand.any())
        self.places: list[dict[str, Any]] = [{} for _ in range(len(travel))]
        if travel.coordinates is not None:
            self.places = [{"location": point} for point in travel.coordinates.tolist()]
        if travel.distances is not None:
            for index, place in enumerate(self.places):
                place["location_index"] = index

    def amounts(self, stops: list[int]) -> dict[str, Any]:
        if not self.has_loads:
            return {}
        total = self.problem.stops.demand[stops].sum(axis=0).tolist()
        return {"delivery": [_plain(amount) for amount in total], "pickup": [0] * len(total)}

    def route(self, schedule: Schedule) -> dict[str, Any]:
        stops = list(schedule.stops)
        return {
            "vehicle": self.problem.fleet.ids[schedule.vehicle],
            "cost": _plain(schedule.cost),
            **self.amounts(stops),
            "setup": 0,
            "service": _plain(math.fsum(self.service[stop] for stop in stops)),
            "duration": _plain(sum(schedule.durations)),
            "waiting_time": _plain(
                math.fsum(s - a for s, a in zip(schedule.starts, schedule.arrivals, strict=False))
            ),
            "priority": int(self.problem.stops.priority[stops].sum()),
            "distance": _plain(sum(schedule.distances)),
            "steps": self.steps(schedule),
            "violations": [],
        }

    def steps(self, schedule: Schedule) -> list[dict[str, Any]]:
        steps: list[dict[str, Any]] = []
        load, duration, distance = schedule.load, 0.0, 0.0

        def add(head: dict[str, Any], at: int, arrival: float, wait: float, work: float) -> None:
            if at == NOWHERE:
                return
            step = {
                **head,
                **self.places[at],
                "setup": 0,
                "service": _plain(work),
                "waiting_time": _plain(wait),
                "arrival": _plain(arrival),
                "duration": _plain(duration),
                "distance": _plain(distance),
                "violations": (),
            }
            if self.has_loads:
                step["load"] = [_plain(amount) for amount in load]
            steps.append(step)

        fleet, ids = self.problem.fleet, self.problem.stops.ids
        add({"type": "start"}, int(fleet.start[schedule.vehicle]), schedule.departure, 0.0, 0.0)
        for leg, stop in enumerate(schedule.stops):
            duration += schedule.durations[leg]
            distance += schedule.distances[leg]
            load = [held - left for held, left in zip(load, self.demand[stop], strict=True)]
            arrival, head = schedule.arrivals[leg], {"type": "job", "id": ids[stop]}
            wait = schedule.starts[leg] - arrival
            add(head, self.location[stop], arrival, wait, self.service[stop])
        duration += schedule.durations[-1]
        distance += schedule.distances[-1]
        add({"type": "end"}, int(fleet.end[schedule.vehicle]), schedule.arrivals[-1], 0.0, 0.0)
        return steps


def _plain(number: float) -> float:
    """Whole numbers as integers, which VROOM's clients expect, and others without float noise."""
    if not number.is_integer():
        number = round(number, 6)
    return int(number) if number.is_integer() else number
