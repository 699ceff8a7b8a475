"""Wedge in, subplan out: the numba kernels and the methods built on them."""
