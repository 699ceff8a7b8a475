"""The algorithms that a user may name, and the problems that each can take."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shared.model import Problem
from shared.travel import NOWHERE


def _is_asymmetric(problem: Problem) -> bool:
    matrices = (problem.travel.distances, problem.travel.durations)
    return any(m is not None and not np.array_equal(m, m.T) for m in matrices)


# What a problem may have that not every algorithm can honour, in the words of the refusal.
TRAITS: dict[str, Callable[[Problem], object]] = {
    "time windows": lambda p: np.isfinite(p.stops.due).any() or p.stops.ready.any(),
    "shifts": lambda p: np.isfinite(p.fleet.shift_end).any(),
    "a mixed fleet": lambda p: p.fleet.kind.any(),
    "asymmetric travel": _is_asymmetric,
    "distance limits": lambda p: np.isfinite(p.fleet.max_distance).any(),
    "several capacities": lambda p: p.fleet.capacity.shape[1] > 1,
    "priorities": lambda p: len(np.unique(p.stops.priority)) > 1,
    "costs by duration": lambda p: p.fleet.duration_cost.any(),
    "fixed costs": lambda p: p.fleet.fixed_cost.any(),
    "open routes": lambda p: ((p.fleet.start != p.fleet.end) | (p.fleet.end == NOWHERE)).any(),
}


@dataclass(frozen=True)
class Traits:
    """What the decoupler must know of an algorithm."""

    refuses: tuple[str, ...] = ()
    builds_first_plan: bool = False
    # Whether a second run on the same stops would only give the same routes.
    deterministic: bool = False


ALGORITHMS: dict[str, Traits] = {
    "auto": Traits(),
    "lns": Traits(),
    "sa": Traits(refuses=("priorities",)),
    "shaw-lns": Traits(),
    "two-stage": Traits(),
    "two-phase": Traits(refuses=("priorities",), builds_first_plan=True, deterministic=True),
    "branch-and-price": Traits(refuses=("a mixed fleet",)),
    "vns": Traits(
        refuses=(
            "time windows",
            "shifts",
            "a mixed fleet",
            "asymmetric travel",
            "distance limits",
            "priorities",
            "open routes",
        ),
        builds_first_plan=True,
    ),
}

# The second of a job from which `auto` tries each method. Those that join late are left out of the
# first compile. `two-stage` is two of these, and `two-phase` only builds plans.
LATE = 60.0
AUTO_METHODS = {"lns": 0.0, "shaw-lns": 0.5, "sa": LATE, "branch-and-price": LATE, "vns": LATE}


def refused_traits(algorithm: str, problem: Problem) -> list[str]:
    """What `problem` has that `algorithm` can't honour."""
    return [trait for trait in ALGORITHMS[algorithm].refuses if TRAITS[trait](problem)]
