"""Deciding whether to branch on heavy vertices, and for how long."""

import numpy as np

from .._kernels.arrays import Adjacency, Task

#: A graph has hubs if the end of a random arc has this many times the mean degree.
#: Street networks and lattices stay below 1.2, and social networks are above 2.
_SKEW = 1.5

#: Branching takes some milliseconds to set up, in which the screen follows this many
#: arcs for one source or another.
_SETUP = 2**25

#: Branching costs as much as this many searches of the graph, even where it goes well.
_FEWEST_SEARCHES = 200

#: The screen follows an arc for this many sources while branching reads one.
_SCREEN_SPEEDUP = 4

#: The larger the balls, the more sources survive the screen. Searching them costs up to
#: this many screens.
_EXACT_SEARCHES = 16


def has_hubs(graph: Adjacency) -> bool:
    """Tell whether a graph is in hops, and a few of its vertices have many arcs."""
    if graph.weighted or not len(graph.head):
        return False
    size = len(graph.start) - 1
    degree = np.diff(graph.start) + np.bincount(graph.head, minlength=size)
    degree = degree[degree > 0].astype(float)
    return bool(np.mean(degree**2) > _SKEW * np.mean(degree) ** 2)


def may_branch(route: Adjacency, sources: int) -> bool:
    """Tell whether branching has a chance to beat screening the sources."""
    is_long = sources >= _FEWEST_SEARCHES and sources * len(route.head) >= _SETUP
    return is_long and has_hubs(route)


def heaviest_share(task: Task) -> float:
    """Return the share of all the demand that the best single vertex covers."""
    return int(task.gains.first.max()) / max(task.objective.total, 1)


def branching_allowance(route: Adjacency, task: Task, sources: int) -> int:
    """Return the work that branching may do: about what doing without would cost."""
    screen = sources * len(route.head) / _SCREEN_SPEEDUP
    return int(screen * (1 + _EXACT_SEARCHES * max(heaviest_share(task), 0)))
