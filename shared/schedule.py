"""Drives routes: quickly for their costs, or step by step for reports."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from shared.courses import batch_of, courses_of
from shared.model import Problem
from shared.plan import Route
from shared.steps import Timetable
from shared.timetables import lay_out

# By vehicle, where a plan says that breaks are taken: (break, stops before it) in driving order.
# A vehicle that is not in it has its breaks placed at best.
ListedBreaks: TypeAlias = Mapping[int, Sequence[tuple[int, int]]]


@dataclass(frozen=True)
class Schedule:
    """One route's legs, to each stop and then to its end, and what it costs."""

    vehicle: int
    stops: Route
    distances: list[float]
    durations: list[float]
    # `inf` if a leg has no road. That leg is 0 in the lists.
    cost: float


def drive(problem: Problem, routes: Mapping[int, Route]) -> Iterator[Schedule]:
    """The legs and the cost of each non-empty route, whether or not it keeps the rules."""
    if batch := batch_of(problem, routes):
        for driven, span, cost in zip(
            batch.routes.items(), batch.spans, batch.costs(), strict=True
        ):
            legs = batch.distances[span], batch.durations[span]
            yield Schedule(*driven, *legs, math.inf if batch.closed_legs(span) else cost)


def timetable(
    problem: Problem, routes: Mapping[int, Route], breaks: ListedBreaks | None = None
) -> list[Timetable]:
    """The steps of each non-empty route, whether or not it keeps the rules."""
    if not (batch := batch_of(problem, routes)):
        return []
    listed = breaks or {}
    return [lay_out(batch, course, listed.get(course.vehicle)) for course in courses_of(batch)]
