"""OR-Tools' routing library with guided local search, as its guide advises."""

import math
import time
from dataclasses import replace

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.peers.model import Found, WholeProblem

IS_THREADED = False
# Its search has no seed, so two runs at once start from different first plans.
_STARTS = ("PARALLEL_CHEAPEST_INSERTION", "PATH_CHEAPEST_ARC")
_TRIAL_SECONDS = 5.0


def solve(problem: WholeProblem, seconds: float, seed: int) -> Found | None:
    """Given many idle vehicles, it opens too many and spends its time closing them.

    So trials, outside its clock, look for a small fleet on which it finds a first plan.
    """
    start, small = _STARTS[seed % len(_STARTS)], replace(problem, vehicles=problem.ample_fleet)
    while small.vehicles < problem.vehicles and not _search(small, _TRIAL_SECONDS, start, plans=1):
        small = replace(small, vehicles=min(problem.vehicles, math.ceil(1.5 * small.vehicles)))
    return _search(small, seconds, start)


def _search(
    problem: WholeProblem, seconds: float, start: str, plans: int | None = None
) -> Found | None:
    manager = pywrapcp.RoutingIndexManager(len(problem.demand), problem.vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    # Matrices and vectors are read in C++, where a callback would be in Python.
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(problem.distance.tolist()))
    model.SetFixedCostOfAllVehicles(problem.fixed_cost)
    loads = model.RegisterUnaryTransitVector(problem.demand)
    model.AddDimension(loads, 0, problem.capacity, True, "load")
    if problem.is_timed:
        _add_clock(problem, manager, model)

    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = getattr(routing_enums_pb2.FirstSolutionStrategy, start)
    guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.local_search_metaheuristic = guided
    parameters.time_limit.FromMilliseconds(round(1000 * seconds))
    if plans:
        parameters.solution_limit = plans

    history: list[tuple[float, int, int]] = []
    vehicles, began, best = range(problem.vehicles), time.monotonic(), float("inf")

    def note() -> None:
        nonlocal best
        if (cost := model.CostVar().Min()) < best:
            used = sum(not model.IsEnd(model.NextVar(model.Start(v)).Value()) for v in vehicles)
            history.append((time.monotonic() - began, used, cost - used * problem.fixed_cost))
            best = cost

    model.AddAtSolutionCallback(note)
    if (solution := model.SolveWithParameters(parameters)) is None:
        return None
    routes = []
    for vehicle in vehicles:
        route, index = [], model.Start(vehicle)
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            route.append(manager.IndexToNode(index))
        routes.append(route)
    return Found([route for route in routes if route], history)


def _add_clock(
    problem: WholeProblem, manager: pywrapcp.RoutingIndexManager, model: pywrapcp.RoutingModel
) -> None:
    spans = (problem.duration.T + problem.service).T.tolist()
    horizon = problem.due[0]
    model.AddDimension(model.RegisterTransitMatrix(spans), horizon, horizon, False, "time")
    clock = model.GetDimensionOrDie("time")
    for node in range(1, len(problem.demand)):
        start = clock.CumulVar(manager.NodeToIndex(node))
        start.SetRange(problem.ready[node], min(problem.due[node], horizon))
    for vehicle in range(problem.vehicles):
        clock.CumulVar(model.Start(vehicle)).SetMin(problem.ready[0])
