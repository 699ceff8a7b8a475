"""Other solvers, run for comparison only. They are the optional extra `peers`."""

# Each has a module `with_<name>` here, and a package of this name to import.
PEERS = ("pyvrp", "vroom", "ortools")
