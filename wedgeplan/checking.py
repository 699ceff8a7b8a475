"""`wedgeplan.check`."""

import math
from dataclasses import dataclass, replace
from typing import get_args

from shared.check import Violation
from shared.formats import override
from shared.formats.json_writer import rounding_of
from shared.formats.stated import StatedPlan
from shared.model import Objective
from shared.travel import Rounding
from wedgeplan.loading import PlanSource, ProblemSource, load_plan, load_problem


@dataclass(frozen=True)
class Report:
    """What a plan costs when driven, and every rule that it breaks."""

    violations: tuple[Violation, ...]
    unassigned: int
    vehicles: int
    cost: float
    objective: Objective
    rounding: str
    # The cost that the plan's file states, and the rounding, if any, under which that is its cost.
    stated_cost: float | None
    stated_rounding: str | None

    @property
    def valid(self) -> bool:
        """Whether the plan keeps every rule. Listing a stop as unassigned breaks none."""
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid


def check(
    problem: ProblemSource,
    plan: PlanSource,
    *,
    objective: Objective | None = None,
    rounding: Rounding | None = None,
    vehicles: int | None = None,
) -> Report:
    """Check any solver's plan: a path, a file's content, a result, or stop ids by vehicle id.

    Raises InputError if either can't be read. A plan that breaks rules is reported, not raised.
    """
    loaded = load_problem(problem, objective, rounding, vehicles)
    stated = load_plan(plan, loaded)
    found = stated.check()
    return Report(
        violations=tuple(found.violations),
        unassigned=found.score.unassigned,
        vehicles=found.score.vehicles,
        cost=found.score.cost,
        objective=loaded.objective,
        rounding=rounding_of(loaded.travel),
        stated_cost=stated.cost,
        stated_rounding=_stated_rounding(stated, found.score.cost),
    )


def _stated_rounding(stated: StatedPlan, cost: float) -> str | None:
    if stated.cost is None or math.isinf(cost):
        return None
    if stated.states_cost(cost):
        return rounding_of(stated.problem.travel)
    for rounding in get_args(Rounding):
        other = replace(stated, problem=override(stated.problem, rounding=rounding))
        if stated.states_cost(other.check().score.cost):
            return rounding
    return None
