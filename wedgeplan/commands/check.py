"""`wedgeplan check`."""

import argparse
from typing import Any

from wedgeplan.commands.flags import add_problem_flags


def register(subparsers: Any) -> None:
    """Add the command."""
    parser = subparsers.add_parser(
        "check",
        help="check a plan against its problem",
        description="Drive a plan from any solver, print its cost, and list every rule that it "
        "breaks. Exits 0 if it is valid, 1 if it is not, and 2 if a file can't be read.",
    )
    add_problem_flags(parser)
    parser.add_argument("plan", metavar="PLAN", help="a .sol or JSON plan, or - for stdin")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Print the report."""
    from wedgeplan.checking import check
    from wedgeplan.wording import count, printable, show_score

    report = check(
        args.problem,
        args.plan,
        objective=args.objective,
        rounding=args.rounding,
        vehicles=args.vehicles,
    )
    verdict = "Valid" if report.valid else "Not valid"
    print(f"{verdict}: {show_score(report.unassigned, report.vehicles, report.cost)}")
    print(f"Objective {report.objective}, rounding {report.rounding}")
    if report.stated_cost is not None and report.stated_rounding != report.rounding:
        match = report.stated_rounding
        remark = f"which is its cost with --rounding {match}" if match else "which is not its cost"
        print(f"The plan states a cost of {report.stated_cost:.12g}, {remark}.")
    if report.violations:
        print(f"{count(len(report.violations), 'violation')}:")
    for violation in report.violations:
        print(printable(f"  {violation.rule}: {violation.message}"))
    return 0 if report.valid else 1
