"""Compiles the kernels, or loads them from the cache, before any job's clock runs."""

import contextlib
from functools import cache

import numpy as np

from services.optimizer.kernels.jit import cache_folder
from services.optimizer.optimize import run_task
from shared.messages import Task, Wedge
from shared.model import Fleet, Problem, Stops
from shared.travel import Travel

_MARKER = "compiled"


def is_cached() -> bool:
    """Whether `warm_up` will only have to load the kernels."""
    folder = cache_folder("services.optimizer.methods")
    return folder is not None and (folder / _MARKER).exists()


@cache
def warm_up() -> None:
    """Run each method on a tiny wedge."""
    travel = Travel("euclidean", np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]))
    problem = Problem(Stops.of((0, 1), [1, 2]), Fleet.of((0, 1), 0, 0), travel, "fleet")
    for method in ("construct", "fleet", "lns"):
        routes = {} if method == "construct" else {0: (0,), 1: (1,)}
        run_task(Wedge("warm-up", "", 0, problem, routes, Task(method, 1e9, iterations=2)))
    if folder := cache_folder("services.optimizer.methods"):
        with contextlib.suppress(OSError):
            (folder / _MARKER).touch()
