"""Ruling out most sources before the exact search, by bounds and by scouting."""

import numpy as np

from .._kernels.arrays import Array, Task
from .._kernels.goal import UNLIMITED
from .._kernels.intrinsics import LANES
from .exact import Method, extend, find_distances
from .layout import Layout
from .objective import allow_for_turns
from .run import Run
from .screen import new_screen, screen_singly, screen_sources
from .standings import Incumbent, Standings
from .team import Team, Workers, slices
from .walls import choose_walls, within_rooms
from .workshop import Workshop


class Shortlist:
    """Lowers the bounds in the standings, and raises the incumbent."""

    def __init__(
        self,
        layout: Layout,
        task: Task,
        method: Method,
        standings: Standings,
        team: Team,
        workers: Workers,
        run: Run,
    ) -> None:
        self.layout, self.progress = layout, run.progress
        self.team, self.workers = team, workers
        self.task, self.method, self.standings = task, method, standings
        tighter = allow_for_turns(layout.route, task, team, run)
        self.screen = new_screen(layout.route, *tighter, layout.horizon)

    def draw_up(self, sources: Array) -> Task:
        """Screen and rank the sources; return the task for those that survive."""
        layout, standings = self.layout, self.standings
        walls = sources[:0]
        if len(layout.sources) == layout.size and self.task.ends.min_length == 0:
            walls = choose_walls(layout.route, len(sources))  # any vertex may be an end
        if len(walls):
            inside = np.setdiff1d(sources, walls, assume_unique=True)
            standings.begin(self.task, np.append(inside, walls), layout.max_hops)
            self._screen_and_scout(walls)
            self._screen_rooms(walls, inside)
            sources = standings.survivors(inside)
        if len(sources):
            self._screen_and_scout(sources)

        standings.fix_ranks()
        if not layout.symmetric:
            return self.task
        # Pruned: a path scores the same backwards, so it is sought only from its
        # end of lower rank, and a vertex that can start no best path ends none.
        ends = self.task.ends._replace(rank=standings.rank, min_rank=standings.rank)
        if self.screen.costs is not None:
            self.screen = self.screen._replace(
                task=self.screen.task._replace(ends=ends)
            )
            self.progress.begin("screening", len(standings.survivors()))
            self._screen(standings.survivors())
        return self.task._replace(ends=ends)

    def _screen_and_scout(self, sources: Array) -> None:
        """Screen the sources, and find a good incumbent from the best bounds.

        A long screen goes in growing random samples, scouting after each, so that
        a good path is at hand whenever time runs out.
        """
        batch_of = np.arange(len(sources)) // LANES
        turn = np.random.default_rng(0).permutation(batch_of[-1] + 1)[batch_of]
        is_long = len(sources) * self.layout.size > (
            2**24 if self.screen.costs is None else 2**28
        )
        start, end = 0, 1 if is_long else len(sources)
        self.progress.begin("screening", len(sources))
        if is_long:
            self._scout(sources[len(sources) // 2])
        while start <= batch_of[-1]:
            sample = sources[(start <= turn) & (turn < end)]
            self._screen(sample)
            self._scout(sample[np.argmax(self.standings.bounds[sample])])
            start, end = end, 4 * end

    def _screen(self, sources: Array) -> None:
        shared = self.workers.share(self.screen)
        size = self.workers.job_scale * LANES * (1 + 2**16 // self.layout.size)
        jobs = ((shared, part) for part in slices(sources, size))
        self.workers.run(screen_sources, jobs, self._lower_bounds)

    def _screen_rooms(self, walls: Array, inside: Array) -> None:
        rooms = within_rooms(self.layout.route, self.task, walls, self.standings.bounds)
        self.progress.begin("screening rooms", len(inside))
        jobs = ((*rooms, part) for part in slices(inside, 500))
        self.team.run(screen_singly, jobs, self._lower_bounds)

    def _lower_bounds(self, sources: Array, found: Array) -> None:
        bounds = self.standings.bounds
        bounds[sources] = np.minimum(bounds[sources], found)
        self.progress.done += len(sources)

    def _scout(self, source: int) -> None:
        """Search briefly from a source, then from the far end of what that finds."""
        brief = self.method._replace(steps=self.layout.size + 1000)

        def work(shop: Workshop, source: int) -> tuple[()]:
            floor = -self.task.objective.unit
            for _ in range(3):
                if shop.stop[0]:
                    break
                find_distances(shop, np.array([source]))
                _, floor, path = extend(shop, self.task, brief, 0, np.array([floor]))
                if not len(path):
                    break
                self.standings.offer(Incumbent(floor, UNLIMITED, path))
                if not self.layout.symmetric:
                    break
                source = int(path[-1])
            return ()

        self.team.run(work, [(int(source),)], lambda: None)
