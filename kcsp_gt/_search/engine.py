"""The engine: the allowed shortest path with the highest score."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .._kernels.arrays import NO_SCORE, Array, Ends, Objective, Task
from .._kernels.goal import UNLIMITED
from .._kernels.intrinsics import LANES
from .._problem.problem import Problem
from .exact import Incumbent, Method, extend, find_distances, search_sources
from .layout import Layout
from .objective import build_gains
from .run import OutOfTime, Run
from .screen import Screen, new_screen, screen_sources, worthwhile_sources
from .team import Job, Team, Workers, slices
from .workshop import Workshop, batch_size

#: Where the suffix lemma does not limit how many lessons a vertex collects, only
#: its newest are read. Reading them all would make a hard search quadratic as well.
_LESSONS_RECALLED = 256


class Answer(NamedTuple):
    """What a search found, in the layout's numbering and the objective's scores."""

    path: Array | None  # None if no path reached the floor, or none in time
    bound: int  # no allowed path scores more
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
        search = _Search(self, objective, method, at_least, on_improvement)
        finished = False
        with suppress(OutOfTime):
            search.go(self.layout.sources if sources is None else sources, min_length)
            finished = True
        bound = max(search.best.score, int(search.bounds.max()))
        return Answer(search.best.path, -(-bound // objective.unit), finished)


class _Search:
    """One question, from the screen to the last surviving source."""

    def __init__(
        self,
        engine: Engine,
        objective: Objective,
        method: Method,
        at_least: int,
        on_improvement: Callable[[int], None],
    ) -> None:
        self.engine, self.layout, self.workers = engine, engine.layout, engine.workers
        self.objective, self.method = objective, method
        self.progress, self.on_improvement = engine.run.progress, on_improvement
        self.best = Incumbent((at_least - 1) * objective.unit + 1)
        #: Per source: a bound on its paths, or NO_SCORE once it is dealt with.
        self.bounds = np.full(self.layout.size, objective.total)
        self.rank = np.arange(self.layout.size, dtype=np.int32)

    def go(self, sources: Array, min_length: float) -> None:
        task = self._new_task(min_length)
        screened = self.method.pruning == "dominance"
        if screened and min_length == 0:
            sources = worthwhile_sources(self.layout.route, task, sources)
        self._bound_roughly(task, sources)
        if screened and len(sources) > 1:
            screen = new_screen(self.layout.route, task, self.layout.horizon)
            self._screen_and_scout(screen, sources)
            task = self._rank(task, sources)
            if self.layout.symmetric and screen.costs is not None:
                self._screen(screen._replace(task=task), self._survivors(sources))
        self._search(task, self._survivors(sources))

    def _new_task(self, min_length: float) -> Task:
        layout, engine = self.layout, self.engine
        gains = build_gains(layout.route, self.objective, engine.team, engine.run)
        rank = np.full(layout.size, -1, np.int32)
        rank[layout.targets] = 0
        ends = Ends(rank, np.zeros_like(rank), min_length, engine.problem.max_length)
        return Task(self.objective, gains, ends)

    def _bound_roughly(self, task: Task, sources: Array) -> None:
        """Give each source the bound that needs no sweep: the top gain at each hop."""
        most = self.layout.max_hops * int(task.gains.arc.max(initial=0))
        most = min(most + int(task.gains.first.max()), self.objective.total)
        self.bounds[:] = NO_SCORE
        self.bounds[sources] = most

    def _screen_and_scout(self, screen: Screen, sources: Array) -> None:
        """Screen every source, and find a good incumbent from the best bounds.

        A long screen goes in growing random samples, scouting after each, so that
        a good path is at hand whenever time runs out.
        """
        batch_of = np.arange(len(sources)) // LANES
        turn = np.random.default_rng(0).permutation(batch_of[-1] + 1)[batch_of]
        is_long = len(sources) * self.layout.size > (
            2**24 if screen.costs is None else 2**28
        )
        start, end = 0, 1 if is_long else len(sources)
        if is_long:
            self._scout(screen.task, sources[len(sources) // 2])
        while start <= batch_of[-1]:
            sample = sources[(start <= turn) & (turn < end)]
            self._screen(screen, sample, done=start * LANES, total=len(sources))
            self._scout(screen.task, sample[np.argmax(self.bounds[sample])])
            start, end = end, 4 * end

    def _screen(
        self, screen: Screen, sources: Array, done: int = 0, total: int = 0
    ) -> None:
        def collect(screened: Array, bounds: Array) -> None:
            self.bounds[screened] = np.minimum(self.bounds[screened], bounds)
            self.progress.done += len(screened)

        self.progress.begin("screening", total or len(sources))
        self.progress.done = done
        shared = self.workers.share(screen)
        size = self.workers.job_scale * LANES * (1 + 2**16 // self.layout.size)
        jobs = ((shared, part) for part in slices(sources, size))
        self.workers.run(screen_sources, jobs, collect)

    def _scout(self, task: Task, source: int) -> None:
        """Search briefly from a source, then from the far end of what that finds."""
        brief = self.method._replace(steps=self.layout.max_hops + 1000)

        def work(shop: Workshop, source: int) -> tuple[()]:
            floor = -self.objective.unit
            for _ in range(3):
                if shop.stop[0]:
                    break
                find_distances(shop, np.array([source]))
                _, floor, path = extend(shop, task, brief, 0, np.array([floor]))
                if not len(path):
                    break
                self._offer(Incumbent(floor, UNLIMITED, path))
                if not self.layout.symmetric:
                    break
                source = int(path[-1])
            return ()

        self.engine.team.run(work, [(int(source),)], lambda: None)

    def _rank(self, task: Task, sources: Array) -> Task:
        """Rank the sources by their bounds; return the task that follows from it."""
        self.rank[:] = -1
        by_bound = np.argsort(-self.bounds[sources], kind="stable")
        self.rank[sources[by_bound]] = np.arange(len(sources))
        if not self.layout.symmetric:
            return task
        # Pruned: a path scores the same backwards, so it is sought only from its
        # end of lower rank, and a vertex that can start no best path ends none.
        return task._replace(
            ends=task.ends._replace(rank=self.rank, min_rank=self.rank)
        )

    def _survivors(self, sources: Array) -> Array:
        return sources[self.bounds[sources] > self.best.floor(self.rank[sources])]

    def _search(self, task: Task, sources: Array) -> None:
        """Search the sources exactly, best bound first."""
        sources = sources[np.argsort(-self.bounds[sources], kind="stable")]
        shared = self.workers.share(task)

        def jobs() -> Iterator[Job]:
            for part in slices(
                sources, self.workers.job_scale * batch_size(self.layout.size)
            ):
                alive = self._survivors(part)
                self.progress.done += len(part) - len(alive)
                if len(alive):
                    rows = np.column_stack(
                        [alive, self.rank[alive], self.bounds[alive]]
                    )
                    yield shared, self.method, self.best, rows

        def collect(best: Incumbent, finished: list[int]) -> None:
            self._offer(best)
            self.bounds[finished] = NO_SCORE
            self.progress.done += len(finished)

        self.progress.begin("searching", len(sources))
        self.workers.run(search_sources, jobs(), collect)

    def _offer(self, found: Incumbent) -> None:
        if found.beats(self.best):
            self.best = found
            self.on_improvement(-(-found.score // self.objective.unit))
