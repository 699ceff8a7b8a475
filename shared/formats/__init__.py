"""File formats. Adding one is a module, and a line in the table here or in `plans`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Integral
from typing import get_args

import numpy as np

from shared.errors import InputError
from shared.formats import sol, solomon, unsupported, vrplib, vrplib_parts
from shared.formats.plans import PLAN_FORMATS as PLAN_FORMATS
from shared.formats.plans import read_plan as read_plan
from shared.formats.plans import read_stated_plan as read_stated_plan
from shared.formats.plans import write_plan as write_plan
from shared.formats.text import Text, quote
from shared.limits import MAX_VEHICLES
from shared.model import Objective, Problem
from shared.travel import Rounding
from shared.validate import validate


@dataclass(frozen=True)
class ProblemFormat:
    """How to tell a problem of this format from its content, and how to read it."""

    recognises: Callable[[Text], bool]
    read: Callable[[Text], Problem]


# The first format that recognises a file reads it.
PROBLEM_FORMATS = {
    "VRPLIB": ProblemFormat(vrplib_parts.recognises, vrplib.read),
    "Solomon": ProblemFormat(solomon.recognises, solomon.read),
}


def read_problem(
    data: bytes,
    *,
    source: str = "problem",
    objective: Objective | None = None,
    rounding: Rounding | None = None,
    vehicles: int | None = None,
) -> Problem:
    """A valid problem from a file's bytes. Options that are None keep the format's default."""
    text = Text.decode(data, source)
    found = next((entry for entry in PROBLEM_FORMATS.values() if entry.recognises(text)), None)
    if found is None:
        raise unsupported.refusal(text, " or ".join(PROBLEM_FORMATS))
    problem = override(found.read(text), objective=objective, rounding=rounding, vehicles=vehicles)
    try:
        validate(problem)
    except InputError as error:
        raise InputError(f"{source}: {error}", field=error.field) from None
    return problem


def override(
    problem: Problem,
    *,
    objective: Objective | None = None,
    rounding: Rounding | None = None,
    vehicles: int | None = None,
) -> Problem:
    """The problem under the options that change it. `vehicles` resizes a fleet of alike ones."""
    for name, value, kind in (
        ("objective", objective, Objective),
        ("rounding", rounding, Rounding),
    ):
        if value is not None and value not in get_args(kind):
            wanted = ", ".join(get_args(kind))
            raise InputError(f"{name} must be one of {wanted}, not {quote(value)}", field=name)
    if objective:
        problem = replace(problem, objective=objective)
    if rounding and problem.travel.metric == "euclidean":
        problem = replace(problem, travel=replace(problem.travel, rounding=rounding))
    if vehicles is None:
        return problem
    if not (isinstance(vehicles, Integral) and 1 <= vehicles <= MAX_VEHICLES):
        wanted = f"a whole number from 1 to {MAX_VEHICLES:,}"
        raise InputError(f"vehicles must be {wanted}, not {vehicles!r}", field="vehicles")
    if not sol.has_alike_vehicles(problem):
        raise InputError("vehicles can only resize a fleet of alike vehicles", field="vehicles")
    fleet = problem.fleet.take(np.zeros(vehicles, np.int64))
    return replace(problem, fleet=replace(fleet, ids=tuple(range(1, vehicles + 1))))
