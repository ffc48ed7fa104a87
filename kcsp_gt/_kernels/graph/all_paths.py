"""Counting shortest paths, and finding the longest."""

import numpy as np

from ..arrays import Adjacency, Array, arcs
from ..jit import kernel, signed
from .traversal import Traversal, traverse

#: Counts are exact at any size: they are rows of digits of this many bits.
DIGIT_BITS = 32


@kernel
def farthest_end(
    graph: Adjacency, traversal: Traversal, source: int, is_end: Array, limit: float
) -> float:
    """Return the distance to the farthest end within the limit, or -1."""
    traversal.order[0], farthest = source, -1.0
    for v in traversal.order[: traverse(graph, traversal, signed(1), limit)]:
        if is_end[v]:
            farthest = traversal.distance[v]
        traversal.distance[v] = np.inf
    return farthest


@kernel
def count_paths(
    graph: Adjacency, traversal: Traversal, source: int, paths: Array, total: Array
) -> tuple[int, int]:
    """Count the shortest paths from a source, into the digits of total.

    paths has a row of digits per vertex. Returns the number of vertices reached,
    or 0 if the rows were too short, and the hops to the farthest.
    """
    traversal.order[0] = source
    reached = traversal.order[: traverse(graph, traversal, signed(1), np.inf)]
    digits, overflow = range(len(total)), 0
    for digit in digits:
        total[digit] = 0
        for v in reached:
            paths[v, digit] = 0
    paths[source, 0] = 1
    for u in reached:
        carry = 0
        for digit in digits:
            carry += paths[u, digit]
            paths[u, digit] = carry & (2**DIGIT_BITS - 1)
            total[digit] += paths[u, digit]
            carry >>= DIGIT_BITS
        overflow |= carry
        for arc in arcs(graph, u):
            v = graph.head[arc]
            if traversal.distance[v] > traversal.distance[u]:
                for digit in digits:
                    paths[v, digit] += paths[u, digit]
    hops = int(traversal.distance[reached[-1]])
    for v in reached:
        traversal.distance[v] = np.inf
    return (0 if overflow else len(reached)), hops
