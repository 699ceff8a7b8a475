"""Gives a problem that has been read its travel on roads. A given matrix is never replaced."""

from dataclasses import replace
from typing import Literal, TypeAlias, get_args

import numpy as np

from shared.arrays import Ints
from shared.errors import InputError, RoutingError, TooLargeError
from shared.model import Problem
from shared.roads.estimate import estimated, mode_of
from shared.roads.osrm import Osrm
from shared.roads.places import judge_snaps, on_earth, unplaced
from shared.roads.session import OnProgress, Session
from shared.roads.tiles import Tables
from shared.travel import Travel

# `auto` is OSRM if a server is set, and otherwise the estimate.
Source: TypeAlias = Literal["auto", "osrm", "estimate"]


def with_travel(
    problem: Problem,
    osrm: Osrm | None,
    source: Source = "auto",
    *,
    geometry: bool = False,
    on_progress: OnProgress | None = None,
) -> Problem:
    """The problem with OSRM's tables in place of each estimate, if there is a server.

    Given durations get distances beside them if a cost, a limit or `geometry` needs these.
    Raises InputError or RoutingError, and never falls back on the estimate.
    """
    if source not in get_args(Source):
        wanted = ", ".join(get_args(Source))
        raise InputError(f"travel must be one of {wanted}, not {source!r:.60}", field="travel")
    if not (profiles := lacking(problem, geometry)):
        return problem
    if source == "osrm" and osrm is None:
        raise InputError("travel osrm needs WEDGEPLAN_OSRM_URL, which is not set", field="travel")
    if osrm is None or source == "estimate":
        return _with_estimated_distances(problem, profiles)
    return _fetch(problem, osrm, profiles, on_progress)


def extend_travel(
    problem: Problem,
    osrm: Osrm | None,
    known: int | None = None,
    *,
    on_progress: OnProgress | None = None,
) -> Problem:
    """Complete the travel of a problem that has gained coordinates, or an estimated profile.

    Only the new rows and columns are fetched: those that its tables lack, or those after the first
    `known` if its tables were grown with stand-ins.
    """
    if known is not None and problem.notes.travel_source == "osrm":
        problem = _cut_back(problem, known)
    short = [number for number, travel in enumerate(problem.travels) if _is_short(travel)]
    if short and (problem.notes.travel_source != "osrm" or problem.notes.has_indexes):
        raise InputError("this job's travel is its own matrix: a new place needs a larger one")
    if not needs_extending(problem):
        return problem
    if osrm is None:
        raise RoutingError("this job's travel is from OSRM, and WEDGEPLAN_OSRM_URL is not set")
    return _fetch(problem, osrm, sorted({*short, *_estimates(problem)}), on_progress)


def needs_extending(problem: Problem, known: int | None = None) -> bool:
    """Whether `extend_travel` would ask a server."""
    grown = known is not None and known < len(problem.travel)
    incomplete = grown or any(map(_is_short, problem.travels)) or bool(_estimates(problem))
    return incomplete and problem.notes.travel_source == "osrm"


def lacking(problem: Problem, geometry: bool = False) -> list[int]:
    """The profiles that `with_travel` would ask a server about."""
    fleet, estimates = problem.fleet, _estimates(problem)
    counts = fleet.distance_cost.any() or np.isfinite(fleet.max_distance).any()
    if problem.notes.has_distances or not problem.notes.real_units or not (counts or geometry):
        return estimates
    return list(range(len(problem.travels)))


def profile_name(problem: Problem, profile: int) -> str:
    """What the user calls it."""
    return problem.notes.profiles[profile] if problem.notes.profiles else "car"


def _estimates(problem: Problem) -> list[int]:
    return [number for number, travel in enumerate(problem.travels) if travel.metric == "sphere"]


def _is_short(travel: Travel) -> bool:
    return travel.coordinates is not None and len(travel) < len(travel.coordinates)


def _cut_back(problem: Problem, known: int) -> Problem:
    """Tables that the user gave stay whole."""
    if problem.notes.has_indexes:
        return problem
    first, *others = (
        t
        if t.distances is None or t.durations is None
        else replace(
            t, distances=t.distances[:known, :known], durations=t.durations[:known, :known]
        )
        for t in problem.travels
    )
    return replace(problem, travel=first, other_travel=tuple(others))


def _places(problem: Problem, travel: Travel) -> Ints:
    """The locations that have coordinates. Refuses a problem that uses any other."""
    if missing := unplaced(problem, travel):
        raise InputError(
            "per_km, max_distance and geometry need distances, and the matrices have none: add "
            f"them, or a location for {missing} and every other place",
            field="matrices",
        )
    return np.flatnonzero(on_earth(travel))


