"""Spreading jobs over this machine's threads."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import wait
from functools import partial
from typing import Any, Protocol

import numpy as np

from .._core.arrays import Adjacency, Array
from .run import Reason, Run, in_thread
from .scratch import Scratch, SharedGraph

#: A job is the arguments that follow the scratch in a call.
Job = tuple[Any, ...]
#: With fewer vertices to each than this, threads lose more to the GIL than they save.
_SIZE_PER_THREAD = 1000
#: So many jobs keep the threads evenly busy, and the progress bar moving.
_VERTEX_JOBS = 64


class Workers(Protocol):
    """What the engine needs of a ThreadPool, or of a Cluster."""

    job_scale: int  # how many times larger than a thread's its jobs should be

    def share(self, value: Any) -> Any:
        """Return a stand-in for a large argument that many jobs take."""

    def run(
        self,
        work: Callable[..., Any],
        jobs: Iterable[Job],
        collect: Callable[..., None],
    ) -> None:
        """Call collect(*work(scratch, *job)) for each job, or raise OutOfTime.

        Jobs are drawn as late as possible, and never while collect is running.
        """


class ThreadPool:
    """The threads of this process, each with a scratch of its own."""

    job_scale = 1

    def __init__(self, route: Adjacency, run: Run) -> None:
        self._run = run
        graph = SharedGraph(route, run.budget, run.stop)
        threads = min(run.limits.threads, 1 + graph.size // _SIZE_PER_THREAD)
        self._scratches = [Scratch(graph) for _ in range(threads)]

    def share(self, value: Any) -> Any:
        return value

    def run(
        self,
        work: Callable[..., Any],
        jobs: Iterable[Job],
        collect: Callable[..., None],
    ) -> None:
        queue, lock = iter(jobs), threading.Lock()
        helpers = self._scratches[1 : len(jobs) if isinstance(jobs, list) else None]

        def serve(scratch: Scratch) -> None:
            try:
                while not self._run.stop[0]:
                    with lock:
                        job = next(queue, None)
                    if job is None:
                        return
                    result = work(scratch, *job)
                    with lock:
                        collect(*result)
            except BaseException:
                self._run.halt(Reason.FAILED_JOB)
                raise

        self._run.check()
        others = [in_thread(partial(serve, scratch)) for scratch in helpers]
        try:
            serve(self._scratches[0])
        finally:
            wait(others)
            self._run.withdraw(Reason.FAILED_JOB)  # its error is raised instead
        for other in others:
            other.result()
        self._run.check()


def slices(items: Array, size: int) -> Iterator[Array]:
    """Cut an array into consecutive pieces."""
    return (items[i : i + size] for i in range(0, len(items), size))


def vertex_jobs(size: int) -> list[Job]:
    """Divide all the vertices into jobs, for work that takes little per vertex."""
    per_job = max(_SIZE_PER_THREAD, size // _VERTEX_JOBS)
    return [(part,) for part in slices(np.arange(size), per_job)]
