"""Searching whole DAGs, each of which settles the paths of many sources.

Every path in the DAG of one source is a shortest path, wherever it begins. So a search
that may begin anywhere in it makes it an *umbrella* for all those paths. On a perfect
grid, the umbrellas of two corners leave no path to search.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._core.arrays import NO_SCORE, Adjacency, Array
from ..._core.traversal import distances_from
from ..._runtime.scratch import Scratch
from ..exact.batch import UNLIMITED
from ..exact.layers import new_traced_layers
from ..exact.passes import Passes
from ..exact.search import Search
from ..exact.state import Incumbent
from ..exact.windows import Pass
from .covers import count_meetings, open_ends

#: Each umbrella takes a distance for every vertex, and slows the check of each source.
_MOST_UMBRELLAS = 32
#: Sources go in batches, which grow to this while few of them need a search.
_LARGEST_BATCH = 256
#: A scout's passes go no wider than this.
_SCOUT_WINDOW = 4


def _adds_up_exactly(route: Adjacency) -> bool:
    """Tell whether the passes can find the arcs of a DAG from its distances alone."""
    return not route.tolerance and bool(route.length.all())


def meeting_share(route: Adjacency) -> float:
    """Return the share of vertices at which the shortest paths from some one meet."""
    size = len(route.start) - 1
    if not len(route.head) or not _adds_up_exactly(route):
        return 0.0
    ways_in = np.zeros(size, np.int32)
    middle = route.head[[len(route.head) // 2]]
    count_meetings(route, distances_from(route, middle), ways_in)
    return np.count_nonzero(ways_in > 1) / size


class DagSearch:
    """Searches the DAGs of one question's sources, from any start that it allows."""

    def __init__(self, search: Search, most_paths: int) -> None:
        self.search, self._most_paths = search, most_paths
        self._passes = Passes.of(
            search.route, search.task, directed=search.layout.directed
        )
        search.run.budget.hold(self._passes, "the steps", "use a smaller graph")
        ends = search.task.ends
        #: A pass does not know how long a path is, unless it begins at the source.
        self.begins_anywhere = ends.min_length == 0 and ends.max_length == math.inf
        self.umbrellas = np.empty((0, len(ends.rank)))
        self.look_again()

    def look_again(self) -> None:
        """Take note of the survivors and the floor, for the next batch of jobs."""
        state, rank = self.search.state, self.search.task.ends.rank
        self._floor, self._starts = state.floor, np.zeros(len(rank), bool)
        self._starts[state.survivors()] = True
        # Pruned: a path scores the same backwards, so both of its ends must survive.
        self._rank = (
            np.where(self._starts, rank, -1) if self.search.layout.symmetric else rank
        )

    def work(
        self, scratch: Scratch, source: int, widest: int
    ) -> tuple[int, Incumbent, bool, Array | None]:
        """Return the source, its best path, whether it is done, and any umbrella."""
        task, symmetric = self.search.task, self.search.layout.symmetric
        task = task._replace(ends=task.ends._replace(rank=self._rank.copy()))
        traced = _, layers = scratch.arrays(new_traced_layers)
        try:
            bound = open_ends(
                scratch.route, task, traced, source, self.umbrellas, symmetric
            )
            if bound <= self._floor:
                return source, Incumbent(NO_SCORE), True, None
            ends, distance, starts = task.ends, layers.distance, self._starts
            stops = (ends.rank >= 0) & (distance >= ends.min_length)
            if not self.begins_anywhere:
                starts = np.arange(len(starts)) == source
            ask = Pass(2, self._floor, starts, stops, scratch.stop)
            limits = widest, self._most_paths
            best, is_done = self._passes.search(scratch, task, layers, ask, *limits)
            return source, best, is_done, distance.copy()
        finally:
            layers.distance[layers.order[: layers.reached[0]]] = np.inf

    def scout(self, source: int) -> None:
        """Search briefly from a source, then from the far end of what that finds."""
        search, found = self.search, list[Incumbent]()

        def collect(_: int, best: Incumbent, *__: object) -> None:
            found.append(best)
            search.state.offer(best)

        for _ in range(2):
            self.look_again()
            search.pool.run(self.work, [(int(source), _SCOUT_WINDOW)], collect)
            if found[-1].path is None or not search.layout.symmetric:
                break
            source = found[-1].path[-1]


@dataclass
class ByLayers:
    """A stage that has the later ones extend paths by layers, and scout in that way."""

    name: str = "the scout by layers"

    def narrow(self, search: Search) -> Search:
        # A pass keeps no runners-up, and a hierarchy leaves too little for it to pay.
        if search.state.shortlist.count != 1 or search.method.warm:
            return search
        if not _adds_up_exactly(search.route):
            return search
        most_paths = 2**_SCOUT_WINDOW * len(search.state.bounds)
        return replace(search, by_layers=DagSearch(search, most_paths).scout)


@dataclass
class Umbrellas:
    """A stage that searches the survivors' DAGs, unless that takes too many paths."""

    most_paths: int = 2**24
    name: str = "the search by layers"

    def narrow(self, search: Search) -> Search:
        state, progress = search.state, search.run.progress
        if not search.by_layers:
            return search
        state.shortlist.settle_ties()
        dags, searches, size = DagSearch(search, self.most_paths), 0, 2
        progress.begin("searching", len(state.survivors()))
        while len(sources := search.in_order()):
            progress.done = progress.total - len(sources)
            found = self._search_batch(dags, sources[:size])
            if found is None:
                return search.ranked()
            # Jobs of one batch cannot use each other's umbrellas.
            searches += len(found)
            size = min(
                2 + searches // 4 if len(found) > 1 else 2 * size, _LARGEST_BATCH
            )
            if found and dags.begins_anywhere and len(dags.umbrellas) < _MOST_UMBRELLAS:
                table = np.vstack([dags.umbrellas, *found])
                dags.umbrellas = search.run.budget.hold(
                    table, "the umbrellas", "use a smaller graph"
                )
        return search

    def _search_batch(self, dags: DagSearch, sources: Array) -> list[Array] | None:
        """Return the distances of the DAGs that were searched, or None if one failed.

        All begin from the same floor, so that the threads' timing changes nothing.
        """
        state, results = dags.search.state, {}

        def collect(source: int, best: Incumbent, is_done: bool, dag: Array) -> None:
            results[source] = is_done, dag
            state.offer(best._replace(rank=source))
            if is_done:
                state.rule_out([source])

        dags.look_again()
        jobs = [(source, UNLIMITED) for source in sources.tolist()]
        dags.search.pool.run(dags.work, jobs, collect)
        state.shortlist.settle_ties()
        are_done, found = zip(*(results[source] for source, _ in jobs), strict=True)
        return [dag for dag in found if dag is not None] if all(are_done) else None