def _with_estimated_distances(problem: Problem, profiles: list[int]) -> Problem:
    if not (given := sorted(set(profiles) - set(_estimates(problem)))):
        return problem
    travels = list(problem.travels)
    for number in given:
        travel = travels[number]
        places = _places(problem, travel)
        assert travel.coordinates is not None
        estimate = estimated(travel.coordinates, profile_name(problem, number))
        distances = np.zeros((len(travel), len(travel)))
        for place in places:
            distances[place, places] = estimate.legs(np.array([place]), places)[0]
        travels[number] = _with_distances(travel, replace(travel, distances=distances))
    warning = "the matrices have no distances, so these are an estimate from great circles"
    return _with(problem, travels, [warning])


def _with_distances(given: Travel, other: Travel) -> Travel:
    durations = given.distances if given.durations is None else given.durations
    assert durations is not None and other.distances is not None
    distances = np.where(np.isinf(durations), np.inf, other.distances)
    return replace(given, distances=distances, durations=durations)


def _fetch(
    problem: Problem, osrm: Osrm, profiles: list[int], on_progress: OnProgress | None
) -> Problem:
    travels, warnings, notes = list(problem.travels), [], problem.notes
    # Profiles that share a server share its tables.
    wanted = {number: _wanted(problem, osrm, number) for number in profiles}
    keys = {n: (osrm.server_for(profile_name(problem, n)), len(wanted[n][0])) for n in profiles}
    firsts = {keys[number]: number for number in reversed(profiles)}
    legs = sum(
        len(new) * (2 * len(old) + len(new))
        for old, new in map(wanted.__getitem__, firsts.values())
    )
    with Session(osrm, legs, on_progress) as session:
        fetched: dict[int, Tables] = {}
        for number in profiles:
            travel, first = travels[number], firsts[keys[number]]
            assert travel.coordinates is not None
            if number == first:
                fetched[number] = Tables(session, keys[number][0], travel.coordinates)
                warnings += _fill(fetched[number], problem, osrm, travel, *wanted[number])
            tables = fetched[first]
            roads = Travel("matrix", travel.coordinates, tables.distances, tables.durations)
            if travel.metric == "sphere":
                warnings += _remarks(osrm, travel, profile_name(problem, number))
                notes = replace(notes, travel_source="osrm")
            elif not _is_short(travel):
                travels[number] = _with_distances(travel, roads)
                continue
            travels[number] = replace(roads, geographic=True, costs=travel.costs)
    return _with(replace(problem, notes=notes), travels, warnings)


def _wanted(problem: Problem, osrm: Osrm, profile: int) -> tuple[Ints, Ints]:
    """The places that a profile's tables already have, and those to fetch."""
    travel = problem.travels[profile]
    places = _places(problem, travel)
    assert travel.coordinates is not None
    if (count := len(travel.coordinates)) > osrm.max_places:
        raise TooLargeError(
            f"there are {count:,} places, and road tables take up to {osrm.max_places:,} "
            "(WEDGEPLAN_OSRM_MAX_PLACES): split the problem, or set travel to estimate",
            field="travel",
        )
    old = places < (len(travel) if _is_short(travel) else 0)
    return places[old], places[~old]


def _fill(
    tables: Tables, problem: Problem, osrm: Osrm, travel: Travel, old: Ints, new: Ints
) -> list[str]:
    assert travel.coordinates is not None
    if len(old):
        tables.distances[: len(travel), : len(travel)] = travel.distances
        tables.durations[: len(travel), : len(travel)] = travel.durations
    # The first band of rows meets every new place, so one off the map is found early.
    band, rest = np.split(np.concatenate([old, new]), [osrm.table_size])
    tables.fill(band, new)
    warnings = judge_snaps(problem, travel.coordinates, tables.snaps, osrm.max_snap)
    tables.fill(rest, new)
    tables.fill(new, old)
    return warnings


def _remarks(osrm: Osrm, estimate: Travel, profile: str) -> list[str]:
    assert estimate.coordinates is not None
    remarks, usual = [], estimated(estimate.coordinates, profile)
    if not np.allclose((estimate.detour, estimate.speed), (usual.detour, usual.speed)):
        remarks.append("speed and detour are unused, since travel is from OSRM")
    if profile not in osrm.servers and mode_of(profile) != "car":
        remarks.append(
            f"the profile {profile!r:.60} has no routing server of its own, so its travel is "
            "from the one for all profiles"
        )
    return remarks


def _with(problem: Problem, travels: list[Travel], warnings: list[str]) -> Problem:
    """Distances are complete once no profile has durations standing in for them."""
    given = [n for n, travel in enumerate(problem.travels) if travel.metric == "matrix"]
    measured = all(travels[number] is not problem.travels[number] for number in given)
    notes = replace(
        problem.notes,
        has_distances=problem.notes.has_distances or measured,
        warnings=tuple(dict.fromkeys((*problem.notes.warnings, *warnings))),
    )
    return replace(problem, travel=travels[0], other_travel=tuple(travels[1:]), notes=notes)
