"""The engine: the allowed shortest path with the highest score."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .._bounds.gains import build_gains
from .._bounds.screen import worthwhile_sources
from .._bounds.shortlist import Shortlist
from .._kernels.arrays import NO_SCORE, Array, Ends, Objective, Task
from .._kernels.goal import UNLIMITED
from .._problem.problem import Problem
from .._runtime.run import OutOfTime, Run
from .._runtime.scratch import batch_size
from .._runtime.threads import Job, ThreadPool, Workers, slices
from .._search.exact import Method, search_sources
from .._search.layout import Layout
from .._search.state import Incumbent, SearchState

#: Where the suffix lemma does not limit how many entries a vertex collects, only
#: its newest are read. Reading them all would make a hard search quadratic as well.
_ENTRIES_RECALLED = 256


class Answer(NamedTuple):
    """What a search found, in the layout's numbering."""

    path: Array | None  # None if no path reached the floor, or none in time
    bound: int  # no allowed path covers more demand
    finished: bool


class Engine:
    """Answers any number of questions about one problem's graph."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.layout = layout = Layout(problem)
        run.budget.hold(layout.route, "the graph", "use a smaller graph")
        self.pool = ThreadPool(layout.route, run)
        self.workers: Workers = self.pool
        if run.limits.client is not None:
            from .._runtime.cluster import Cluster

            self.workers = Cluster(layout.route, run)

    def maximise(
        self,
        objective: Objective,
        *,
        suffix: int = UNLIMITED,
        at_least: int = 0,
        sources: Array | None = None,
        min_length: float = 0.0,
        on_improvement: Callable[[int], None] = lambda demand: None,
    ) -> Answer:
        """Find the best path among those that cover at least so much demand.

        suffix is the number of last vertices that pruning="suffix" compares.
        sources may narrow the layout's own to those that can meet min_length.
        """
        method = Method(self.problem.pruning, UNLIMITED)
        if method.pruning == "suffix":
            method = method._replace(recall=suffix)
        elif method.pruning == "dominance" and not self.problem.suffix_lemma_holds:
            method = method._replace(recall=_ENTRIES_RECALLED)
        sources = self.layout.sources if sources is None else sources
        state, finished = SearchState(objective, at_least, on_improvement), False
        with suppress(OutOfTime):
            task = self._new_task(objective, min_length)
            screened = method.pruning == "dominance"
            if screened and min_length == 0:
                sources = worthwhile_sources(self.layout.route, task, sources)
            state.begin(task, sources, self.layout.max_hops)
            if screened and len(sources) > 1:
                runtime = self.pool, self.workers, self.run
                shortlist = Shortlist(self.layout, task, method, state, *runtime)
                task = shortlist.draw_up(sources)
            self._search(task, method, state)
            finished = True
        return Answer(state.best.path, state.most_demand(), finished)

    def _new_task(self, objective: Objective, min_length: float) -> Task:
        gains = build_gains(self.layout.route, objective, self.pool, self.run)
        rank = np.full(self.layout.size, -1, np.int32)
        rank[self.layout.targets] = 0
        ends = Ends(rank, np.zeros_like(rank), min_length, self.problem.max_length)
        return Task(objective, gains, ends)

    def _search(self, task: Task, method: Method, state: SearchState) -> None:
        """Search the survivors exactly, best bound first."""
        sources, progress = state.best_first(), self.run.progress
        shared = self.workers.share(task)
        size = self.workers.job_scale * batch_size(self.layout.size)

        def jobs() -> Iterator[Job]:
            for part in slices(sources, size):
                alive = state.survivors(part)
                progress.done += len(part) - len(alive)
                if len(alive):
                    rows = [alive, state.rank[alive], state.bounds[alive]]
                    yield shared, method, state.best, np.column_stack(rows)

        def collect(best: Incumbent, finished: list[int]) -> None:
            state.offer(best)
            state.bounds[finished] = NO_SCORE
            progress.done += len(finished)

        progress.begin("searching", len(sources))
        self.workers.run(search_sources, jobs(), collect)
