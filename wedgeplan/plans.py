"""Plans as a program reads them, by the ids that it gave."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from shared import formats, model
from shared.formats.json_writer import rounding_of
from shared.plan import Plan as ModelPlan
from shared.reasons import Reason, explain
from shared.schedule import drive
from wedgeplan.files import FilePath, check_writable, format_of, write_file
from wedgeplan.history import Commit, Contribution, contributions
from wedgeplan.wording import show_score

PICTURE_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "html")


@dataclass(frozen=True)
class Route:
    """One vehicle's stops in driving order, on the earliest schedule."""

    vehicle: model.Id
    stops: tuple[model.Id, ...]
    cost: float
    distance: float
    # Time spent travelling, without waiting and service.
    duration: float
    # On departure, by capacity dimension.
    load: tuple[float, ...]
    departure: float
    # When it reaches each stop, and when service starts there.
    arrivals: tuple[float, ...]
    starts: tuple[float, ...]
    finish: float


@dataclass(frozen=True)
class Unassigned:
    """A stop that no route serves, with a reason for programs and a sentence for people."""

    id: model.Id
    reason: Reason
    message: str


class Plan:
    """Routes plus unassigned stops. Its details are worked out when first asked for."""

    def __init__(
        self, problem: model.Problem, plan: ModelPlan, history: Sequence[Commit] = ()
    ) -> None:
        self._problem, self._plan = problem, plan
        self.history = tuple(history)
        self.objective: model.Objective = problem.objective
        self.rounding = rounding_of(problem.travel)
        self.vehicles = len(plan.routes)

    @cached_property
    def routes(self) -> tuple[Route, ...]:
        """The routes of the vehicles in use."""
        stops, vehicles = self._problem.stops.ids, self._problem.fleet.ids
        return tuple(
            Route(
                vehicle=vehicles[schedule.vehicle],
                stops=tuple(stops[stop] for stop in schedule.stops),
                cost=schedule.cost,
                distance=sum(schedule.distances),
                duration=sum(schedule.durations),
                load=tuple(schedule.load),
                departure=schedule.departure,
                arrivals=tuple(schedule.arrivals[:-1]),
                starts=tuple(schedule.starts),
                finish=schedule.arrivals[-1],
            )
            for schedule in drive(self._problem, self._plan.routes)
        )

    @cached_property
    def unassigned(self) -> tuple[Unassigned, ...]:
        """The stops that are left out, and why."""
        return tuple(
            Unassigned(self._problem.stops.ids[stop], why.reason, why.message)
            for stop, why in explain(self._problem, self._plan.unassigned).items()
        )

    @property
    def cost(self) -> float:
        return math.fsum(route.cost for route in self.routes)

    @property
    def distance(self) -> float:
        return math.fsum(route.distance for route in self.routes)

    def to_bytes(self, format: str = "json") -> bytes:
        """The content of a plan file: `json` or `sol`."""
        return formats.write_plan(self._problem, self._plan, format)

    def write(self, path: FilePath) -> None:
        """Save the plan in the format that the extension names."""
        data = self.to_bytes(format_of(path, formats.PLAN_FORMATS))
        check_writable(path)
        write_file(path, data)

    def plot(self, path: FilePath) -> None:
        """Draw the routes and the convergence, in the format that the extension names."""
        from wedgeplan.plot import draw

        format = format_of(path, PICTURE_FORMATS)
        check_writable(path)
        write_file(path, draw(self._problem, self._plan, self.history, format))

    def __repr__(self) -> str:
        figures = show_score(len(self._plan.unassigned), self.vehicles, self.cost)
        return f"<{type(self).__name__}: {figures}>"


@dataclass(frozen=True)
class Improvement(Commit):
    """A commit, with the plan as it then stood."""

    plan: Plan


class Result(Plan):
    """The best plan of a search, and how that search went.

    A search that was `cancelled` or `failed` still has a valid plan. `reason` says why it ended.
    """

    def __init__(
        self,
        problem: model.Problem,
        plan: ModelPlan,
        history: Sequence[Commit],
        *,
        status: Literal["completed", "cancelled", "failed"],
        reason: str,
        seconds: float,
        iterations: int,
    ) -> None:
        super().__init__(problem, plan, history)
        self.status, self.reason = status, reason
        self.seconds, self.iterations = seconds, iterations

    @property
    def contributions(self) -> tuple[Contribution, ...]:
        """What each method and wedge shape gained on the first plan."""
        return contributions(self.history)
