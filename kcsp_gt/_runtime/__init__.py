"""Running work: threads, the clock, memory, progress and Dask."""
