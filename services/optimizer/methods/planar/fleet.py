"""`fleet`: serve the unassigned stops, then do without one vehicle after another."""

import numpy as np

from services.optimizer.budget import Budget
from services.optimizer.kernels.planar.absences import place_absent
from services.optimizer.methods.planar.space import Space
from services.optimizer.rehearsal import rehearse
from shared.bounds import fewest_vehicles
from shared.messages import Draft, Wedge
from shared.plan import Routes

# The shares of ruins that start at an absent stop, and of iterations that count absences.
FOCUS = 0.75
COUNTED = 0.1
SPARE = 10
MODE = 1
PERIOD = 2000
OPEN = 0.75


def warm_up() -> None:
    rehearse(run, {0: (0,), 1: (1,)})


def run(wedge: Wedge, budget: Budget) -> tuple[Routes, Draft | None]:
    """Ends early once every stop is served and, under `fleet`, the vehicles meet their bound."""
    problem, task = wedge.problem, wedge.task
    space = Space(problem, wedge.routes, task.seed)
    search, count = space.search, len(problem.stops)
    bound = fewest_vehicles(problem, np.arange(count))
    if wedge.draft is not None:
        space.move_to(wedge.draft.routes, close_spares=not search["absent_count"])
        search["absences"][:count] = wedge.draft.absences
    search["time_weight"] = space.wedge["timed"]
    temperature = task.start_heat * space.typical_leg()
    random = np.random.default_rng(task.seed)

    for iterations, _ in budget.batches():
        if search["absent_count"] == 0:
            if problem.objective != "fleet" or space.plan["score"]["vehicles"] <= bound:
                return space.best(), None
            space.move_to(without_a_route(space.current(), random), close_spares=True)
        is_open = budget.spent % PERIOD < OPEN * PERIOD
        budget.spent += place_absent(space.array, iterations, temperature, FOCUS, COUNTED, SPARE * is_open, MODE * is_open)
    if search["absent_count"] == 0:
        return space.best(), None
    absences = search["absences"][:count].astype(int).tolist()
    return space.best(), Draft(space.current(), tuple(absences))


def without_a_route(routes: Routes, random: np.random.Generator) -> Routes:
    """Drop a short route. Chance has a say, so that workers on the same plan try different ones."""
    routes = {vehicle: route for vehicle, route in routes.items() if route}
    del routes[min(routes, key=lambda vehicle: len(routes[vehicle]) * random.uniform(1, 2))]
    return routes
