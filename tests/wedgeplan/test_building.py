"""Problems built in code, and the validation that every problem goes through."""

import math

import numpy as np
import pytest

from wedgeplan import InputError, Problem, Stop, Vehicle, check

VAN = Vehicle("van", (0, 0))
STOP = Stop("a", (3, 4))


@pytest.mark.parametrize(
    ("vehicle", "cost"),
    [
        (VAN, 10),
        (Vehicle("van", start=(0, 0)), 5),
        (Vehicle("van", end=(3, 5)), 1),
        (Vehicle("van", (0, 0), end=(3, 6)), 7),
        (Vehicle("van", (0, 0), fixed_cost=100, distance_cost=2, duration_cost=0.5), 125),
    ],
)
def test_ends_and_costs_of_a_vehicle(vehicle, cost):
    assert check(Problem([STOP], [vehicle]), {"van": ["a"]}).cost == cost


def test_time_follows_durations_and_cost_follows_distances():
    matrices = {"distances": [[0, 1], [2, 0]], "durations": [[0, 10], [20, 0]]}
    report = check(Problem([Stop(1, 1, due=9)], [Vehicle(1, 0)], **matrices), {1: [1]})
    assert (report.cost, [v.rule for v in report.violations]) == (3, ["time_window"])


def test_none_is_a_missing_road():
    report = check(Problem([Stop(1, 1)], [Vehicle(1, 0)], durations=[[0, None], [2, 0]]), {1: [1]})
    assert [violation.rule for violation in report.violations] == ["no_road"]


def test_defaults_stand_for_every_dimension_and_numpy_values_will_do():
    stops = [Stop(np.int64(1), np.array([3, 4]), demand=np.array([1, 9])), Stop(2, (3, 4))]
    problem = Problem(stops, [VAN, Vehicle("bike", (0, 0), capacity=(5, 5))])
    assert check(problem, {"van": [1, 2]}).valid
    assert "dimension 2" in check(problem, {"bike": [1, 2]}).violations[0].message


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (Problem([STOP], []), "no vehicles"),
        (Problem([STOP, STOP], [VAN]), "stop 'a': 2 stops have this id"),
        (Problem([(3, 4)], [VAN]), r"stops\[0\] must be a wedgeplan.Stop"),
        (Problem([STOP], VAN), "vehicles must be a list"),
        (Problem([STOP], [Vehicle(1)]), "vehicle 1: give it a depot"),
        (Problem([Stop(1.5, (0, 0))], [VAN]), "an id must be text or"),
        (Problem([Stop(1, 2)], [VAN]), r"stop 1: without a matrix, location must be \(x, y\)"),
        (Problem([Stop(1, (0, math.nan))], [VAN]), "stop 1: .*location"),
        (Problem([Stop(1, (0, 0), due="9:00")], [VAN]), "stop 1: due must be a number"),
        (Problem([Stop(1, (0, 0), demand=-1)], [VAN]), "stop 1: demand must be from 0"),
        (Problem([Stop(1, (0, 0), service=math.nan)], [VAN]), "stop 1: service must be from 0"),
        (Problem([Stop(1, (0, 0), ready=5, due=4)], [VAN]), "ends at 4, before it starts at 5"),
        (Problem([Stop(1, (0, 0), priority=0.5)], [VAN]), "priority must be a whole number"),
        (
            Problem([Stop(1, (0, 0), demand=(1, 2))], [Vehicle(1, (0, 0), capacity=5)]),
            "vehicle 1: capacity must have 2 amounts",
        ),
        (Problem([STOP], [Vehicle(1, 0)], distances=[[0]]), "stop 'a': location, an index"),
        (Problem([Stop(1, 1)], [Vehicle(1, 0)], distances=[[0]]), "an index from 0 to 0, not 1"),
        (Problem([], [Vehicle(1, 0)], distances=[[0, 1], [1]]), "distances must be rows"),
        (Problem([], [Vehicle(1, 0)], distances=[[0, 1]]), "distances must have the shape"),
        (Problem([], [Vehicle(1, 0)], distances=[[0, -1], [1, 0]]), r"distances\[0\]\[1\]"),
        ({"stops": []}, "a problem is a path"),
    ],
)
def test_a_bad_problem_names_the_place_and_the_cause(problem, message):
    with pytest.raises(InputError, match=message):
        check(problem, {})
