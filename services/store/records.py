"""What the SQL store takes from the API and gives back to it."""

from dataclasses import dataclass, fields
from typing import Any, Self

import msgspec
from sqlalchemy import Row

from services.store.protocol import Progress, Status
from shared.codec import CodecError
from shared.model import Objective, Problem
from shared.objective import Score
from shared.options import Options
from shared.plan import Plan

OPEN: tuple[Status, ...] = ("queued", "running")
WEDGE_OUTCOMES = ("merged", "drafted", "rejected", "lost")


@dataclass(frozen=True)
class Submission:
    """A job to be."""

    problem: Problem
    options: Options
    name: str | None = None
    # Becomes version 1.
    initial: Plan | None = None
    webhook: str | None = None
    # A second submission with this key gets the first one's job, if their fingerprints agree.
    idempotency_key: str | None = None
    fingerprint: str | None = None


@dataclass(frozen=True)
class JobState:
    """A job without its problem and its plan. Times are seconds since 1970."""

    id: str
    # Rises with each submission.
    number: int
    name: str | None
    status: Status
    reason: str
    options: Options
    objective: Objective
    rounding: str
    stops: int
    revision: int
    version: int
    score: Score | None
    progress: Progress
    created_at: float
    started_at: float | None
    ended_at: float | None

    @classmethod
    def of(cls, row: Row[Any]) -> Self:
        """From a row of `jobs`. Raises CodecError if its options can't be read."""
        try:
            options = msgspec.json.decode(row.options, type=Options)
        except msgspec.DecodeError as error:
            raise CodecError(f"not valid options: {error}") from error
        parts: dict[str, Any] = {
            "options": options,
            "score": score_in(row) if row.version else None,
            "progress": Progress(**{f.name: getattr(row, f.name) for f in fields(Progress)}),
        }
        plain = {f.name: getattr(row, f.name) for f in fields(cls) if f.name not in parts}
        return cls(**plain, **parts)

    @property
    def open(self) -> bool:
        return self.status in OPEN


@dataclass(frozen=True)
class Improvement:
    """An entry of a job's history."""

    version: int
    revision: int
    elapsed: float
    score: Score
    # Against the version before, even if the history no longer has that one.
    change: Score
    source: str


@dataclass(frozen=True)
class Contribution:
    """All that one source has done for a job."""

    source: str
    improvements: int
    change: Score


def score_in(row: Row[Any], prefix: str = "") -> Score:
    """The score in those of a row's columns that have this prefix."""
    return Score(*(getattr(row, prefix + term.name) for term in fields(Score)))
