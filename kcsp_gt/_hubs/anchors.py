"""Taking the heaviest vertices as anchors, until no other can be on a better path.

A vertex is a *candidate* while a path that beats the incumbent may pass it. Once all
the paths through an anchor have been searched, it is a candidate no more.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from .._kernels.arrays import NO_SCORE, Array
from .._kernels.hubs.branching import AnchorJob, new_branches, search_through
from .._kernels.hubs.dag import new_dag
from .._kernels.hubs.hops import new_hop_search
from .._kernels.hubs.sides import TwoSidedTask
from .._kernels.search.batch import OUT_OF_ROOM
from .._runtime.scratch import Scratch
from .._search.search import Search
from .._search.state import Incumbent
from .columns import two_sided
from .landmarks import Landmarks, bound_candidates, hop_limit

#: The first incumbent is the best path among this many of the heaviest vertices, or
#: if they hold no allowed path, among eight times as many, and so on.
_HEAVY_FEW = 512
#: Anchors go to the threads in batches, whose size doubles from the first to the last.
_FIRST_BATCH, _LARGEST_BATCH = 2, 64
#: In a large batch, one anchor may take one part in this many of the allowance left.
_SHARES = 8
#: Room for this many open branches is enough for a path of as many vertices.
_BRANCHES = 32


class AnchorBatch(NamedTuple):
    """Anchors that are searched side by side.

    They all start from the same floor, so that the threads' timing changes nothing.
    """

    candidates: Array  # heaviest first; the anchors lead
    floor: int
    most_work: int  # for each anchor


class Anchors:
    """Raises a search's incumbent, and lowers the bounds of its sources."""

    def __init__(self, search: Search, landmarks: Landmarks, *, directed: bool) -> None:
        self.search, self.state = search, search.state
        self.task = two_sided(search, directed=directed)
        self.shared = search.workers.share(self.task)
        self.candidates = np.argsort(-search.task.gains.first, kind="stable")
        self.all_landmarks = [landmarks]
        if self.task.max_hops < landmarks.offsets:
            self.all_landmarks.insert(
                0, hop_limit(len(self.candidates), self.task.max_hops)
            )

    @property
    def floor(self) -> int:
        """The score to beat. Until there is a path, equalling the least will do."""
        return self.state.best.score - (self.state.path is None)

    def search_all(self, allowance: int) -> None:
        """Search anchors until no candidate is left, or the allowance is spent."""
        self.search.run.progress.begin("branching", len(self.candidates))
        few = _HEAVY_FEW
        while self.state.path is None and few < len(self.candidates):
            most_work = allowance // _LARGEST_BATCH
            self._search_batch(self.candidates[:few], _FIRST_BATCH, most_work)
            few *= 8
        self._drop_beaten()

        count, finished = _FIRST_BATCH, True
        while len(self.candidates) and finished and allowance > 0:
            most_work = allowance // min(count, _SHARES)
            work = self._search_batch(self.candidates, count, most_work)
            # A search leaves out the earlier anchors, so it counts only if theirs do.
            done = np.logical_and.accumulate(work <= most_work)
            self.candidates, finished = self.candidates[done.sum() :], bool(done[-1])
            self._drop_beaten()
            allowance -= int(work.sum())
            count = min(2 * count, _LARGEST_BATCH)

    def _search_batch(self, candidates: Array, count: int, most_work: int) -> Array:
        """Search the heaviest candidates, and return the work that each took."""
        state, workers = self.state, self.search.workers
        batch = AnchorBatch(candidates, self.floor, most_work)
        work = np.zeros(min(count, len(candidates)), np.int64)

        def collect(rank: int, found: Incumbent, spent: int) -> None:
            if found.path is not None:
                state.offer(found)
            work[rank] = spent

        shared = self.shared, workers.share(batch)
        workers.run(
            search_anchor, [(*shared, rank) for rank in range(len(work))], collect
        )
        if state.path is not None:  # so that no later path of equal score replaces it
            state.best = state.best._replace(rank=-1)
        return work

    def _drop_beaten(self) -> None:
        """Apply the landmark bound to the candidates, and to the sources."""
        state, run = self.state, self.search.run
        columns = reversed(
            range(len(self.task.first))
        )  # the core's first, as it is tighter
        for column, landmarks in product(columns, self.all_landmarks):
            through, starting = bound_candidates(
                self.task, landmarks, self.candidates, column, run
            )
            self.candidates = self.candidates[through[self.candidates] > self.floor]
            np.minimum(state.bounds, np.minimum(through, starting), out=state.bounds)
        state.bounds[state.bounds <= self.floor] = NO_SCORE
        run.progress.done = len(state.bounds) - len(self.candidates)


def search_anchor(
    scratch: Scratch, task: TwoSidedTask, batch: AnchorBatch, rank: int
) -> tuple[int, Incumbent, int]:
    """Search one anchor of a batch; return its rank, its best path and its work."""
    size, columns = scratch.graph.size, len(task.first)
    usable = np.zeros(size, bool)
    usable[batch.candidates[rank:]] = True
    anchor = int(batch.candidates[rank])
    job = AnchorJob(anchor, usable, *batch[1:], scratch.stop, scratch.path)
    search, growth = scratch.arrays(new_hop_search), 1
    arcs = int(np.diff(scratch.route.start)[usable].sum())
    while True:
        dag = new_dag(size, columns, growth * (2 * arcs + size))
        branches = new_branches(columns, task.objective.words, growth * _BRANCHES)
        scratch.hold((dag, branches))
        score, count, work = search_through(task, job, dag, branches, search)
        if count != OUT_OF_ROOM:
            path = scratch.path[:count].copy() if count else None
            return rank, Incumbent(score, rank, path), work
        growth *= 2
