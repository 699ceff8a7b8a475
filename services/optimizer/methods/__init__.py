"""The methods that a task may name. Each takes a wedge and its budget."""

from collections.abc import Callable

from services.optimizer.budget import Budget
from services.optimizer.methods.construct import construct
from services.optimizer.methods.fleet import minimise_fleet
from services.optimizer.methods.lns import lns
from shared.messages import Draft, Wedge
from shared.plan import Routes

# A method returns the best routes that it saw, and where it stopped if it can go on from there.
METHODS: dict[str, Callable[[Wedge, Budget], tuple[Routes, Draft | None]]] = {
    "construct": construct,
    "fleet": minimise_fleet,
    "lns": lns,
}
