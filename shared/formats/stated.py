"""A plan as a file states it, which may name stops and vehicles that the problem lacks."""

from dataclasses import dataclass, field, replace

import numpy as np

from shared.check import Report, Violation, check_plan
from shared.errors import InputError
from shared.formats.text import quote
from shared.limits import MAX_WEDGE_STOPS
from shared.model import Id, Problem
from shared.plan import Plan, Route, Routes


@dataclass
class StatedPlan:
    """What a reader has found in a file, in the rows of `problem`."""

    problem: Problem
    routes: Routes = field(default_factory=dict)
    unassigned: list[int] = field(default_factory=list)
    cost: float | None = None
    # How far the true cost may be from `cost`, given the digits that the file shows.
    cost_precision: float = 0.0
    # What the file says that no plan of this problem can hold.
    faults: list[Violation] = field(default_factory=list)
    # Routes that have no vehicle of their own, by the name that the file gives them.
    surplus: list[tuple[Id, Route]] = field(default_factory=list)

    @property
    def plan(self) -> Plan:
        """The routes and unassigned stops. A stop that the file omits is in neither."""
        return Plan(dict(sorted(self.routes.items())), tuple(self.unassigned))

    def rows(self, place: str, names: list[Id], known: dict[Id, int]) -> Route:
        """The rows of the stops so named. An unknown one is a fault."""
        for name in names:
            if name not in known:
                self.faults.append(Violation("unknown", f"{place}: there is no stop {_show(name)}"))
        return tuple(known[name] for name in names if name in known)

    def add_route(self, place: str, name: Id, vehicle: int | None, route: Route) -> None:
        """Give a route to the vehicle in that row, if there is one and it is free."""
        if not route:
            return
        if vehicle is None:
            size = len(self.problem.fleet)
            cause = f"there is no vehicle {_show(name)} in the fleet of {size:,}"
            self.faults.append(Violation("unknown", f"{place}: {cause}"))
        elif vehicle in self.routes:
            cause = f"vehicle {_show(name)} has a second route"
            self.faults.append(Violation("repeated", f"{place}: {cause}"))
        else:
            self.routes[vehicle] = route
            return
        self.surplus.append((name, route))

    def refuse_long_routes(self, source: str) -> None:
        """A search can't start from a route that no wedge can hold, though a check can drive it."""
        routes = [*self.routes.values(), *(route for _, route in self.surplus)]
        if (longest := max(map(len, routes), default=0)) > MAX_WEDGE_STOPS:
            cause = f"a route takes up to {MAX_WEDGE_STOPS:,} stops, and one has {longest:,}"
            raise InputError(f"{source}: {cause}", field="initial")

    def check(self) -> Report:
        """The plan check. Copies of the first vehicle drive the surplus routes."""
        problem, routes, size = self.problem, self.plan.routes, len(self.problem.fleet)
        if self.surplus:
            fleet = problem.fleet.take(np.pad(np.arange(size), (0, len(self.surplus))))
            ids = (*problem.fleet.ids, *(name for name, _ in self.surplus))
            problem = replace(problem, fleet=replace(fleet, ids=ids))
            routes |= {row: route for row, (_, route) in enumerate(self.surplus, size)}
        report = check_plan(problem, Plan(routes, tuple(self.unassigned)))
        return replace(report, violations=self.faults + report.violations)

    def states_cost(self, cost: float) -> bool:
        """Whether the file's cost is `cost`, to the digits that it shows."""
        slack = self.cost_precision + 1e-9 * abs(self.cost or 0)
        return self.cost is not None and abs(self.cost - cost) <= slack


def _show(name: Id) -> str:
    return quote(name) if isinstance(name, str) else str(name)
