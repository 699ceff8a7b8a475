"""`construct`: a first plan by savings where they apply, and else by greedy insertion."""

import numpy as np

from services.optimizer.budget import Budget
from services.optimizer.methods.planar.savings import savings_routes
from services.optimizer.methods.planar.space import Space
from services.optimizer.regions import build_by_regions
from services.optimizer.rehearsal import rehearse
from shared.messages import Draft, Wedge
from shared.model import Problem
from shared.plan import Routes


def warm_up() -> None:
    rehearse(run, {})
    rehearse(lambda wedge, _: _insert_greedily(wedge.problem, 0), {})


def run(wedge: Wedge, budget: Budget) -> tuple[Routes, Draft | None]:
    """Plan a wedge that has no routes yet. It takes the time that it needs."""
    problem = wedge.problem
    if (routes := savings_routes(problem)) is None:
        return build_by_regions(wedge, budget, _insert_greedily), None
    rows = [int(row) for row in problem.stops.ids]
    pairs = zip(problem.fleet.ids, routes, strict=False)
    return {int(vehicle): tuple(rows[stop] for stop in route) for vehicle, route in pairs}, None


def _insert_greedily(problem: Problem, seed: int) -> Routes:
    """Insert by priority, and then the farthest first, since near stops fit in on the way."""
    space = Space(problem, {}, seed)
    remote = problem.travel.legs(problem.fleet.start[:1], problem.stops.location)[0]
    space.insert_all(np.lexsort((-remote, -problem.stops.priority)))
    return {vehicle: route for vehicle, route in space.current().items() if route}
