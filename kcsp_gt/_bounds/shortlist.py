"""Ruling out most sources before the exact search, by bounds and by scouting."""

from typing import Any

import numpy as np

from .._kernels.arrays import NO_SCORE, Array
from .._kernels.lanewise import LANES
from .._runtime.threads import slices
from .._search.layout import Layout
from .._search.search import Search
from .gains import allow_for_turns
from .screen import Screen, new_screen, screen_singly, screen_sources
from .separator import choose_separator, within_cells

#: A screen is long, a second or so, if sources times vertices exceeds these.
_LONG_SINGLY, _LONG_IN_LANES = 2**24, 2**28
#: A job visits about so many vertices, or so many sources' cells, to hide its own cost.
_JOB_VERTICES, _CELL_SOURCES_PER_JOB = 2**16, 500


class Shortlist:
    """Lowers the bounds in the state, and raises the incumbent."""

    def __init__(self, search: Search, layout: Layout) -> None:
        self.search = search
        self.horizon, self.max_hops = layout.horizon, layout.max_hops
        self.route, self.task, self.state = search.route, search.task, search.state
        self.pool, self.workers, self.run = search.pool, search.workers, search.run
        self.progress = search.run.progress

    def narrow_down(self, start_anywhere: bool) -> None:
        """Screen the sources, and rank those that survive."""
        state, sources = self.state, np.flatnonzero(self.state.bounds > NO_SCORE)
        if len(sources) <= 1:
            return
        tighter = allow_for_turns(self.route, self.task, self.pool, self.run)
        screen = new_screen(self.route, *tighter, self.horizon)
        if start_anywhere:
            sources = self._pass_separator(screen, sources)
        self._screen_and_scout(screen, sources)

        # Ranking narrows where paths may end, so screening again lowers the bounds.
        # That pays only if the screen takes many sources at a time.
        self.search.fix_ranks()
        if self.search.symmetric and screen.costs is not None:
            task = screen.task._replace(ends=self.search.task.ends)
            survivors = state.survivors()
            self.progress.begin("screening", len(survivors))
            self._screen(self.workers.share(screen._replace(task=task)), survivors)

    def _pass_separator(self, screen: Screen, sources: Array) -> Array:
        """Bound the sources by way of a separator, if that pays; return those left."""
        separator = choose_separator(self.route, len(sources))
        if not len(separator):
            return sources
        inside = np.setdiff1d(sources, separator, assume_unique=True)
        self.state.begin(self.task, np.append(inside, separator), self.max_hops)
        self._screen_and_scout(screen, separator)

        cells = within_cells(self.route, self.task, separator, self.state.bounds)
        self.progress.begin("screening cells", len(inside))
        jobs = ((*cells, part) for part in slices(inside, _CELL_SOURCES_PER_JOB))
        self.pool.run(screen_singly, jobs, self._lower_bounds)
        return self.state.survivors(inside)

    def _screen_and_scout(self, screen: Screen, sources: Array) -> None:
        """Screen the sources, and find a good incumbent from the best bounds.

        A long screen goes in growing random samples, scouting after each, so that
        a good path is at hand whenever time runs out.
        """
        if not len(sources):
            return
        batch_of = np.arange(len(sources)) // LANES
        turn = np.random.default_rng(0).permutation(batch_of[-1] + 1)[batch_of]
        is_long = len(sources) * len(self.state.bounds) > (
            _LONG_SINGLY if screen.costs is None else _LONG_IN_LANES
        )
        start, end = 0, 1 if is_long else len(sources)
        self.progress.begin("screening", len(sources))
        if is_long:
            self.search.scout(sources[len(sources) // 2])
        shared = self.workers.share(screen)
        while start <= batch_of[-1]:
            sample = sources[(start <= turn) & (turn < end)]
            self._screen(shared, sample)
            self.search.scout(sample[np.argmax(self.state.bounds[sample])])
            start, end = end, 4 * end

    def _screen(self, shared: Any, sources: Array) -> None:
        """Run a screen that has been shared with the workers."""
        size = (
            self.workers.job_scale
            * LANES
            * (1 + _JOB_VERTICES // len(self.state.bounds))
        )
        jobs = ((shared, part) for part in slices(sources, size))
        self.workers.run(screen_sources, jobs, self._lower_bounds)

    def _lower_bounds(self, sources: Array, found: Array) -> None:
        self.state.lower(sources, found)
        self.progress.done += len(sources)
