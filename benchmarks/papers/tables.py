"""Markdown tables of our runs beside each paper's figures."""

import re
from collections.abc import Callable, Iterable, Sequence
from statistics import fmean

from benchmarks.papers import branch_and_price, decoupling, two_phase, two_stage, vns
from benchmarks.records import SAME_COST, Record

Runs = Sequence[Record]
_MATCHED = "Distance gap where the fleet matches"


def by_decoupling(runs: Runs) -> dict[str, list[Record]]:
    return _grouped(runs, lambda run: run.options[run.options.index("--decoupling") + 1])


def decoupling_table(runs: Runs) -> str:
    best = fmean(run.best_cost or 0 for run in runs)
    means = [(f"Paper: {name}", 90.0, fmean(row)) for name, row in decoupling.DISTANCES.items()]
    for name, group in by_decoupling(runs).items():
        title = f"Ours: `{name}`, {fmean(run.search_seconds for run in group):.0f} s"
        means.append((title, fmean(r.vehicles for r in group), fmean(r.cost for r in group)))
    return _table(
        ("Method", "Mean vehicles", "Mean distance", "Over best known"),
        ((name, f"{used:.1f}", f"{cost:,.1f}", _over(cost, best)) for name, used, cost in means),
    )


def two_phase_table(runs: Runs) -> str:
    large = [run for run in runs if "_10_" in run.instance]
    published = two_phase.VEHICLES_FOR_1000_CUSTOMERS
    paper = {name: _over(*row[1:]) for name, row in published.items()}
    _, ends, bests = zip(*published.values(), strict=True)
    groups = [(f"{c}, 1,000", group, paper[c]) for c, group in _grouped(large, _class).items()]
    groups.append(("All of 1,000", large, _over(sum(ends), sum(bests))))
    groups.append(("All", list(runs), f"{two_phase.FLEET_GAP_PERCENT}%"))
    table = _table(
        ("Instances", "Files", "Vehicles", "Best known", "Over it", "Paper", "Longest search"),
        (
            (name, len(g), *_fleets(g), _over(*_fleets(g)), gap, f"{_longest(g):.2f} s")
            for name, g, gap in groups
        ),
    )
    seconds = two_phase.SECONDS_FOR_1000_CUSTOMERS
    return f"{table}\n\nThe paper took {seconds} s for 1,000 customers."


def two_stage_table(runs: Runs) -> str:
    paper = {
        name: (count * two_stage.VEHICLES_OF_ONE_RUN[name][0], round(count * best))
        for name, (count, best) in two_stage.VEHICLES.items()
    }
    paper["All"] = sum(row[0] for row in paper.values()), sum(row[1] for row in paper.values())
    return _table(
        ("Class", "Paper, 30 min", "Paper's best", "Ours", "Best known", _MATCHED),
        (
            (name, f"{paper[name][0]:.1f}", paper[name][1], *_fleets(group), _mean_gap(group))
            for name, group in _classes(runs).items()
        ),
    )


def branch_and_price_table(runs: Runs) -> str:
    table = _table(
        ("Class", "Vehicles", "Best known", _MATCHED),
        ((name, *_fleets(group), _mean_gap(group)) for name, group in _classes(runs).items()),
    )
    return f"{table}\n\n{branch_and_price.NOTE}"


def vns_table(runs: Runs) -> str:
    rows = []
    for name, group in _classes(runs).items():
        files, optimal, gap = vns.OVERALL if name == "All" else vns.BY_CLASS[name]
        rest = [run for run in group if run.cost > (run.best_cost or 0) + SAME_COST]
        ours = f"{len(group) - len(rest)} of {len(group)}"
        rows.append((name, f"{optimal} of {files}", f"{gap:.2f}%", ours, _mean_gap(rest)))
    return _table(("Class", "Paper: optimal", "The rest", "Ours: optimal", "The rest"), rows)


def _class(run: Record) -> str:
    """R1 of R104 and of r1_10_4, and A of A-n32-k5."""
    return re.sub(r"(?<=[A-Z]\d).*|-.*", "", run.instance.partition("/")[2].upper())


def _classes(runs: Runs) -> dict[str, list[Record]]:
    return _grouped(runs, _class) | {"All": list(runs)}


def _grouped(runs: Runs, key: Callable[[Record], str]) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {}
    for run in sorted(runs, key=lambda run: run.instance):
        groups.setdefault(key(run), []).append(run)
    return groups


def _fleets(runs: Runs) -> tuple[int, int]:
    return sum(run.vehicles for run in runs), sum(run.best_vehicles or 0 for run in runs)


def _longest(runs: Runs) -> float:
    return max(run.search_seconds for run in runs)


def _over(value: float, best: float) -> str:
    return f"{100 * (value / best - 1):.2f}%" if best else ""


def _mean_gap(runs: Runs) -> str:
    gaps = [run.gap for run in runs if run.gap is not None]
    return f"{fmean(gaps):z.2f}%" if gaps else ""


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
