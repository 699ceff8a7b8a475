import sys

import pytest

from benchmarks.dispatch import Outcome, margin, measure

THEIRS = Outcome(problem="day", solver="vroom", priority=10, served=5, cost=200)


@pytest.mark.parametrize(
    ("figures", "verdict"),
    [
        ((10, 5, 190), "win: cost -5.00%"),
        ((10, 5, 200), "tie"),
        ((10, 4, 100), "loss: priority +0, stops -1, cost -50.00%"),
        ((11, 4, 300), "win: priority +1, stops -1, cost +50.00%"),
    ],
)
def test_priority_counts_before_stops_and_stops_before_cost(figures, verdict):
    priority, served, cost = figures
    ours = Outcome(problem="day", solver="wedgeplan", priority=priority, served=served, cost=cost)
    assert margin(ours, THEIRS) == verdict


def test_a_plan_that_the_referee_faults_is_not_compared(tmp_path):
    referee = tmp_path / "referee.py"
    referee.write_text("""print('{"faults": ["is late"]}')""")
    files = tmp_path / "day.json", tmp_path / "plan.json", referee
    ours = measure("wedgeplan", [sys.executable, "-c", ""], *files)
    assert (ours.faults, margin(ours, THEIRS)) == (["referee: is late"], "no comparison")
