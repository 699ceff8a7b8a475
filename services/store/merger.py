"""The merge rule. Every store commits through `judge`."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field

from services.store.protocol import Outcome
from shared.check import check_routes
from shared.messages import Subplan
from shared.model import Problem
from shared.objective import Score
from shared.plan import Route, Routes, stops_of


@dataclass(frozen=True)
class Verdict:
    """Whether to commit a subplan and, if so, what to write."""

    outcome: Outcome
    # The routes that differ from the stored ones. An empty one frees its vehicle.
    changed: Routes = field(default_factory=dict)
    # Stops that leave and that join the unassigned.
    placed: frozenset[int] = frozenset()
    dropped: frozenset[int] = frozenset()
    # Add it to the plan's score.
    change: Score = field(default_factory=Score)


def judge(
    problem: Problem,
    revision: int,
    held: Mapping[int, Route],
    unassigned: Set[int],
    subplan: Subplan,
    *,
    first: bool = False,
) -> Verdict:
    """Apply the merge rule, at a cost in proportion to the subplan.

    `held` has the routes that the subplan's vehicles drive now, and `unassigned` those of its
    given stops that are unassigned now. Either may hold more. Before the `first` plan every stop
    is unassigned, and that plan need not improve on this: there may be no stop to serve.
    """
    if subplan.revision != revision:
        return Verdict("old_revision")
    before = {vehicle: held.get(vehicle, ()) for vehicle in subplan.routes}
    had = sorted([*stops_of(before), *subplan.given])
    has = sorted([*stops_of(subplan.routes), *subplan.unassigned])
    if had != has or not all(stop in unassigned for stop in subplan.given):
        return Verdict("stale")

    new = check_routes(problem, subplan.routes, subplan.unassigned)
    if new.violations:
        return Verdict("invalid")
    old = check_routes(problem, before, subplan.given)
    if not first and not new.score.beats(old.score, problem.objective):
        return Verdict("no_better")
    return Verdict(
        "merged",
        changed={v: route for v, route in subplan.routes.items() if route != before[v]},
        placed=frozenset(subplan.given) - frozenset(subplan.unassigned),
        dropped=frozenset(subplan.unassigned) - frozenset(subplan.given),
        change=new.score - old.score,
    )
