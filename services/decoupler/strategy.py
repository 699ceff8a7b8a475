"""Decides what each wedge of a job is for.

A job runs in rounds. A round first searches for a smaller fleet, and then anneals drafts. All
along, some wedges polish the stored plan, so that it is good whenever the job is stopped.
"""

import math
from random import Random

from services.decoupler.board import Board, Cut
from services.decoupler.cooling import Cooling
from services.decoupler.fleet_search import FleetSearch
from services.decoupler.orders import Moment, Order
from services.decoupler.shapes import WEDGE_SIZE, Cutter, default_size
from services.decoupler.sweep import Sweep
from shared.messages import Answer, Task
from shared.model import Problem
from shared.options import Options

FIRST_ROUND = 120.0
ROUND_GROWTH = 3.0
POLISH_HEAT = (0.3, 0.01)
POLISH_SHARE = 0.06
# Before anything else, polishing gets this many worker-seconds a stop, within a share of the round.
OPENING_EFFORT = 0.0005
OPENING_SHARE = 0.1
# An anneal of n stops gains little from lasting over n² times this many seconds.
AMPLE_COOLING = 1.5e-4


class Strategy:
    """One job's policy. It reads the stored plan, and leaves all merging to its caller."""

    first_method = "construct"

    def __init__(self, problem: Problem, options: Options, random: Random) -> None:
        self._problem, self._options, self._random = problem, options, random
        self._cutter = Cutter(problem, random)
        # A decoupling that the user named is run as published: every wedge is of the stored plan.
        self._shape = None if options.decoupling == "auto" else options.decoupling
        self._size = options.wedge_size or default_size(self._shape)
        self._sweep = None
        if self._shape in ("spasd", "mpasd"):
            self._sweep = Sweep(self._cutter, self._size, single=self._shape == "spasd")
            # A pass is for distance alone, and what comes before it takes random sectors.
            self._shape = "rasd"
        self._opening_end: float | None = None
        self._round_length = self._round_end = 0.0
        self._fleet: FleetSearch | None = None
        self._cooling: Cooling | None = None
        self._retired: list[Board] = []

    def why_done(self) -> str | None:
        return "single pass done" if self._sweep and self._sweep.is_over else None

    def order(self, stored: Board, moment: Moment) -> Order:
        """What the next free worker should do."""
        if self._fleet is None or self._round_end <= moment.now < moment.limit:
            self._fleet = self._start_round(moment)
        if self._opening_end is None:
            opening = OPENING_EFFORT * len(self._problem.stops) / moment.workers
            self._opening_end = moment.now + min(opening, OPENING_SHARE * self._round_length)
        polishing = self._shape is None and self._random.random() < POLISH_SHARE
        if moment.now < self._opening_end or polishing:
            return self._polish(stored)
        if self._fleet.is_on(stored, moment.now):
            return self._fleet.order(stored, self._shape, self._size)
        if self._sweep is not None:
            cut, seconds = self._sweep.next(stored, moment)
            return self._anneal(stored, cut, self._options.decoupling, seconds)
        if self._shape is not None:
            return self._polish(stored)
        if self._cooling is None or self._cooling.end <= moment.now < self._round_end:
            self._cooling = self._start_cooling(moment.now)
        return self._cooling.order(stored, moment, self._size, self._task_seconds())

    def receive(self, order: Order, answer: Answer, stored: Board) -> bool:
        """Take in the state that a task ended in, and say whether it moved a draft on."""
        if answer.draft is None:
            return False
        if order.task.method == "fleet":
            return self._fleet is not None and self._fleet.pause(answer.draft, stored)
        cooling = self._cooling
        if cooling is None or order.board not in cooling.drafts:
            return False
        return cooling.adopt(order, answer.draft)

    def drafts_to_promote(self, everything: bool = False) -> list[Board]:
        """The drafts that should now be held against the stored plan."""
        drafts, self._retired = self._retired, []
        if cooling := self._cooling:
            drafts += [draft for draft in cooling.drafts if everything or cooling.is_due(draft)]
        return drafts

    def _start_round(self, moment: Moment) -> FleetSearch:
        length = max(FIRST_ROUND, ROUND_GROWTH * self._round_length)
        left = moment.limit - moment.now
        if left < 2 * length:
            length = left
        # A draft shows its gains late, and must not be mistaken for a stall.
        length = min(length, 0.8 * (self._options.stall_limit or math.inf))
        self._round_length, self._round_end = length, moment.now + length
        self._retire_cooling()
        return FleetSearch(self._cutter, moment.now, length)

    def _start_cooling(self, now: float) -> Cooling:
        self._retire_cooling()
        ample = AMPLE_COOLING * len(self._problem.stops) ** 2 * max(1, self._round_length / 60)
        left = max(self._round_end - now, 1e-3)
        return Cooling(self._cutter, now, now + left / max(1, left // max(ample, 0.2)))

    def _retire_cooling(self) -> None:
        if self._cooling is not None:
            self._retired += self._cooling.drafts
        self._cooling = None

    def _polish(self, stored: Board) -> Order:
        """A wedge of the stored plan that anneals on its own, and returns its best."""
        small = len(self._problem.stops) <= 1.5 * self._size
        shape = self._shape or ("none" if small else "proximity")
        seconds = self._task_seconds() if self._shape is None else None
        return self._anneal(stored, self._cutter.cut(stored, shape, self._size), shape, seconds)

    def _anneal(self, stored: Board, cut: Cut, shape: str, seconds: float | None) -> Order:
        if seconds is None:
            stops = sum(map(len, stored.held(cut.vehicles).values()))
            seconds = min(2.0, 2 * self._task_seconds() * max(1, stops / WEDGE_SIZE))
        start, end = POLISH_HEAT
        return Order(stored, cut, shape, Task("lns", seconds, start_heat=start, end_heat=end))

    def _task_seconds(self) -> float:
        return min(0.5, max(0.05, self._round_length / 600))
