"""The flags that say how to read a problem, which `solve` and `check` share."""

import argparse
from typing import get_args

from shared.model import Objective
from shared.travel import Rounding


def add_problem_flags(parser: argparse.ArgumentParser) -> None:
    """Add PROBLEM, --objective, --rounding and --vehicles."""
    parser.add_argument(
        "problem", metavar="PROBLEM", help="a Solomon, VRPLIB or TSPLIB file, or - for stdin"
    )
    group = parser.add_argument_group("the problem")
    group.add_argument(
        "--objective",
        choices=get_args(Objective),
        help="fewest vehicles and then cost, or cost alone (default: by the file's format)",
    )
    group.add_argument(
        "--rounding",
        choices=get_args(Rounding),
        help="of straight-line distances: none, to whole numbers, or down to one decimal "
        "(default: by the file's format)",
    )
    group.add_argument("--vehicles", type=int, metavar="N", help="the size of the fleet")
