"""The engine: the allowed shortest path with the highest score."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._bounds.gains import build_gains
from .._bounds.hierarchy import Hierarchy, contract, contraction_allowance
from .._bounds.rounds import Rounds
from .._bounds.screen import drop_idle_starts
from .._bounds.shortlist import Shortlist
from .._hubs.anchors import Anchors
from .._hubs.choice import branching_allowance, may_branch
from .._hubs.landmarks import MOST_OFFSETS, Landmarks, place_landmarks
from .._kernels.arrays import Adjacency, Array, Ends, Objective, Task
from .._kernels.hubs.hops import UNREACHED
from .._kernels.search.batch import UNLIMITED
from .._problem.problem import Problem
from .._runtime.run import OutOfTime, Run
from .._runtime.threads import ThreadPool, Workers
from .._search.exact import ENTRIES_RECALLED, Method
from .._search.layout import Layout, has_hubs
from .._search.search import Search
from .._search.state import SearchState
from .._search.subgraph import restrict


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
        self.pool, self.workers = self.workers_for(layout.route)
        self._may_branch = may_branch(layout.route, len(layout.sources))
        self._allowance = contraction_allowance(layout.route, len(layout.sources))
        if has_hubs(layout.route):  # its hierarchy would fill in
            self._allowance = 0
        self._hierarchy: Hierarchy | None = None  # built once, for all questions

    def workers_for(self, route: Adjacency) -> tuple[ThreadPool, Workers]:
        """Return threads for a graph, and those again or the caller's cluster."""
        pool = ThreadPool(route, self.run)
        if self.run.limits.client is None:
            return pool, pool
        from .._runtime.cluster import Cluster

        return pool, Cluster(route, self.run)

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
            method = method._replace(recall=ENTRIES_RECALLED)
        sources = self.layout.sources if sources is None else sources
        state, finished = SearchState(objective, at_least, on_improvement), False
        with suppress(OutOfTime):
            layout, task = self.layout, self._new_task(objective, min_length)
            state.begin(task, sources, layout.max_hops)
            runtime = self.pool, self.workers, self.run
            search = Search(
                layout.route, task, method, layout.symmetric, state, *runtime
            )
            if method.pruning == "dominance":
                search = self._rule_out_sources(search)
            search.finish()
            finished = True
        return Answer(state.path, state.most_demand(), finished)

    def _rule_out_sources(self, search: Search) -> Search:
        """Bound the sources; return a search for the survivors, maybe on a subgraph."""
        layout, start_anywhere = self.layout, False
        # These rules cut paths short, which a least length does not allow.
        if search.task.ends.min_length == 0:
            drop_idle_starts(search.route, search.task, search.state)
            try:
                if self._may_branch:
                    self._branch(search)
                else:
                    search = self._shrink(search)
            except MemoryError:  # the screen needs less
                self._allowance, self._hierarchy = 0, None
                self.run.resume()
                self.pool, self.workers = self.workers_for(layout.route)
                search.pool, search.workers = self.pool, self.workers
            whole = search.route is layout.route and not self._may_branch
            start_anywhere = whole and len(layout.sources) == layout.size
        Shortlist(search, layout).narrow_down(start_anywhere)
        return search

    @cached_property
    def _landmarks(self) -> Landmarks:
        return place_landmarks(self.layout.route, directed=self.problem.route.directed)

    def _branch(self, search: Search) -> None:
        """Search the paths through the heaviest vertices, for as long as that pays."""
        route, landmarks = search.route, self._landmarks
        allowance = branching_allowance(route, search.task, len(self.layout.sources))
        too_deep = self.layout.max_hops >= UNREACHED
        too_deep = too_deep and landmarks.most_hops(route) >= UNREACHED
        if landmarks.offsets <= MOST_OFFSETS and not too_deep:
            directed = self.problem.route.directed
            Anchors(search, landmarks, directed=directed).search_all(allowance)

    def _shrink(self, search: Search) -> Search:
        """Narrow the search to a subgraph by the hierarchy's bounds, if that pays."""
        if self._allowance:
            sources = self.layout.sources  # scout first, in case time runs out
            search.scout(sources[search.task.gains.first[sources].argmax()])
            self._hierarchy = self._hierarchy or contract(
                search.route,
                self.layout.max_length,
                self._allowance,
                self.pool,
                self.run,
            )
        if self._hierarchy is None:
            self._allowance = 0
            return search
        ends, kept = Rounds(self._hierarchy, search).shrink()
        if not len(kept):  # no path covers at_least
            return search
        task = search.task._replace(ends=self._ends_at(ends, 0.0))
        route, task = restrict(search.route, task, kept)
        pool, workers = self.workers_for(route)
        search.state.narrow(kept)
        # The survivors lie in a few clusters, and their DAGs soon run together.
        method = search.method._replace(warm=True)
        return replace(
            search, method=method, route=route, task=task, pool=pool, workers=workers
        )

    def _new_task(self, objective: Objective, min_length: float) -> Task:
        gains = build_gains(self.layout.route, objective, self.pool, self.run)
        return Task(objective, gains, self._ends_at(self.layout.targets, min_length))

    def _ends_at(self, targets: Array, min_length: float) -> Ends:
        rank = np.full(self.layout.size, -1, np.int32)
        rank[targets] = 0
        return Ends(rank, np.zeros_like(rank), min_length, self.layout.max_length)
