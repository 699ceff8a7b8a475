from benchmarks.convergence import plot_convergence
from benchmarks.papers import tables
from benchmarks.records import Record


def run(instance, vehicles, cost, objective="fleet", options=()):
    """A made-up run, whose best known result is 10 vehicles and a cost of 100."""
    return Record(
        instance=instance,
        options=list(options),
        objective=objective,
        vehicles=vehicles,
        cost=cost,
        best_vehicles=10,
        best_cost=100.0,
        search_seconds=2.0,
        history=[(0.1, 0, vehicles, 2 * cost, "construct"), (1.0, 0, vehicles, cost, "lns")],
    )


def test_distance_counts_only_where_the_fleet_matches():
    runs = [
        run("solomon/R101", 10, 102),
        run("solomon/R112", 11, 90),
        run("solomon/RC201", 10, 100),
    ]

    rows = tables.two_stage_table(runs).splitlines()

    assert rows[2] == "| R1 | 147.0 | 143 | 21 | 20 | 2.00% |"
    assert rows[-1].endswith("| 405 | 31 | 30 | 1.00% |")


def test_the_rest_are_the_runs_that_miss_the_optimum():
    runs = [run("cvrp/A-n9-k2", 10, 100, "cost"), run("cvrp/A-n8-k2", 10, 103, "cost")]

    assert "| A | 15 of 27 | 0.74% | 1 of 2 | 3.00% |" in tables.vns_table(runs)


def test_two_phase_sets_the_largest_instances_apart():
    runs = [run("homberger/rc1_10_4", 11, 1), run("homberger/rc1_2_4", 10, 1)]

    rows = tables.two_phase_table(runs).splitlines()

    assert rows[2].startswith("| RC1, 1,000 | 1 | 11 | 10 | 10.00% | 1.22% |")
    assert rows[-3].startswith("| All | 2 | 21 | 20 | 5.00% |")


def test_each_decoupling_gets_a_row_and_a_line(tmp_path):
    runs = [run("homberger/a", 10, 110, options=["--decoupling", d]) for d in ("rasd", "none")]

    plot_convergence(tables.by_decoupling(runs), "made up", tmp_path / "plot.png")

    assert "| Ours: `none`, 2 s | 10.0 | 110.0 | 10.00% |" in tables.decoupling_table(runs)
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
