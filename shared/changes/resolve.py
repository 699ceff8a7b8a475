"""Holds a request against a problem. None of this depends on the plan, which keeps changing."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from shared.changes.refusals import contradiction, invalid
from shared.changes.request import Request
from shared.formats import vroom
from shared.formats.text import quote
from shared.model import Id, Problem
from shared.phrases import show_number, show_time
from shared.stops import PICKUP, SINGLE

# From here on, a time is taken for seconds since 1970.
_UNIX_TIMES = 1e9
_CLOCK_TIME = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?", re.ASCII)


@dataclass(frozen=True, eq=False)
class Change:
    """A request in rows. Each row comes with the path that named it."""

    before: Problem
    # The problem with what is added after all that it had, and nothing yet removed.
    grown: Problem
    # Single stops and pickups.
    cancel: Mapping[int, str]
    lose: Mapping[int, str]
    lock: tuple[tuple[int, int, str], ...]
    unlock: Mapping[int, str]
    now: float | None
    has_matrices: bool
    warnings: tuple[str, ...]


def resolve(problem: Problem, request: Request) -> Change:
    """Raises InputError. New places in a job with OSRM's travel are left for the caller."""
    roles, ids = problem.stops.role.tolist(), problem.stops.ids
    cancel: dict[int, str] = {}
    for kind, role, noun in (("jobs", SINGLE, "job"), ("shipments", PICKUP, "pickup")):
        if names := request.remove.get(kind):
            rows = {name: row for row, name in enumerate(ids) if roles[row] == role}
            cancel |= _find(rows, names, f"remove.{kind}[{{}}]", noun)
    vehicles = {name: row for row, name in enumerate(problem.fleet.ids)}
    lose = _find(vehicles, request.remove.get("vehicles", ()), "remove.vehicles[{}]", "vehicle")
    locked = _find(vehicles, [name for name, _ in request.lock], "lock[{}].vehicle", "vehicle")
    grown = _grow(problem, request.add, cancel, lose) if request.add else problem
    warnings = tuple(w for w in grown.notes.warnings if w not in problem.notes.warnings)
    grown = replace(grown, notes=replace(grown.notes, warnings=problem.notes.warnings))
    if request.move_cost is not None:
        grown = replace(grown, move_cost=request.move_cost)
    return Change(
        before=problem,
        grown=grown,
        cancel=cancel,
        lose=lose,
        lock=tuple((v, request.lock[n][1], f"lock[{n}]") for n, v in enumerate(locked)),
        unlock=_find(vehicles, request.unlock, "unlock[{}]", "vehicle"),
        now=None if request.now is None else _now(problem, request.now),
        has_matrices="matrices" in request.add,
        warnings=warnings,
    )


def _find(rows: Mapping[Id, int], names: Iterable[Id], path: str, noun: str) -> dict[int, str]:
    found: dict[int, str] = {}
    for number, name in enumerate(names):
        if name not in rows:
            # A spreadsheet's ids may be text that looks like a number.
            twins = [other for other in rows if str(other) == str(name)]
            if not twins:
                raise invalid(path.format(number), f"there is no {noun} with the id {quote(name)}")
            name = twins[0]
        if rows[name] in found:
            raise invalid(path.format(number), f"{noun} {quote(name)} is listed twice")
        found[rows[name]] = path.format(number)
    return found


def _grow(
    problem: Problem, add: Mapping[str, Any], cancel: Iterable[int], lose: Iterable[int]
) -> Problem:
    """What is removed may come back under its id, which is how an order is amended."""
    stops, fleet = problem.stops, problem.fleet
    gone = {*cancel, *stops.partner[list(cancel)].tolist()}
    masked = replace(
        problem,
        stops=replace(stops, ids=_masked(stops.ids, gone)),
        fleet=replace(fleet, ids=_masked(fleet.ids, {*lose, *problem.notes.day.lost})),
    )
    grown = vroom.extend(masked, vroom.parse(add, at="add"))
    return replace(
        grown,
        stops=replace(grown.stops, ids=stops.ids + grown.stops.ids[len(stops) :]),
        fleet=replace(grown.fleet, ids=fleet.ids + grown.fleet.ids[len(fleet) :]),
    )


def _masked(ids: tuple[Id, ...], rows: set[int]) -> tuple[Id, ...]:
    return tuple(f"{name} (removed, row {r})" if r in rows else name for r, name in enumerate(ids))


def _now(problem: Problem, given: float | str) -> float:
    notes = problem.notes
    now = _read_time(problem, given) if isinstance(given, str) else given
    latest = max(problem.stops.ready.max(initial=0), problem.fleet.shift_start.max(initial=0))
    if now >= _UNIX_TIMES > latest and notes.clock != "unix":
        # It would mark the whole day as driven, and for good.
        cause = f"{show_number(now)} looks like a Unix time, and this problem's times are not"
        raise invalid("now", f"{cause}: give it on the clock of the problem's windows and shifts")
    if notes.day.now is not None and now < notes.day.now:
        times = show_time(notes, now), show_time(notes, notes.day.now)
        raise contradiction("now", "{} is before {}, which an earlier change gave".format(*times))
    return now


def _read_time(problem: Problem, text: str) -> float:
    clock, date = problem.notes.clock, problem.notes.date
    if clock == "day" and (match := _CLOCK_TIME.fullmatch(text)):
        return 3600.0 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0)
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        pass
    else:
        if clock == "unix" and moment.tzinfo is not None and moment.year >= 1971:
            return float(int(moment.timestamp()))
        if clock == "day" and date and moment.tzinfo is None:
            return max(0.0, (moment - datetime.fromisoformat(date)).total_seconds() // 1)
    also = {"number": "", "day": ' or a time such as "10:30"'}.get(
        clock, ' or a time such as "2027-01-04T10:30:00+01:00"'
    )
    raise invalid("now", f"must be a number{also}, not {quote(text)}")
