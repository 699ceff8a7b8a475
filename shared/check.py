"""The plan check. It shares nothing with the kernels' own bookkeeping."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from shared.model import Problem
from shared.objective import Score
from shared.plan import Plan, Route, stops_of
from shared.schedule import Schedule, drive

# How far a time, a load or a distance may pass its limit: room for rounding in sums, no more.
TOLERANCE = 1e-6

Rule: TypeAlias = Literal[
    "unknown", "repeated", "missing", "no_road", "time_window", "shift", "capacity", "max_distance"
]


@dataclass(frozen=True)
class Violation:
    """A broken rule, with a sentence that names stops and vehicles by the user's ids."""

    rule: Rule
    message: str


@dataclass(frozen=True)
class Report:
    """What the check found."""

    score: Score
    violations: list[Violation]
    route_costs: dict[int, float]


def check_plan(problem: Problem, plan: Plan) -> Report:
    """Check a whole plan: every route, and that each stop is listed exactly once."""
    report = check_routes(problem, plan.routes, plan.unassigned)
    listed = {*stops_of(plan.routes), *plan.unassigned}
    report.violations.extend(
        Violation("missing", f"stop {name} is neither served nor listed as unassigned")
        for stop, name in enumerate(problem.stops.ids)
        if stop not in listed
    )
    return report


def check_routes(
    problem: Problem, routes: Mapping[int, Route], unassigned: Collection[int] = ()
) -> Report:
    """Check and score a part of a plan, at a cost in proportion to that part."""
    listed = Counter([*stops_of(routes), *unassigned])
    stop_rows, vehicle_rows = range(len(problem.stops)), range(len(problem.fleet))
    strangers = [f"stop in row {stop}" for stop in listed if stop not in stop_rows]
    strangers += [f"vehicle in row {vehicle}" for vehicle in routes if vehicle not in vehicle_rows]
    if strangers:
        return Report(Score(), [Violation("unknown", f"there is no {s}") for s in strangers], {})

    violations = [
        Violation("repeated", f"stop {problem.stops.ids[stop]} is listed {times} times")
        for stop, times in listed.items()
        if times > 1
    ]
    costs = {}
    for schedule in drive(problem, routes):
        costs[schedule.vehicle] = schedule.cost
        violations.extend(
            Violation(rule, f"vehicle {problem.fleet.ids[schedule.vehicle]} {fault}")
            for rule, fault in _faults(problem, schedule)
        )
    return Report(score_of(problem, costs.values(), unassigned), violations, costs)


def score_of(
    problem: Problem, route_costs: Collection[float], unassigned: Collection[int]
) -> Score:
    """The score of non-empty routes with these costs, and of these stops left out."""
    missed = int(problem.stops.priority[list(unassigned)].sum()) if unassigned else 0
    return Score(missed, len(unassigned), len(route_costs), math.fsum(route_costs))


def _faults(problem: Problem, schedule: Schedule) -> Iterator[tuple[Rule, str]]:
    stops, fleet, vehicle = problem.stops, problem.fleet, schedule.vehicle
    for dimension, capacity in enumerate(fleet.capacity[vehicle].tolist()):
        if (load := schedule.load[dimension]) > capacity + TOLERANCE:
            where = f" in dimension {dimension + 1}" if len(schedule.load) > 1 else ""
            yield "capacity", f"carries {load:.12g}{where}, over its capacity of {capacity:.12g}"

    distance = sum(schedule.distances)
    if math.isinf(distance) or math.isinf(schedule.arrivals[-1]):
        places = [*(f"stop {stops.ids[stop]}" for stop in schedule.stops), "its end"]
        for place, *leg in zip(places, schedule.distances, schedule.durations, strict=True):
            if math.inf in leg:
                yield "no_road", f"has no road to {place}"
        return

    dues = stops.due[list(schedule.stops)].tolist()
    for stop, start, due in zip(schedule.stops, schedule.starts, dues, strict=True):
        if start > due + TOLERANCE:
            late = f"at {start:.12g}, after it is due at {due:.12g}"
            yield "time_window", f"reaches stop {stops.ids[stop]} {late}"
    if (back := schedule.arrivals[-1]) > (shift_end := fleet.shift_end[vehicle]) + TOLERANCE:
        yield "shift", f"finishes at {back:.12g}, after its limit of {shift_end:.12g}"
    if distance > (limit := fleet.max_distance[vehicle]) + TOLERANCE:
        yield "max_distance", f"drives {distance:.12g}, over its limit of {limit:.12g}"
