"""Other solvers, run for comparison. They need the extra `peers`."""
