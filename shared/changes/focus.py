"""Where a change has touched a plan."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Focus:
    """What a revision's first wedges go around, in that revision's rows."""

    # Those that wait for a vehicle come first, and then the neighbours of cancelled ones.
    stops: tuple[int, ...] = ()
    # The vehicles that the change added.
    vehicles: tuple[int, ...] = ()
