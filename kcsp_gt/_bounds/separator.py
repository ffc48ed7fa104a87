"""A separator: a few vertices whose bounds give a bound for all the others.

It cuts the graph into small cells. The rest of a shortest path is a shortest
path too, so a source has only to search its cell, and add the bound of the vertex by
which each path leaves. That holds for any choice of separator, provided that a path may
start and end at each of them.
"""

import math

import numpy as np

from .._kernels.arrays import Adjacency, Array, Task, tails_of
from .._kernels.graph.adjacency import grow_cells

#: Cells are searched one source at a time, which is so many times slower than in lanes.
_LANE_SPEEDUP = 10


def choose_separator(route: Adjacency, sources: int) -> Array:
    """List its vertices, cell by cell; none if screening the sources is faster."""
    size = len(route.start) - 1
    seeds = np.arange(0, size, math.isqrt(size))  # far apart, thanks to the numbering
    queue, cell = np.full((2, size), -1)
    queue[: len(seeds)] = cell[seeds] = seeds
    grow_cells(route, queue, len(seeds), cell)

    tails, separates = tails_of(route), cell < 0
    separates[tails[cell[tails] > cell[route.head]]] = True
    separates[route.head[cell[route.head] > cell[tails]]] = True
    separator = np.flatnonzero(separates & _pays(cell, separates, sources))
    return separator[np.argsort(cell[separator], kind="stable")]


def _pays(cell: Array, separates: Array, sources: int) -> bool:
    """Tell whether a separator would at least halve the cost of the screen."""
    in_cells = np.square(np.bincount(cell[~separates])).sum() / len(cell)
    return bool(separates.sum() + _LANE_SPEEDUP * in_cells < sources / 2)


def within_cells(
    route: Adjacency, task: Task, separator: Array, bounds: Array
) -> tuple[Adjacency, Task]:
    """Return a graph in which paths end at the separator, and gain its bounds."""
    gains, beyond = task.gains, np.zeros_like(bounds)
    beyond[separator] = bounds[separator] - gains.first[separator]
    degree = np.diff(route.start)
    degree[separator] = 0
    kept = degree[tails_of(route)] > 0
    head = route.head[kept]
    cells = route._replace(
        start=np.append(0, degree.cumsum()).astype(np.uint32),
        head=head,
        length=route.length[kept],
    )
    gains = gains._replace(arc=gains.arc[kept] + beyond[head])
    return cells, task._replace(gains=gains)
