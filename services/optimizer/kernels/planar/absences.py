"""Ruin and recreate that steers by how often each stop has been left out.

This is the fleet minimisation of Christiaens and Vanden Berghe. A stop that keeps being left out
gains weight, until it pays to leave out easier ones in its place. Unlike theirs, an iteration never
leaves out more stops than before, since on large problems that number runs away.
"""

import math

from services.optimizer.kernels.chance import below, uniform
from services.optimizer.kernels.jit import inlined, kernel
from services.optimizer.kernels.planar.judge import settle
from services.optimizer.kernels.planar.layout import FORBIDDEN, Record
from services.optimizer.kernels.planar.recreate import fill_pool, place, sort_pool
from services.optimizer.kernels.planar.ruin import ruin
from services.optimizer.kernels.planar.scan import BLINK_RATE

# The share of iterations in which the stops most often left out choose their places first.
_HEAVY_FIRST = 0.5


@kernel
def place_absent(
    memory: Record, iterations: int, temperature: float, focus: float, counted: float, spare: int, mode: int
) -> int:
    """Search until no stop is absent, for at most `iterations`. Returns how many it took.

    `focus` is the share of ruins that start at an absent stop, and `counted` the share of
    iterations that add to the absences.
    """
    search = memory[0]
    for done in range(iterations):
        if search.absent_count == 0:
            return done
        allowance = -temperature * math.log(1.0 - uniform(search))
        seed = below(search, search.wedge.stops)
        if uniform(search) < focus:
            seed = search.absent[below(search, search.absent_count)]
        ruin(search, seed)
        fill_pool(search)
        if uniform(search) < _HEAVY_FIRST:
            sort_pool(search, search.absences)
        settle(search, _reinsert(search, allowance, max(spare, search.retried), mode))
        if uniform(search) < counted:
            for index in range(search.absent_count):
                search.absences[search.absent[index]] += 1
    return iterations


@inlined
def _reinsert(search: Record, allowance: float, most: int, mode: int) -> float:
    """Place the pool. Any cost is allowed if fewer or lighter stops are left out than before."""
    weight = 0.0
    for index in range(search.absent_count - search.retried, search.absent_count):
        weight -= 1 + search.absences[search.absent[index]]
    for index in range(search.pool_count):
        stop = search.pool[index]
        if not place(search, stop, FORBIDDEN, BLINK_RATE):
            weight += 1 + search.absences[stop]
            failed = search.failed_count
            if failed > most or ((failed >= search.retried or mode) and weight > 0):
                return -math.inf
    return FORBIDDEN if weight < 0 or search.failed_count < search.retried else allowance
