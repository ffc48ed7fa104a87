"""Walls: a few vertices whose bounds give a bound for all the others.

The walls cut the graph into small rooms. The rest of a shortest path is a shortest
path too, so a source has only to search its room, and add the bound of the wall by
which each path leaves. That holds for any choice of walls, provided that a path may
start and end at each of them.
"""

import math

import numpy as np

from .._kernels.adjacency import grow_rooms
from .._kernels.arrays import Adjacency, Array, Task, tails_of


def choose_walls(route: Adjacency, sources: int) -> Array:
    """List walls, room by room; none unless they beat screening so many sources."""
    size = len(route.start) - 1
    seeds = np.arange(0, size, math.isqrt(size))  # far apart, thanks to the numbering
    queue, room = np.full((2, size), -1)
    queue[: len(seeds)] = room[seeds] = seeds
    grow_rooms(route, queue, len(seeds), room)

    tails, is_wall = tails_of(route), room < 0
    is_wall[tails[room[tails] > room[route.head]]] = True
    is_wall[route.head[room[route.head] > room[tails]]] = True
    walls = np.flatnonzero(is_wall & _pays(room, is_wall, sources))
    return walls[np.argsort(room[walls], kind="stable")]


def _pays(room: Array, is_wall: Array, sources: int) -> bool:
    """Compare costs in sweeps of the graph. Lanes are ten times as fast as rooms."""
    in_rooms = np.square(np.bincount(room[~is_wall])).sum() / len(room)
    return bool(is_wall.sum() + 10 * in_rooms < sources / 2)


def within_rooms(
    route: Adjacency, task: Task, walls: Array, bounds: Array
) -> tuple[Adjacency, Task]:
    """Return a graph in which paths end at the walls, and gain their bounds there."""
    gains, beyond = task.gains, np.zeros_like(bounds)
    beyond[walls] = bounds[walls] - gains.first[walls]
    degree = np.diff(route.start)
    degree[walls] = 0
    kept = degree[tails_of(route)] > 0
    head = route.head[kept]
    rooms = route._replace(
        start=np.append(0, degree.cumsum()).astype(np.uint32),
        head=head,
        length=route.length[kept],
    )
    gains = gains._replace(arc=gains.arc[kept] + beyond[head])
    return rooms, task._replace(gains=gains)
