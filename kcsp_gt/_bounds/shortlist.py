"""Ruling out most sources before the exact search, by bounds and by scouting."""

from typing import Any

import numpy as np

from .._kernels.arrays import Array, Task
from .._kernels.goal import UNLIMITED
from .._kernels.intrinsics import LANES
from .._runtime.run import Run
from .._runtime.scratch import Scratch
from .._runtime.threads import ThreadPool, Workers, slices
from .._search.exact import Method, extend, find_distances
from .._search.layout import Layout
from .._search.state import Incumbent, SearchState
from .gains import allow_for_core, allow_for_turns
from .screen import Screen, new_screen, screen_singly, screen_sources
from .separator import choose_separator, within_cells

#: With fewer, searching them all takes too little time for another screen to pay.
_MANY_SURVIVORS = 1000


class Shortlist:
    """Lowers the bounds in the state, and raises the incumbent."""

    def __init__(
        self,
        layout: Layout,
        task: Task,
        method: Method,
        state: SearchState,
        pool: ThreadPool,
        workers: Workers,
        run: Run,
    ) -> None:
        self.layout, self.run, self.progress = layout, run, run.progress
        self.pool, self.workers = pool, workers
        self.task, self.method, self.state = task, method, state

    def draw_up(self, sources: Array) -> Task:
        """Screen and rank the sources; return the task for those that survive."""
        layout, state = self.layout, self.state
        tighter = allow_for_turns(layout.route, self.task, self.pool, self.run)
        screens = [new_screen(layout.route, *tighter, layout.horizon)]
        self._screen_and_scout(screens[0], self._pass_separator(screens[0], sources))
        if screens[0].costs is not None and (core := self._core_screen()):
            screens.append(core)
            self._screen_and_scout(core, state.survivors())

        state.fix_ranks()
        if not layout.symmetric:
            return self.task
        # Pruned: a path scores the same backwards, so it is sought only from its
        # end of lower rank, and a vertex that can start no best path ends none.
        ends = self.task.ends._replace(rank=state.rank, min_rank=state.rank)
        for screen in reversed(screens):
            if screen.costs is not None:  # without lanes it costs more than it saves
                survivors, task = state.survivors(), screen.task._replace(ends=ends)
                self.progress.begin("screening", len(survivors))
                self._screen(self.workers.share(screen._replace(task=task)), survivors)
        return self.task._replace(ends=ends)

    def _pass_separator(self, screen: Screen, sources: Array) -> Array:
        """Bound the sources by way of separator, if that pays; return those left."""
        layout, state = self.layout, self.state
        if len(layout.sources) < layout.size or self.task.ends.min_length > 0:
            return sources  # the rest of an allowed path might not be allowed
        separator = choose_separator(layout.route, len(sources))
        if not len(separator):
            return sources
        inside = np.setdiff1d(sources, separator, assume_unique=True)
        state.begin(self.task, np.append(inside, separator), layout.max_hops)
        self._screen_and_scout(screen, separator)

        cells = within_cells(layout.route, self.task, separator, state.bounds)
        self.progress.begin("screening cells", len(inside))
        jobs = ((*cells, part) for part in slices(inside, 500))
        self.pool.run(screen_singly, jobs, self._lower_bounds)
        return state.survivors(inside)

    def _core_screen(self) -> Screen | None:
        """Make a second screen where balls are so large that the first says little."""
        route, (score, _, path) = self.layout.route, self.state.best
        many = len(self.state.survivors()) > _MANY_SURVIVORS
        if path is None or not many or 2 * score < self.task.objective.total:
            return None
        rest = allow_for_core(route, self.task, path, self.pool, self.run)
        return new_screen(route, *rest, self.layout.horizon)

    def _screen_and_scout(self, screen: Screen, sources: Array) -> None:
        """Screen the sources, and find a good incumbent from the best bounds.

        A long screen goes in growing random samples, scouting after each, so that
        a good path is at hand whenever time runs out.
        """
        if not len(sources):
            return
        batch_of = np.arange(len(sources)) // LANES
        turn = np.random.default_rng(0).permutation(batch_of[-1] + 1)[batch_of]
        is_long = len(sources) * self.layout.size > (
            2**24 if screen.costs is None else 2**28
        )
        start, end = 0, 1 if is_long else len(sources)
        self.progress.begin("screening", len(sources))
        if is_long:
            self._scout(sources[len(sources) // 2])
        shared = self.workers.share(screen)
        while start <= batch_of[-1]:
            sample = sources[(start <= turn) & (turn < end)]
            self._screen(shared, sample)
            self._scout(sample[np.argmax(self.state.bounds[sample])])
            start, end = end, 4 * end

    def _screen(self, shared: Any, sources: Array) -> None:
        """Run a screen that has been shared with the workers."""
        size = self.workers.job_scale * LANES * (1 + 2**16 // self.layout.size)
        jobs = ((shared, part) for part in slices(sources, size))
        self.workers.run(screen_sources, jobs, self._lower_bounds)

    def _lower_bounds(self, sources: Array, found: Array) -> None:
        bounds = self.state.bounds
        bounds[sources] = np.minimum(bounds[sources], found)
        self.progress.done += len(sources)

    def _scout(self, source: int) -> None:
        """Search briefly from a source, then from the far end of what that finds."""
        brief = self.method._replace(steps=self.layout.size + 1000)

        def work(scratch: Scratch, source: int) -> tuple[()]:
            floor = -self.task.objective.unit
            for _ in range(3):
                if scratch.stop[0]:
                    break
                find_distances(scratch, np.array([source]))
                _, floor, path = extend(scratch, self.task, brief, 0, np.array([floor]))
                if not len(path):
                    break
                self.state.offer(Incumbent(floor, UNLIMITED, path))
                if not self.layout.symmetric:
                    break
                source = int(path[-1])
            return ()

        self.pool.run(work, [(int(source),)], lambda: None)
