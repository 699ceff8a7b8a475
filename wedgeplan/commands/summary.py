"""What `solve` says when it is done."""

from shared.formats.sol import format_cost
from wedgeplan.plans import Result
from wedgeplan.wording import count, printable, show_score

_MOST_LISTED = 20


def summarise(result: Result) -> list[str]:
    """The plan, how the search went, what each source gained, and the stops left out."""
    served = sum(len(route.stops) for route in result.routes)
    lines = [
        f"Plan       {show_score(len(result.unassigned), result.vehicles, result.cost)}",
        f"Served     {served:,} of {count(served + len(result.unassigned), 'stop')}",
        f"Objective  {result.objective}",
        f"Rounding   {result.rounding}",
        f"Search     {result.seconds:.1f} s, {count(result.iterations, 'iteration')}; "
        f"{result.status}: {result.reason}",
    ]
    if result.history:
        first = result.history[0]
        figures = show_score(first.unassigned, first.vehicles, first.cost)
        lines.append(f"Began at   {figures} ({first.source})")
    return [printable(line) for line in (*lines, *_gains(result), *_left_out(result))]


def _gains(result: Result) -> list[str]:
    if not (gains := result.contributions):
        return []
    width = max(len("Source"), *(len(gain.source) for gain in gains))
    serves = any(gain.stops_served for gain in gains)

    def row(source: str, commits: object, vehicles: object, cost: str, stops: object) -> str:
        line = f"{source:<{width}}  {commits!s:>8}  {vehicles!s:>14}  {cost:>12}"
        return f"{line}  {stops!s:>12}" if serves else line

    return [
        "",
        row("Source", "Commits", "Vehicles saved", "Cost saved", "Stops served"),
        *(
            row(g.source, g.commits, g.vehicles_saved, _signed(g.cost_saved), g.stops_served)
            for g in gains
        ),
    ]


def _signed(cost: float) -> str:
    return ("-" if cost < -1e-9 else "") + format_cost(abs(cost))


def _left_out(result: Result) -> list[str]:
    if not result.unassigned:
        return []
    listed = result.unassigned[:_MOST_LISTED]
    lines = ["", "Unassigned", *(f"  stop {s.id}: {s.reason}. {s.message}" for s in listed)]
    if more := len(result.unassigned) - len(listed):
        lines.append(f"  and {more:,} more: a .json plan has the reason for each")
    return lines
