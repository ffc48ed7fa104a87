"""Numba kernels. They know arrays only: no graph-tool, no options, no printing."""
