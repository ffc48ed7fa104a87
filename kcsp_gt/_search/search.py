"""One question being answered on one graph: its task, its state and its workers."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._kernels.arrays import NO_SCORE, Adjacency, Array, Task
from .._kernels.search.batch import UNLIMITED
from .._runtime.run import Run
from .._runtime.scratch import Scratch, batch_size
from .._runtime.threads import Job, ThreadPool, Workers, slices
from .exact import Method, extend, find_distances, search_sources
from .state import Incumbent, SearchState

#: A scout may take a step for each vertex, and so many more. It turns round at the end
#: of the path that it finds, for so many searches in all.
_SCOUT_STEPS, _SCOUT_ROUNDS = 1000, 3
#: With a warm cache, jobs are few and large. Otherwise every thread would fill its own
#: cache for the same part of the graph.
_WARM_JOBS, _LARGEST_WARM_JOB = 16, 128


@dataclass(eq=False)
class Search:
    """Searches sources exactly, or briefly for the sake of a good incumbent."""

    route: Adjacency
    task: Task
    method: Method
    symmetric: bool  # whether a path is allowed, and scores the same, backwards
    state: SearchState
    pool: ThreadPool
    workers: Workers  # the pool, or a cluster
    run: Run

    def scout(self, source: int) -> None:
        """Search briefly from a source, then from the far end of what that finds."""
        brief = self.method._replace(steps=len(self.route.start) + _SCOUT_STEPS)

        def work(scratch: Scratch, source: int) -> tuple[()]:
            floor = -self.task.objective.unit
            for _ in range(_SCOUT_ROUNDS):
                if scratch.stop[0]:
                    break
                find_distances(scratch, np.array([source]), self.task.ends.max_length)
                _, floor, path = extend(scratch, self.task, brief, 0, np.array([floor]))
                if not len(path):
                    break
                self.state.offer(Incumbent(floor, UNLIMITED, path))
                if not self.symmetric:
                    break
                source = int(path[-1])
            return ()

        self.pool.run(work, [(int(source),)], lambda: None)

    def _in_order(self) -> Array:
        """Return the survivors: neighbours together if warm, else best bound first."""
        sources = self.state.survivors()
        if self.method.warm:
            return sources
        return sources[np.argsort(-self.state.bounds[sources], kind="stable")]

    def fix_ranks(self) -> None:
        """Rank the survivors, once no more bounds are to come."""
        self.state.fix_ranks(self._in_order())
        if self.symmetric:
            # Pruned: a path scores the same backwards, so it is sought only from its
            # end of lower rank, and a vertex that can start no best path ends none.
            ends = self.task.ends._replace(
                rank=self.state.rank, min_rank=self.state.rank
            )
            self.task = self.task._replace(ends=ends)

    def finish(self) -> None:
        """Search the survivors exactly."""
        state, progress = self.state, self.run.progress
        sources, shared = self._in_order(), self.workers.share(self.task)
        size = self.workers.job_scale * batch_size(len(state.bounds))
        if self.method.warm:
            size = max(size, min(len(sources) // _WARM_JOBS, _LARGEST_WARM_JOB))

        def jobs() -> Iterator[Job]:
            for part in slices(sources, size):
                left = state.survivors(part)
                progress.add(len(part) - len(left))
                if len(left):
                    rows = [left, state.rank[left], state.bounds[left]]
                    yield shared, self.method, state.best, np.column_stack(rows)

        def collect(best: Incumbent, finished: list[int]) -> None:
            state.offer(best)
            state.bounds[finished] = NO_SCORE
            progress.add(len(finished))

        progress.begin("searching", len(sources))
        self.workers.run(search_sources, jobs(), collect)
