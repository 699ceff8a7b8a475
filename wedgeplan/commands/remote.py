"""`wedgeplan solve --server`: the search runs there, and everything else here."""

import argparse
import os
import threading
import time
from dataclasses import asdict
from pathlib import Path

from shared import formats
from shared.errors import InputError
from shared.model import Problem
from shared.options import Options
from wedgeplan.client import Client, ClientError, Job, Objective
from wedgeplan.commands.progress import Show, say, showing_progress
from wedgeplan.errors import SolveError
from wedgeplan.files import read_file
from wedgeplan.history import Commit
from wedgeplan.interrupts import stop_signals, stopping_on
from wedgeplan.loading import load_initial, name_of
from wedgeplan.plans import Result

_POLL_SECONDS = 0.25
_BAD_INPUT = (400, 413, 422)


def solve_remotely(args: argparse.Namespace, options: Options, stop: threading.Event) -> Result:
    """Submit the problem and follow its job. An interrupt cancels the job and keeps its plan."""
    try:
        client = Client(args.server, os.environ.get("WEDGEPLAN_API_KEY") or None)
    except ClientError as error:
        raise InputError(str(error)) from None
    data, name = read_file(args.problem), name_of(args.problem, "")
    reading = {"objective": args.objective, "rounding": args.rounding, "vehicles": args.vehicles}
    problem, initial = formats.read_problem(data, source=name, **reading), None
    if args.initial is not None:
        plan = load_initial(args.initial, problem, resized=args.vehicles is not None)
        initial = formats.write_plan(problem, plan, "sol")
    if args.workers is not None:
        say("--workers is ignored: a server shares its own workers among its jobs")

    job = None
    try:
        with stopping_on(stop_signals(), stop):
            filename = Path(name).name
            job = client.submit(
                data, initial=initial, filename=filename, **reading, **asdict(options)
            )
            if not args.quiet:
                say(f"Planning {name} as job {job.id}")
            with showing_progress(options.seconds_for(problem), quiet=args.quiet) as show:
                job = _follow(client, job, stop, show)
            return _fetch(client, job, problem)
    except ClientError as error:
        if error.status in _BAD_INPUT:
            raise InputError(str(error), field=error.field) from None
        hint = " (this command sends WEDGEPLAN_API_KEY)" if error.status == 401 else ""
        raise SolveError(f"{f'job {job.id}: ' if job else ''}{error}{hint}") from None


def _follow(client: Client, job: Job, stop: threading.Event, show: Show) -> Job:
    while job.open:
        time.sleep(_POLL_SECONDS)
        job = client.job(job)
        if job.open and stop.is_set():
            job = client.cancel(job)
        # Dated 0, so that a plan that has not changed compares equal.
        best = _commit(job.version, 0.0, job.objective, "") if job.objective else None
        show(job.elapsed, best)
    return job


def _fetch(client: Client, job: Job, problem: Problem) -> Result:
    assert job.status != "queued" and job.status != "running"
    if job.objective is None:
        raise SolveError(f"job {job.id} ended before its first plan: {job.reason or job.status}")
    return Result(
        problem,
        formats.read_plan(client.download(job, "json"), problem, source="the server's plan"),
        [_commit(c.version, c.elapsed, c.objective, c.source) for c in client.history(job)],
        status=job.status,
        reason=job.reason,
        seconds=job.elapsed,
        iterations=job.iterations,
    )


def _commit(version: int, seconds: float, figures: Objective, source: str) -> Commit:
    return Commit(version, seconds, figures.unassigned, figures.vehicles, figures.cost, source)
