from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from shared.check import check_routes
from shared.model import Fleet, Problem, Stops
from shared.reasons import explain
from shared.travel import Travel
from tests.problems import random_problem


@pytest.mark.parametrize(
    ("stop", "vehicle", "road", "reason"),
    [
        ({"demand": 11}, {"capacity": 10}, 5, "capacity"),
        ({}, {}, np.inf, "unreachable"),
        ({"due": 4}, {}, 5, "time_window"),
        ({"ready": 16}, {"shift_end": 20}, 5, "time_window"),
        ({"service": 11}, {"shift_end": 20}, 5, "vehicle_limits"),
        ({}, {"max_distance": 9}, 5, "vehicle_limits"),
        ({"due": 5, "demand": 10}, {"max_distance": 10, "capacity": 10}, 5, "no_room"),
    ],
)
def test_each_reason(stop, vehicle, road, reason):
    travel = Travel("matrix", distances=np.array([[0.0, road], [5, 0]]))
    problem = Problem(Stops.of((1,), 1, **stop), Fleet.of((1,), 0, 0, **vehicle), travel)
    assert explain(problem, [0])[0].reason == reason


def test_a_stop_that_a_detour_reaches_in_time_is_not_called_late():
    travel = Travel("matrix", distances=np.array([[0.0, 1, 50], [1, 0, 1], [1, 1, 0]]))
    problem = Problem(Stops.of((1, 2), [1, 2], due=5), Fleet.of((1,), 0, 0), travel)
    assert explain(problem, [1])[1].reason == "no_room"


def test_no_route_at_all_serves_a_stop_with_a_proved_reason():
    proved = set()
    for seed in range(40):
        problem = random_problem(seed, 4, vehicles=2, matrix=True, mixed=True, route_stops=2)
        stops = problem.stops
        problem = replace(problem, stops=replace(stops, ready=stops.ready / 2, due=stops.due / 2))
        why = {s: e.reason for s, e in explain(problem, range(4)).items() if e.reason != "no_room"}
        proved |= set(why.values())
        for route in (r for size in range(1, 5) for r in permutations(range(4), size)):
            if why.keys() & set(route):
                assert all(check_routes(problem, {v: route}).violations for v in range(2)), seed
    assert proved >= {"capacity", "time_window", "vehicle_limits"}
