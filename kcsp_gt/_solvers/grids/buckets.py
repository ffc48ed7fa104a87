"""Dijkstra's algorithm for small whole costs, with a bucket for each total (Dial)."""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Adjacency, Array, arcs
from ..._core.jit import helper, kernel, signed


class Buckets(NamedTuple):
    """Linked lists of vertices. One whose key falls is listed again. All int32."""

    latest: Array  # per key: its latest entry, or -1
    vertex: Array  # per entry
    earlier: Array  # per entry: the one before it in its bucket, or -1


def new_buckets(graph: Adjacency) -> Buckets:
    """Allocate lists for all the entries that a search can make."""
    size = len(graph.start) - 1
    vertex, earlier = np.empty((2, size + len(graph.head)), np.int32)
    return Buckets(np.empty(4 * size + 2**16, np.int32), vertex, earlier)


@helper
def _file(buckets: Buckets, entry: int, v: int, key: int) -> None:
    buckets.vertex[entry], buckets.earlier[entry] = v, buckets.latest[key]
    buckets.latest[key] = entry


@kernel
def lower_keys(
    graph: Adjacency, cost: Array, keys: Array, limit: int, buckets: Buckets
) -> None:
    """Lower each key to the least, over all vertices, of their key plus the way here.

    The keys must be at most the limit, which must not exceed the count of buckets.
    """
    count = 0
    for key in range(limit):
        buckets.latest[key] = -1
    for v in range(len(keys)):
        if keys[v] < limit:
            _file(buckets, count, v, signed(keys[v]))
            count += 1
    for key in range(limit):
        while buckets.latest[key] >= 0:
            entry = buckets.latest[key]
            u, buckets.latest[key] = buckets.vertex[entry], buckets.earlier[entry]
            if keys[u] != key:
                continue
            for arc in arcs(graph, u):
                v, new = signed(graph.head[arc]), key + cost[arc]
                if new < keys[v]:
                    keys[v] = new
                    _file(buckets, count, v, new)
                    count += 1
