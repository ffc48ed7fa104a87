"""The engine: the allowed shortest path with the highest score."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .._kernels.arrays import NO_SCORE, Array, Ends, Objective, Task
from .._kernels.goal import UNLIMITED
from .._problem.problem import Problem
from .exact import Method, search_sources
from .gains import build_gains
from .layout import Layout
from .run import OutOfTime, Run
from .screen import worthwhile_sources
from .shortlist import Shortlist
from .standings import Incumbent, Standings
from .team import Job, Team, Workers, slices
from .workshop import batch_size

#: Where the suffix lemma does not limit how many lessons a vertex collects, only
#: its newest are read. Reading them all would make a hard search quadratic as well.
_LESSONS_RECALLED = 256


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
        self.team = Team(layout.route, run)
        self.workers: Workers = self.team
        if run.limits.client is not None:
            from .cluster import Cluster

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
            method = method._replace(recall=_LESSONS_RECALLED)
        sources = self.layout.sources if sources is None else sources
        standings, finished = Standings(objective, at_least, on_improvement), False
        with suppress(OutOfTime):
            task = self._new_task(objective, min_length)
            screened = method.pruning == "dominance"
            if screened and min_length == 0:
                sources = worthwhile_sources(self.layout.route, task, sources)
            standings.begin(task, sources, self.layout.max_hops)
            if screened and len(sources) > 1:
                crew = self.team, self.workers, self.run
                shortlist = Shortlist(self.layout, task, method, standings, *crew)
                task = shortlist.draw_up(sources)
            self._search(task, method, standings)
            finished = True
        return Answer(standings.best.path, standings.most_demand(), finished)

    def _new_task(self, objective: Objective, min_length: float) -> Task:
        gains = build_gains(self.layout.route, objective, self.team, self.run)
        rank = np.full(self.layout.size, -1, np.int32)
        rank[self.layout.targets] = 0
        ends = Ends(rank, np.zeros_like(rank), min_length, self.problem.max_length)
        return Task(objective, gains, ends)

    def _search(self, task: Task, method: Method, standings: Standings) -> None:
        """Search the survivors exactly, best bound first."""
        sources, progress = standings.best_first(), self.run.progress
        shared = self.workers.share(task)
        size = self.workers.job_scale * batch_size(self.layout.size)

        def jobs() -> Iterator[Job]:
            for part in slices(sources, size):
                alive = standings.survivors(part)
                progress.done += len(part) - len(alive)
                if len(alive):
                    rows = [alive, standings.rank[alive], standings.bounds[alive]]
                    yield shared, method, standings.best, np.column_stack(rows)

        def collect(best: Incumbent, finished: list[int]) -> None:
            standings.offer(best)
            standings.bounds[finished] = NO_SCORE
            progress.done += len(finished)

        progress.begin("searching", len(sources))
        self.workers.run(search_sources, jobs(), collect)
