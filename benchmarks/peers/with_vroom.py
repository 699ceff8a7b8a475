"""VROOM on all cores. It shows no plan before its last."""

import time
from datetime import timedelta

import numpy as np
import vroom

from benchmarks.peers.model import Found, WholeProblem

IS_THREADED = True
# In a minute on 1,000 stops, the top level, 5, gives a longer plan than this one.
EXPLORATION_LEVEL = 3


def solve(problem: WholeProblem, seconds: float, seed: int, threads: int) -> Found | None:
    task = vroom.Input()
    task.set_durations_matrix("car", problem.duration.astype(np.uint32))
    task.set_costs_matrix("car", problem.distance.astype(np.uint32))
    windows = [vroom.TimeWindow(*pair) for pair in zip(problem.ready, problem.due, strict=True)]
    shift = {"time_window": windows[0]} if problem.is_timed else {}
    costs = vroom.VehicleCosts(fixed=problem.fixed_cost)
    # It tries every vehicle, idle ones too. Without windows, the loads say how many are enough.
    for vehicle in range(problem.vehicles if problem.is_timed else problem.ample_fleet):
        task.add_vehicle(
            vroom.Vehicle(vehicle, 0, 0, capacity=[problem.capacity], costs=costs, **shift)
        )
    for node, demand in enumerate(problem.demand[1:], 1):
        times = {"time_windows": [windows[node]]} if problem.is_timed else {}
        service = problem.service[node]
        task.add_job(vroom.Job(node, node, default_service=service, delivery=[demand], **times))
    began = time.monotonic()
    plan = task.solve(EXPLORATION_LEVEL, threads, timedelta(seconds=seconds)).to_dict()
    if plan["unassigned"]:
        return None
    routes = [[s["id"] for s in route["steps"] if s["type"] == "job"] for route in plan["routes"]]
    cost = plan["summary"]["cost"] - len(routes) * problem.fixed_cost
    return Found(routes, [(time.monotonic() - began, len(routes), cost)])
