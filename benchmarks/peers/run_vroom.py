"""Plans a problem with VROOM at its most thorough, and writes VROOM's own output.

python -m benchmarks.peers.run_vroom PROBLEM -o PLAN
"""

import argparse
import json
from datetime import timedelta
from pathlib import Path

EXPLORATION_LEVEL = 5
THREADS = 2


def main() -> None:
    """The problem must have its matrices, or VROOM would ask a routing server for them."""
    import vroom

    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers.run_vroom")
    parser.add_argument("problem", type=Path)
    parser.add_argument("-o", "--output", type=Path, required=True)
    parser.add_argument("--time-limit", type=float, default=30, metavar="SECONDS")
    args = parser.parse_args()
    document = json.loads(args.problem.read_bytes())
    for vehicle in document["vehicles"]:
        tables = document.get("matrices", {}).get(profile := vehicle.get("profile", "car"), {})
        by_distance = vehicle.get("costs", {}).get("per_km") or "max_distance" in vehicle
        if "durations" not in tables or (by_distance and "distances" not in tables):
            parser.error(f"{args.problem} lacks a matrix for the profile {profile}")
    problem = vroom.Input.from_json(args.problem)
    plan = problem.solve(
        exploration_level=EXPLORATION_LEVEL,
        nb_threads=THREADS,
        timeout=timedelta(seconds=args.time_limit),
    )
    args.output.write_text(json.dumps(plan.to_dict()))


if __name__ == "__main__":
    main()
