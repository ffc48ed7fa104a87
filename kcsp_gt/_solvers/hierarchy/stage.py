"""Narrowing a search to a subgraph, by the bounds that a hierarchy gives."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..exact.search import Search, Stage
from .build import Contraction, contract
from .rounds import Rounds, weigh


@dataclass(eq=False)
class Shrinking:
    """A stage that builds a hierarchy once, if that pays, for all its questions."""

    allowance: float  # the turns that contraction may look at
    #: What runs beside the first scout, so that both serve a search that is cut short.
    early_bound: Stage | None = None
    first_top: int = 128  # the first round sweeps from so many vertices at the top
    depth: int = 8  # a round's sweeps go this many times as far down as its sources
    name: str = "the hierarchy"
    _contraction: Contraction | None = None
    _lengths: Any = None  # those of the graph that was contracted

    def narrow(self, search: Search) -> Search:
        # The bounds take the rest of a path for a path, which a least length forbids.
        if not self.allowance or search.task.ends.min_length > 0:
            return search
        if not len(search.state.survivors()):
            return search
        sources, first = search.layout.sources, search.task.gains.first
        with search.scouting(sources[first[sources].argmax()]):
            if self.early_bound:
                self.early_bound.narrow(search)
            contraction = self._contract(search)
            if contraction is None:
                return search
            with search.pool.meanwhile(lambda _: contraction.arranged()):
                gain = weigh(contraction.shortcuts, search.task, search.run)
        rounds = Rounds(contraction.arranged(), gain, search)
        ends, kept = rounds.shrink(self.first_top, self.depth)
        if not len(kept):  # no path reaches the floor
            return search
        # The survivors lie in a few clusters, and their DAGs soon run together.
        warm = search.method._replace(warm=True)
        return replace(search.within(kept, ends), method=warm)

    def _contract(self, search: Search) -> Contraction | None:
        """Return the graph contracted, or None for good if that takes too long."""
        route, runtime = search.route, (search.pool, search.run)
        # The lengths change if an earlier stage has been dropped for lack of memory.
        if self._contraction is None or not np.array_equal(route.length, self._lengths):
            longest = search.task.ends.max_length
            self._contraction = contract(route, longest, self.allowance, *runtime)
            self._lengths = route.length
        if self._contraction is None:
            self.allowance = 0
        return self._contraction
