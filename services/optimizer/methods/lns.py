"""`lns`: string removal and greedy reinsertion under annealing."""

from services.optimizer.budget import Budget
from services.optimizer.kernels.anneal import anneal
from services.optimizer.rehearsal import rehearse
from services.optimizer.workspace import Workspace
from shared.messages import Draft, Wedge
from shared.plan import Routes


def warm_up() -> None:
    rehearse(run, {0: (0,), 1: (1,)})


def run(wedge: Wedge, budget: Budget) -> tuple[Routes, Draft | None]:
    """Cool geometrically from the task's start heat to its end heat."""
    task = wedge.task
    space = Workspace(wedge.problem, wedge.routes, task.seed)
    start = task.start_heat * space.typical_leg()
    cooling = task.end_heat / task.start_heat if task.start_heat else 1.0
    for iterations, progress in budget.batches():
        anneal(space.wedge, space.routes, space.search, iterations, start * cooling**progress)
        budget.spent += iterations
    return space.best(), Draft(space.current())
