"""The numba kernels. None allocates, and all release the GIL."""
