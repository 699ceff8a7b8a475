"""SPASD and MPASD (Bent and Van Hentenryck): passes over sectors that partition the stops."""

import math
from dataclasses import dataclass

from services.decoupler.board import Board, Cut
from services.decoupler.orders import Moment
from services.decoupler.shapes import Cutter
from shared.arrays import Ints

# A sector's share of a single pass is dealt out in tasks of at most this length, so that a long
# job still commits as it goes.
_LONGEST_TASK = 4.0


@dataclass
class _Turn:
    stops: Ints
    tasks: int


class Sweep:
    """`spasd` makes one pass that fills the job's time. `mpasd` makes one after another."""

    def __init__(self, cutter: Cutter, size: int, *, single: bool) -> None:
        self._cutter, self._size, self._single = cutter, size, single
        self._turns: list[_Turn] = []
        self._seconds: float | None = None

    @property
    def is_over(self) -> bool:
        return self._seconds is not None and not self._turns

    def next(self, board: Board, moment: Moment) -> tuple[Cut, float | None]:
        """The first sector that no wedge overlaps, and its seconds if the pass sets them."""
        if not self._turns:
            self._start_pass(moment)
        cuts = ((turn, self._cutter.around(board, turn.stops)) for turn in self._turns)
        turn, cut = first = next(cuts)
        if not board.is_free(cut):
            turn, cut = next((pair for pair in cuts if board.is_free(pair[1])), first)
        turn.tasks -= 1
        self._turns = [turn for turn in self._turns if turn.tasks]
        return self._cutter.with_spares(board, cut), self._seconds

    def _start_pass(self, moment: Moment) -> None:
        sectors, tasks = self._cutter.partition(self._size), 1
        if self._single:
            share = max(moment.limit - moment.now, 1e-3) * moment.workers / len(sectors)
            tasks = math.ceil(share / _LONGEST_TASK)
            self._seconds = share / tasks
        self._turns = [_Turn(stops, tasks) for stops in sectors]
