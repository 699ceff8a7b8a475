"""Reads a plan in the shape of VROOM's output. Only the order of stops and the cost count."""

import json
import re
from typing import Literal

import msgspec

from shared.formats.stated import StatedPlan
from shared.formats.text import Text
from shared.model import Id, Problem

# A string, which stays as it is, or a no-break space outside one.
_STRING_OR_SPACE = re.compile(r'("(?:[^"\\]|\\.)*+"?)|[\xa0\u202f]', re.S)


class _Step(msgspec.Struct):
    type: Literal["start", "job", "end"] = "job"
    id: int | str | None = None
    # The name of `id` in older versions of VROOM.
    job: int | str | None = None


class _Route(msgspec.Struct):
    vehicle: int | str
    steps: list[_Step]


class _Summary(msgspec.Struct):
    cost: int | float | None = None


class _Plan(msgspec.Struct):
    routes: list[_Route]
    unassigned: list[_Step] | None = None
    summary: _Summary | None = None


def recognises(text: Text) -> bool:
    """Whether the file starts as JSON does."""
    return text.content.lstrip()[0] in "{["


def read(text: Text, problem: Problem) -> StatedPlan:
    """Stops and vehicles go by their ids."""
    document, stated = _parse(text), StatedPlan(problem)
    stops = {name: row for row, name in enumerate(problem.stops.ids)}
    vehicles = {name: row for row, name in enumerate(problem.fleet.ids)}
    for number, route in enumerate(document.routes):
        place = f"routes[{number}]"
        rows = stated.rows(place, _names(text, f"{place}.steps", route.steps), stops)
        stated.add_route(place, route.vehicle, vehicles.get(route.vehicle), rows)
    left_out = _names(text, "unassigned", document.unassigned or [])
    stated.unassigned += stated.rows("unassigned", left_out, stops)
    if document.summary and (cost := document.summary.cost) is not None:
        if not abs(cost) < 1e300:
            raise text.error(None, "summary.cost must be a finite number")
        decimals = len(f"{cost:.6f}".rstrip("0").partition(".")[2])
        stated.cost, stated.cost_precision = float(cost), 0.5 * 10.0**-decimals
    return stated


def _names(text: Text, place: str, steps: list[_Step]) -> list[Id]:
    names = []
    for number, step in enumerate(steps):
        if step.type == "job":
            name = step.job if step.id is None else step.id
            if name is None:
                raise text.error(None, f'{place}[{number}] has no "id"')
            names.append(name)
    return names


def _parse(text: Text) -> _Plan:
    content = text.content
    if not content.isascii():
        content = _STRING_OR_SPACE.sub(lambda match: match[1] or " ", content)
    try:
        # The standard parser is the one that knows the line of a syntax error.
        return msgspec.convert(json.loads(content, parse_float=_number), _Plan)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON at column {error.colno}: {error.msg}"
        raise text.error(error.lineno, cause) from None
    except RecursionError:
        raise text.error(None, "the JSON is nested too deeply") from None
    except (msgspec.ValidationError, ValueError) as error:
        raise text.error(None, f"not a plan in VROOM's output format: {error!s:.200}") from None


def _number(word: str) -> float:
    """Data frames write the id 3 as 3.0."""
    value = float(word)
    return int(value) if value.is_integer() else value
