"""`lns`: string removal and greedy reinsertion under annealing, with rules that may bend."""

import math

from services.optimizer.budget import Budget
from services.optimizer.kernels.planar.anneal import anneal
from services.optimizer.methods.planar.lens import Lens
from services.optimizer.methods.planar.memory import Memory
from services.optimizer.methods.planar.space import Space
from services.optimizer.rehearsal import rehearse
from shared.messages import ITERATIONS_PER_SECOND, Draft, Task, Wedge
from shared.plan import Routes

# The shares of iterations in which some route should be overloaded, and some route late.
OVERLOADED = 0.3
LATE = 0.0
# How fast a price moves, as a share of itself in each iteration.
REPRICING = 2e-3
# From this share of a task on, prices only rise, so that it ends with every rule kept.
FIRM_FROM = 0.85
# The first and the lowest price, in typical legs for a typical demand or a leg's time.
FIRST_PRICE = 2.0
LOWEST_PRICE = 0.02
VIEW_STOPS = 220
FOLD_FROM = 2.0
VIEW_SECONDS = 0.01
BATCHES_A_VIEW = 8


def warm_up() -> None:
    rehearse(run, {0: (0,), 1: (1,)})
    rehearse(lambda w, _: Lens(Space(w.problem, w.routes, 0), 1, 0).open(), {0: (0, 1)})


def run(wedge: Wedge, budget: Budget) -> tuple[Routes, Draft | None]:
    """Cool geometrically from the task's start heat to its end heat."""
    task = wedge.task
    space = Space(wedge.problem, wedge.routes, task.seed)
    leg = space.typical_leg()
    if space.wedge["stops"] > FOLD_FROM * VIEW_STOPS and not space.search["absent_count"]:
        return _through_views(space, leg, task, budget)
    shares = _bend_rules(space, space, leg, task)
    for iterations, progress in budget.batches():
        _set_steps(space, shares, progress)
        anneal(space.array, iterations, leg * _heat(task, progress))
        budget.spent += iterations
    return space.best(), Draft(space.current())


def _through_views(space: Space, leg: float, task: Task, budget: Budget) -> tuple[Routes, Draft]:
    """A draft cools across its views. Otherwise each view cools fully, and keeps its best."""
    lens = Lens(space, VIEW_STOPS, task.seed + 1)
    view, shares = lens.view, _bend_rules(lens.view, space, leg, task)
    seconds = task.iterations / ITERATIONS_PER_SECOND if task.iterations else task.seconds
    views, opened = max(1, round(seconds / VIEW_SECONDS)), 0
    lens.open()
    for iterations, progress in budget.batches(BATCHES_A_VIEW * views):
        number, within = divmod(min(progress, 1 - 1e-9) * views, 1)
        if number > opened:
            lens.close(view.last_sound if task.keep_draft else view.search["best"])
            lens.open()
            opened = int(number)
        _set_steps(view, shares, within)
        anneal(view.array, iterations, leg * _heat(task, progress if task.keep_draft else within))
        budget.spent += iterations
    lens.close(view.last_sound if task.keep_draft else view.search["best"])
    return lens.best(), Draft(lens.current())


def _heat(task: Task, progress: float) -> float:
    return task.start_heat ** (1 - progress) * task.end_heat**progress


def _set_steps(memory: Memory, shares: dict[str, float], progress: float) -> None:
    for rule, share in shares.items():
        steps = (-share, 1 - share) if progress < FIRM_FROM else (0.0, 2.0)
        memory.search[f"{rule}_steps"] = [math.exp(REPRICING * step) for step in steps]


def _bend_rules(memory: Memory, space: Space, leg: float, task: Task) -> dict[str, float]:
    """Put a price on breaking each rule, and give the share of iterations that may break it."""
    search, wedge = memory.search, space.wedge
    # A stop that is served by breaking rules might never be paid for.
    if space.search["absent_count"] or not leg or not task.keep_draft:
        return {}
    rules = {}
    if OVERLOADED and (demand := wedge["demand"][: wedge["stops"]].mean()):
        # What a unit of capacity is worth, in detours and in trips from the depot.
        trips = space.plan["score"]["cost"] / (demand * wedge["stops"])
        rules["overload"] = leg / demand + trips, OVERLOADED
    if LATE and wedge["timed"]:
        rules["lateness"] = 1.0, LATE
    for rule, (unit, _) in rules.items():
        search[f"{rule}_penalty"], search[f"{rule}_floor"] = FIRST_PRICE * unit, LOWEST_PRICE * unit
    return {rule: share for rule, (_, share) in rules.items()}
