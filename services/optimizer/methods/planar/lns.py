"""`lns`: string removal and greedy reinsertion under annealing, with rules that may bend."""

import numpy as np

from services.optimizer.budget import Budget
from services.optimizer.kernels.planar.anneal import anneal
from services.optimizer.methods.planar.space import Space
from services.optimizer.rehearsal import rehearse
from shared.messages import Draft, Wedge
from shared.plan import Routes

# The shares of iterations in which some route should be overloaded, and some route late.
OVERLOADED = 0.5
LATE = 0.5
# How fast a price moves, as a share of itself in each iteration.
REPRICING = 2e-3
# From this share of a task on, prices only rise, so that it ends with every rule kept.
FIRM_FROM = 0.85
# The first and the lowest price, in typical legs for a typical demand or a leg's time.
FIRST_PRICE = 2.0
LOWEST_PRICE = 0.02


def warm_up() -> None:
    rehearse(run, {0: (0,), 1: (1,)})


def run(wedge: Wedge, budget: Budget) -> tuple[Routes, Draft | None]:
    """Cool geometrically from the task's start heat to its end heat."""
    task = wedge.task
    space = Space(wedge.problem, wedge.routes, task.seed)
    search, leg = space.search, space.typical_leg()
    shares = _bend_rules(space, leg) if task.keep_draft else {}
    cooling = task.end_heat / task.start_heat if task.start_heat else 1.0
    for iterations, progress in budget.batches():
        for rule, share in shares.items():
            steps = (-share, 1 - share) if progress < FIRM_FROM else (0.0, 1.0)
            search[f"{rule}_steps"] = np.exp(REPRICING * np.array(steps))
        anneal(space.memory, iterations, task.start_heat * leg * cooling**progress)
        budget.spent += iterations
    return space.best(), Draft(space.current())


def _bend_rules(space: Space, leg: float) -> dict[str, float]:
    """Put a price on breaking each rule, and give the share of iterations that may break it."""
    search, wedge = space.search, space.wedge
    # A stop that is served by breaking rules might never be paid for.
    if search["absent_count"] or not leg:
        return {}
    rules = {}
    if OVERLOADED and (demand := wedge["demand"][: wedge["stops"]].mean()):
        rules["overload"] = leg / demand, OVERLOADED
    if LATE and wedge["timed"]:
        rules["lateness"] = 1.0, LATE
    for rule, (unit, _) in rules.items():
        search[f"{rule}_penalty"], search[f"{rule}_floor"] = FIRST_PRICE * unit, LOWEST_PRICE * unit
    return {rule: share for rule, (_, share) in rules.items()}
