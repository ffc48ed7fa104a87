"""What is known so far about one question: the incumbent, and each source's bound."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._kernels.arrays import NO_SCORE, Array, Objective, Task
from .._kernels.search.batch import UNLIMITED


class Incumbent(NamedTuple):
    """The best path so far.

    Of equal scores, the one from the source of lowest rank wins. Ranks are fixed
    beforehand, so the winner does not depend on which thread finishes first.
    """

    score: int
    rank: int = UNLIMITED  # a path with no rank yields to any equal that has one
    path: Array | None = None

    def beats(self, other: "Incumbent") -> bool:
        return (self.score, -self.rank) > (other.score, -other.rank)

    def floor(self, ranks: Array) -> Array:
        """Return the scores that sources of these ranks have to exceed."""
        return self.score - (ranks.astype(np.int64) < self.rank).astype(np.int64)


class SearchState:
    """The incumbent and the bounds. They hold whenever the search is cut short."""

    def __init__(
        self, objective: Objective, at_least: int, on_improvement: Callable[[int], None]
    ) -> None:
        self._unit, self._on_improvement = objective.unit, on_improvement
        self.best = Incumbent((at_least - 1) * objective.unit + 1)
        #: The best path, in the whole graph's numbering even after narrow.
        self.path: Array | None = None
        self._kept: Array = np.arange(len(objective.toll))
        #: Per source: a bound on its paths, or NO_SCORE once it is dealt with.
        self.bounds: Array = np.full(len(objective.toll), objective.total)
        self.rank: Array = np.arange(len(objective.toll), dtype=np.int32)

    def begin(self, task: Task, sources: Array, max_hops: int) -> None:
        """Bound each source crudely, as if every hop had the greatest gain."""
        most = max_hops * int(task.gains.arc.max(initial=0))
        most = min(most + int(task.gains.first.max()), task.objective.total)
        self.bounds[:] = NO_SCORE
        self.bounds[sources] = most

    def offer(self, found: Incumbent) -> None:
        if found.beats(self.best):
            self.best, self.path = found, self._kept[found.path]
            self._on_improvement(-(-found.score // self._unit))

    def lower(self, sources: Array, found: Array) -> None:
        """Take note of more bounds, where they are better."""
        self.bounds[sources] = np.minimum(self.bounds[sources], found)

    def narrow(self, kept: Array) -> None:
        """Switch to the numbering of a subgraph that holds every survivor.

        Paths that are offered later are translated back, so that self.path is always
        in the numbering of the whole graph.
        """
        self.best = self.best._replace(path=None)
        self.bounds, self.rank, self._kept = self.bounds[kept], self.rank[kept], kept

    def most_demand(self) -> int:
        """Return the proven limit on the optimum."""
        return -(
            -max(self.best.score, int(self.bounds.max(initial=NO_SCORE))) // self._unit
        )

    def survivors(self, among: Array | None = None) -> Array:
        """Return the sources that may still beat the incumbent."""
        if among is None:
            among = np.arange(len(self.bounds))
        return among[self.bounds[among] > self.best.floor(self.rank[among])]

    def fix_ranks(self, sources: Array) -> None:
        """Rank the survivors in this order. The other vertices get -1."""
        self.rank[:] = -1
        self.rank[sources] = np.arange(len(sources))
