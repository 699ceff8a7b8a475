"""Wedgeplan: a route planner for large fleets.

Each name is imported when first used. So `Client` loads neither the solver nor its packages
`services` and `shared`, whose names a dispatch system may use for its own.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shared.check import Violation as Violation
    from shared.errors import InputError as InputError
    from shared.errors import RoutingError as RoutingError
    from wedgeplan.checking import Report as Report
    from wedgeplan.checking import check as check
    from wedgeplan.client import Client as Client
    from wedgeplan.client import ClientError as ClientError
    from wedgeplan.errors import SolveError as SolveError
    from wedgeplan.history import Commit as Commit
    from wedgeplan.history import Contribution as Contribution
    from wedgeplan.plans import Improvement as Improvement
    from wedgeplan.plans import Plan as Plan
    from wedgeplan.plans import Result as Result
    from wedgeplan.plans import Route as Route
    from wedgeplan.plans import Step as Step
    from wedgeplan.plans import Unassigned as Unassigned
    from wedgeplan.problems import Break as Break
    from wedgeplan.problems import Matrices as Matrices
    from wedgeplan.problems import Problem as Problem
    from wedgeplan.problems import Shipment as Shipment
    from wedgeplan.problems import Stop as Stop
    from wedgeplan.problems import Vehicle as Vehicle
    from wedgeplan.solving import solve as solve

    __version__: str

_NAMES = {
    "shared.check": ("Violation",),
    "shared.errors": ("InputError", "RoutingError"),
    "wedgeplan.checking": ("Report", "check"),
    "wedgeplan.client": ("Client", "ClientError"),
    "wedgeplan.errors": ("SolveError",),
    "wedgeplan.history": ("Commit", "Contribution"),
    "wedgeplan.plans": ("Improvement", "Plan", "Result", "Route", "Step", "Unassigned"),
    "wedgeplan.problems": ("Break", "Matrices", "Problem", "Shipment", "Stop", "Vehicle"),
    "wedgeplan.solving": ("solve",),
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names}

# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("wedgeplan")
        if name not in _HOMES:
            raise AttributeError(f"module 'wedgeplan' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
