"""Runs each paper's method on the paper's instances, and prints its table beside ours.

python -m benchmarks.papers DATA --results out/papers.jsonl
"""

import argparse
import contextlib
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks import run
from benchmarks.convergence import plot_convergence
from benchmarks.papers import tables
from benchmarks.records import Record, read_records


@dataclass(frozen=True)
class Study:
    """Each of `runs` is a set and flags of `benchmarks.run`."""

    runs: tuple[str, ...]
    table: Callable[[Sequence[Record]], str]


STUDIES = {
    "decoupling": Study(
        tuple(
            f"rc1_10 --algorithm lns --decoupling {decoupling} --time-limit 10"
            for decoupling in ("rasd", "spasd", "mpasd", "none")
        ),
        tables.decoupling_table,
    ),
    "two-phase": Study(
        ("solomon homberger --algorithm two-phase --decoupling none",), tables.two_phase_table
    ),
    "two-stage": Study(("solomon --algorithm two-stage --time-limit 60",), tables.two_stage_table),
    "branch-and-price": Study(
        ("solomon --algorithm branch-and-price --time-limit 60",), tables.branch_and_price_table
    ),
    "vns": Study(("cvrp --algorithm vns --time-limit 10",), tables.vns_table),
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 1 if any run failed. Rows go to standard error, and tables to standard output."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.papers", description=__doc__)
    add = parser.add_argument
    add("data", metavar="DATA", help="as for benchmarks.run")
    add("--only", nargs="+", choices=STUDIES, default=list(STUDIES), help="the papers to run")
    add("--results", type=Path, default=Path("out/papers.jsonl"), help="to add to, and resume from")
    add("--jobs", default="2", metavar="N", help="runs at once, each with one worker")
    add("--referee", metavar="SCRIPT", help="an independent check of each plan")
    add("--plot", type=Path, metavar="FILE", help="draw the decouplings' convergence there")
    args = parser.parse_args(arguments)
    common = ["--results", str(args.results), "--jobs", args.jobs, "--workers", "1"]
    if args.referee:
        common += ["--referee", args.referee]

    for name in args.only:
        for words in STUDIES[name].runs:
            with contextlib.redirect_stdout(sys.stderr):
                if run.main([args.data, *words.split(), "--label", name, *common]):
                    return 1
        records = [record for record in read_records(args.results) if record.label == name]
        print(f"### {name}\n\n{STUDIES[name].table(records)}\n", flush=True)
        if name == "decoupling" and args.plot:
            plot_convergence(tables.by_decoupling(records), "lns on the ten rc1_10_*", args.plot)
    return 0


if __name__ == "__main__":
    sys.exit(main())
