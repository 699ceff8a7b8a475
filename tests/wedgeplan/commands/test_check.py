import pytest

from tests.samples import BEST, SOLOMON, VRPLIB
from wedgeplan.cli import main


@pytest.mark.parametrize(
    ("problem", "plan", "flags", "status", "said"),
    [
        (SOLOMON, BEST, [], 0, "Valid: 2 vehicles, cost 25\nObjective fleet, rounding exact\n"),
        (VRPLIB, BEST, [], 0, "states a cost of 25, which is its cost with --rounding exact"),
        (VRPLIB, BEST, ["--rounding", "exact"], 0, "Valid: 2 vehicles, cost 25"),
        (SOLOMON, BEST.replace("25", "19"), [], 0, "cost of 19, which is not its cost"),
        (SOLOMON, BEST, ["--vehicles", "1"], 1, "no vehicle 2 in the fleet of 1"),
        (SOLOMON, "Route #1: 2 1\nRoute #2: 3", [], 1, "time_window: vehicle 1 reaches stop 1"),
        (VRPLIB, "Route #1: 1 2 3", [], 1, "carries 17, over its capacity of 10"),
        (VRPLIB, "Route #1: 1 2", [], 1, "stop 3 is neither served nor listed"),
        (VRPLIB, "Route #1: 1 2\nUnassigned: 3", [], 0, "1 unassigned"),
        (VRPLIB, "Route #1: 1 x", [], 2, "plan, line 1"),
    ],
)
def test_verdicts_and_exit_statuses(tmp_path, capsys, problem, plan, flags, status, said):
    (tmp_path / "problem").write_text(problem)
    (tmp_path / "plan").write_text(plan)
    assert main(["check", str(tmp_path / "problem"), str(tmp_path / "plan"), *flags]) == status
    assert said in capsys.readouterr()[status == 2]
