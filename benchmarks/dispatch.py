"""Plans each dispatch problem with VROOM and then with Wedgeplan, and compares the two plans.

python -m benchmarks.dispatch DATA --referee SCRIPT
"""

import argparse
import importlib.util
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

import msgspec

from benchmarks.peers.run_vroom import THREADS
from benchmarks.referee import ask_referee

_ROW = "{:<16} {:<10} {:>8} {:>6} {:>10} {:>8} {:>12} {:>7}"
_HEADER = _ROW.format(
    "problem", "solver", "priority", "served", "unassigned", "vehicles", "cost", "wall s"
)


class Outcome(msgspec.Struct, kw_only=True):
    """One solver's plan for one problem, in the referee's figures."""

    problem: str
    solver: str
    faults: list[str] = []
    priority: int = 0
    served: int = 0
    unassigned: int = 0
    vehicles: int = 0
    cost: float = 0.0
    wall_seconds: float = 0.0

    @property
    def rank(self) -> tuple[int, int, float]:
        """Lower is better."""
        return -self.priority, -self.served, self.cost


def margin(ours: Outcome, theirs: Outcome) -> str:
    """Which plan is better, and by how much in the first figure that differs."""
    if ours.faults or theirs.faults:
        return "no comparison"
    if ours.rank == theirs.rank:
        return "tie"
    verdict = "win" if ours.rank < theirs.rank else "loss"
    cost = f"cost {100 * (ours.cost / theirs.cost - 1):+.2f}%" if theirs.cost else "cost above 0"
    if (ours.priority, ours.served) == (theirs.priority, theirs.served):
        return f"{verdict}: {cost}"
    served = f"priority {ours.priority - theirs.priority:+}, stops {ours.served - theirs.served:+}"
    return f"{verdict}: {served}, {cost}"


def measure(solver: str, command: list[str], problem: Path, plan: Path, referee: Path) -> Outcome:
    """Run a command that writes `plan`, and have the referee judge it."""
    outcome, began = Outcome(problem=problem.stem, solver=solver), time.monotonic()
    answer = subprocess.run(command, capture_output=True, text=True, check=False)
    outcome.wall_seconds = round(time.monotonic() - began, 3)
    if answer.returncode:
        complaint = answer.stderr.strip().splitlines()[-1:]
        outcome.faults = [": ".join([f"exit status {answer.returncode}", *complaint])]
        return outcome
    verdict = ask_referee(referee, problem, plan)
    outcome.faults = verdict["faults"]
    if not outcome.faults:
        for figure in ("priority", "unassigned", "vehicles", "cost"):
            setattr(outcome, figure, verdict[figure])
        steps = (s for route in json.loads(plan.read_bytes())["routes"] for s in route["steps"])
        outcome.served = sum(step["type"] in ("job", "pickup", "delivery") for step in steps)
    return outcome


def show(outcome: Outcome) -> str:
    """One row of the table."""
    if outcome.faults:
        return f"{outcome.problem:<16} {outcome.solver:<10} FAILED: {'; '.join(outcome.faults[:3])}"
    return _ROW.format(
        *(outcome.problem, outcome.solver, outcome.priority, outcome.served, outcome.unassigned),
        *(outcome.vehicles, f"{outcome.cost:.2f}", f"{outcome.wall_seconds:.1f}"),
    )


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 1 if any run failed or any plan broke a rule."""
    parser = _parser()
    args, flags = parser.parse_known_args(arguments)
    files = sorted((args.data / "dispatch").glob("*.json"))
    if missing := set(args.names) - {path.stem for path in files}:
        parser.error(f"there is no {args.data / 'dispatch' / min(missing)}.json")
    if not (files := [path for path in files if not args.names or path.stem in args.names]):
        parser.error(f"{args.data} has no problems: expected files such as dispatch/parcels.json")
    if not args.referee.is_file():
        parser.error(f"there is no referee at {args.referee}")
    if not importlib.util.find_spec("vroom"):
        parser.error("pyvroom is not installed: pip install -e '.[peers]'")
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.plans or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        print(_HEADER, flush=True)
        outcomes = [one for path in files for one in _compare(path, folder, args, flags)]
    return int(any(outcome.faults for outcome in outcomes))


def _compare(
    problem: Path, folder: Path, args: argparse.Namespace, flags: list[str]
) -> list[Outcome]:
    solve = [sys.executable, "-m", "wedgeplan", "solve", str(problem), "--quiet"]
    solve += ["--workers", str(THREADS), *flags]
    peer = [sys.executable, "-m", "benchmarks.peers.run_vroom", str(problem)]
    # Fills the kernels' cache, so that the measured run includes no compiling.
    subprocess.run([*solve, "--iterations", "1"], capture_output=True, check=False)
    outcomes = []
    for solver, command, seconds in (
        ("vroom", peer, args.peer_time_limit),
        ("wedgeplan", solve, args.time_limit),
    ):
        plan = folder / f"{problem.stem}-{solver}.json"
        whole = [*command, "-o", str(plan), "--time-limit", str(seconds)]
        outcomes.append(measure(solver, whole, problem, plan, args.referee))
        print(show(outcomes[-1]), flush=True)
        if args.results:
            with args.results.open("ab") as file:
                file.write(msgspec.json.encode(outcomes[-1]) + b"\n")
    print(f"{problem.stem:<16} {margin(outcomes[1], outcomes[0])}", flush=True)
    return outcomes


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.dispatch",
        description="Compare Wedgeplan with VROOM by priority served, stops served, then cost.",
        epilog="Any other flag, such as --seed 1, goes to wedgeplan solve.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("data", metavar="DATA", type=Path, help="has a folder dispatch, of files in VROOM's format")
    add("names", metavar="NAME", nargs="*", help="only these problems")
    add("--referee", type=Path, metavar="SCRIPT", required=True, help="scores both plans")
    add("--time-limit", type=float, default=10, metavar="SECONDS", help="Wedgeplan's (10)")
    add("--peer-time-limit", type=float, default=30, metavar="SECONDS", help="VROOM's (30)")
    add("--results", type=Path, metavar="FILE", help="JSON lines to add to")
    add("--plans", type=Path, metavar="FOLDER", help="keep the plans there")
    return parser


if __name__ == "__main__":
    sys.exit(main())
