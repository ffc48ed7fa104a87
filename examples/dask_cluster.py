"""Spread one search over worker processes, with Dask.

For several machines, start ``dask scheduler`` on one and ``dask worker ADDRESS`` on
the others, each with kcsp_gt installed, and connect with ``Client(ADDRESS)``.
"""

from distributed import Client, LocalCluster

import kcsp_gt as kcsp

if __name__ == "__main__":  # the workers import this file too
    g = kcsp.generators.town(10_000)
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        result = kcsp.central_shortest_path(g, k=3, client=client)
    print(result)

    alone = kcsp.central_shortest_path(g, k=3, threads=1)
    print("the same path as on one thread:", list(result.path) == list(alone.path))
