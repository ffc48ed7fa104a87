"""Deciding whether to branch on heavy vertices, and for how long."""

from .._kernels.arrays import Adjacency, Task
from .._search.layout import has_hubs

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
