"""The numba kernels of the search for a line. They know arrays only."""
