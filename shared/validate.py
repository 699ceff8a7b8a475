"""Refuses a problem that makes no sense or is past the limits, wherever it came from."""

from collections import Counter
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from shared import limits
from shared.arrays import Flags
from shared.errors import InputError
from shared.model import Fleet, Objective, Problem, Stops
from shared.travel import NOWHERE, Metric, Rounding, Travel

# Columns in which `inf` means that there is no limit.
_ENDLESS = ("due", "capacity", "shift_end", "max_distance")
_LOCATIONS = ("location", "start", "end")
_LOADS = ("demand", "capacity")
_CHECKED = (*_ENDLESS, *_LOCATIONS, *_LOADS, "service", "ready", "priority", "shift_start")
_CHECKED += ("fixed_cost", "distance_cost", "duration_cost")
# Small enough that the priorities of all stops add up exactly.
MAX_PRIORITY = 10**9


def validate(problem: Problem) -> None:
    """Raise InputError for the first fault, naming the stop or the vehicle by its id."""
    _check_sizes(problem)
    _check_choice("objective", problem.objective, Objective)
    _check_travel(problem.travel)
    stops, fleet = problem.stops, problem.fleet
    for noun, table in (("stop", stops), ("vehicle", fleet)):
        _check_ids(noun, table)
        for name, column in table.columns().items():
            if name in _CHECKED:
                _check_column(noun, table, name, column, len(problem.travel))
    dimensions = stops.demand.shape[1], fleet.capacity.shape[1]
    if dimensions[0] != dimensions[1]:
        cause = "demands have {} dimensions, and capacities {}".format(*dimensions)
        raise InputError(cause, field="vehicles")
    if not 1 <= dimensions[0] <= limits.MAX_CAPACITY_DIMENSIONS:
        cause = f"a capacity takes 1 to {limits.MAX_CAPACITY_DIMENSIONS} dimensions"
        raise InputError(f"{cause}, not {dimensions[0]}", field="vehicles")
    for noun, table, name, opens, closes in (
        ("stop", stops, "time window", stops.ready, stops.due),
        ("vehicle", fleet, "shift", fleet.shift_start, fleet.shift_end),
    ):
        if (row := _first(closes < opens)) is not None:
            times = f"ends at {closes[row]:.15g}, before it starts at {opens[row]:.15g}"
            raise _error(noun, table, row, f"its {name} {times}")


def _check_sizes(problem: Problem) -> None:
    stops, vehicles = len(problem.stops), len(problem.fleet)
    for name, count, most in (
        ("stops", stops, limits.MAX_STOPS),
        ("vehicles", vehicles, limits.MAX_VEHICLES),
    ):
        if count > most:
            raise InputError(f"there are {count:,} {name}, and the limit is {most:,}", field=name)
    if not vehicles:
        raise InputError("there are no vehicles", field="vehicles")
    if stops > vehicles * limits.MAX_WEDGE_STOPS:
        raise InputError(
            f"a route takes up to {limits.MAX_WEDGE_STOPS:,} stops, so {stops:,} stops need at "
            f"least {-(-stops // limits.MAX_WEDGE_STOPS)} vehicles, not {vehicles}",
            field="vehicles",
        )


def _check_choice(name: str, value: object, choices: Any) -> None:
    if value not in get_args(choices):
        wanted = ", ".join(get_args(choices))
        raise InputError(f"{name} must be one of {wanted}, not {value!r}", field=name)


def _check_travel(travel: Travel) -> None:
    _check_choice("metric", travel.metric, Metric)
    _check_choice("rounding", travel.rounding, Rounding)
    needed = "distances" if travel.metric == "matrix" else "coordinates"
    if getattr(travel, needed) is None:
        raise InputError(f"{travel.metric} travel needs {needed}", field=needed)
    size, most = len(travel), limits.MAX_NUMBER
    for name in ("distances", "durations", "coordinates"):
        if (table := getattr(travel, name)) is None:
            continue
        is_matrix = name != "coordinates"
        if is_matrix and size > limits.MAX_MATRIX_LOCATIONS:
            cause = f"a matrix takes up to {limits.MAX_MATRIX_LOCATIONS:,} locations, not {size:,}"
            raise InputError(cause, field=name)
        if table.shape != (shape := (size, size if is_matrix else 2)):
            raise InputError(f"{name} must have the shape {shape}, not {table.shape}", field=name)
        least = 0 if is_matrix else -most
        good = (table >= least) & ((table <= most) | (is_matrix & np.isposinf(table)))
        if not good.all():
            row, column = np.unravel_index(good.argmin(), shape)
            cause = f"must be from {least:g} to {most:g}, not {table[row, column]:.15g}"
            raise InputError(f"{name}[{row}][{column}] {cause}", field=name)


def _check_ids(noun: str, table: Stops | Fleet) -> None:
    for row, name in enumerate(table.ids):
        if type(name) is int and -(2**63) <= name < 2**64:
            continue
        # A lone surrogate can't be stored or sent.
        if not (isinstance(name, str) and name == name.encode(errors="replace").decode()):
            raise _error(noun, table, row, "an id must be text or a 64-bit whole number")
    if len(set(table.ids)) < len(table):
        name, times = Counter(table.ids).most_common(1)[0]
        raise _error(noun, table, table.ids.index(name), f"{times} {noun}s have this id")


def _check_column(
    noun: str, table: Stops | Fleet, name: str, column: NDArray[Any], locations: int
) -> None:
    if column.ndim != (2 if name in _LOADS else 1) or len(column) != len(table):
        raise InputError(f"{name} must have one entry for each {noun}", field=f"{noun}s")
    if name in _LOCATIONS:
        good = (column >= 0) & (column < locations) | ((column == NOWHERE) & (noun == "vehicle"))
        wanted = f"an index from 0 to {locations - 1}"
    else:
        most = MAX_PRIORITY if name == "priority" else limits.MAX_NUMBER
        good = (column >= 0) & ((column <= most) | ((name in _ENDLESS) & np.isposinf(column)))
        wanted = f"from 0 to {most:g}"
    if (row := _first(~good if good.ndim == 1 else ~good.all(axis=1))) is not None:
        raise _error(noun, table, row, f"{name} must be {wanted}, not {column[~good][0]:.15g}")


def _first(flags: Flags) -> int | None:
    return int(flags.argmax()) if flags.any() else None


def _error(noun: str, table: Stops | Fleet, row: int, cause: str) -> InputError:
    return InputError(f"{noun} {table.ids[row]!r:.60}: {cause}", field=f"{noun}s")
