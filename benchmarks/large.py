"""Made-up problems of growing size, by `wedgeplan solve` and through the services.

python -m benchmarks.large 10000 100000 --referee SCRIPT
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import psutil

import wedgeplan
from benchmarks.generate import generate
from benchmarks.instances import Instance
from benchmarks.measure import compile_every_method, measure
from benchmarks.records import Record
from benchmarks.referee import exit_if_refused
from benchmarks.services.system import running

_COLUMNS = ("Stops", "Run by", "First plan", "Vehicles", "Cost", "Gain in the last tenth", "Memory")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.large")
    parser.add_argument("sizes", nargs="+", type=int, metavar="STOPS")
    parser.add_argument("--time-limit", type=float, default=120, metavar="SECONDS")
    parser.add_argument("--referee", type=Path, metavar="SCRIPT", help="an independent check")
    parser.add_argument("--by", nargs="+", choices=_RUNNERS, default=list(_RUNNERS))
    args = parser.parse_args()
    compile_every_method()
    print(f"| {' | '.join(_COLUMNS)} |\n" + "|---" * len(_COLUMNS) + "|")
    for stops in args.sizes:
        with tempfile.TemporaryDirectory() as folder:
            problem = Path(folder, "large.vrp")
            problem.write_text(generate(stops))
            for name in args.by:
                # Linux counts a parent's memory in its child's peak, so each run has a new parent.
                with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                    row = pool.submit(_RUNNERS[name], problem, args.time_limit, args.referee)
                print(f"| {stops:,} | {name} | {row.result()} |", flush=True)


def _by_solve(problem: Path, seconds: float, referee: Path | None) -> str:
    """All the time outside the search is counted before the first plan, though some comes after."""
    record = Record(instance=problem.stem, options=["--time-limit", str(seconds)])
    if (run := measure(record, Instance(problem), {}, referee)).faults:
        sys.exit("; ".join(run.faults[:3]))
    first = run.wall_seconds - run.search_seconds + run.history[0][0]
    costs = [*((commit[0], commit[3]) for commit in run.history), (run.search_seconds, run.cost)]
    return _row(first, run.vehicles, costs, run.peak_megabytes)


def _by_services(problem: Path, seconds: float, referee: Path | None) -> str:
    """Memory is the sum of the peaks of the API, the decoupler and two optimizers."""
    with running(api=1, optimizers=2) as stack:
        began = time.monotonic()
        job_id = stack.api.submit(problem.read_bytes(), time_limit=seconds)
        job = stack.api.wait_for_version(job_id, 0)
        first, costs = time.monotonic() - began, []
        while job["status"] == "running":
            time.sleep(1)
            job = stack.api.job(job_id)
            costs.append((time.monotonic() - began, job["objective"]["cost"]))
        plan = problem.with_suffix(".sol")
        plan.write_bytes(stack.api.plan(job_id))
        processes = [process.popen.pid for some in stack.running.values() for process in some]
        megabytes = sum(map(_peak_megabytes, processes))
    report = wedgeplan.check(problem, plan)
    if job["status"] != "completed" or report.violations or report.unassigned:
        sys.exit(f"the job is {job['status']}, and its plan: {report}")
    if referee:
        exit_if_refused(referee, problem, plan, "exact")
    return _row(first, report.vehicles, costs, megabytes)


def _peak_megabytes(pid: int) -> float:
    """Only Linux tells another process's peak. Elsewhere this is what it holds now."""
    if not (status := Path(f"/proc/{pid}/status")).exists():
        return psutil.Process(pid).memory_info().rss / 1e6
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def _row(first: float, vehicles: int, costs: Sequence[tuple[float, float]], memory: float) -> str:
    end, cost = costs[-1]
    before = min((c for at, c in costs if at <= 0.9 * end), default=costs[0][1])
    return (
        f"{first:.1f} s | {vehicles:,} | {cost:,.0f} | {1 - cost / before:.3%} | {memory:,.0f} MB"
    )


_RUNNERS = {"solve": _by_solve, "services": _by_services}

if __name__ == "__main__":
    main()
