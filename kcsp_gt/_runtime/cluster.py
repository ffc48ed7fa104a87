"""Spreading jobs over a Dask cluster."""

import threading
import uuid
import warnings
import weakref
from collections.abc import Callable, Iterable
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np
from distributed import Future

from .._kernels.arrays import Adjacency
from .memory import Budget
from .run import Run
from .scratch import Scratch, SharedGraph
from .threads import Job

#: On each worker: the calls that it is working for.
_states: weakref.WeakValueDictionary[int, "_WorkerState"] = (
    weakref.WeakValueDictionary()
)


class _WorkerState:
    """One call's graph and scratch arrays on one worker. Only the graph travels."""

    def __init__(self, call: str, route: Adjacency, memory: float) -> None:
        self.call, self.memory = call, memory
        self.graph = SharedGraph(route, Budget(memory), np.zeros(1, np.uint8))
        self.local = threading.local()
        _states[id(self)] = self

    def __reduce__(self) -> tuple[Any, ...]:
        return _WorkerState, (self.call, self.graph.route, self.memory)


class _Opaque:
    """Keeps Dask from taking a named tuple apart."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _deliver(value: Any) -> Any:
    return value


def _work(
    state: _WorkerState, work: Callable[..., Any], job: _Opaque, *shared: Any
) -> Any:
    if not hasattr(state.local, "scratch"):
        state.local.scratch = Scratch(state.graph)
    return work(state.local.scratch, *(s.value for s in shared), *job.value)


def _halt(call: str) -> None:
    for state in list(_states.values()):
        if state.call == call:
            state.graph.stop[0] = 1


class Cluster:
    """The workers behind a dask.distributed Client."""

    job_scale = 8  # a Dask task costs milliseconds

    def __init__(self, route: Adjacency, run: Run) -> None:
        self._run, self._client = run, run.limits.client
        self._call = uuid.uuid4().hex
        self._state = self._send(_WorkerState(self._call, route, run.limits.memory))

    def share(self, value: Any) -> Any:
        return self._send(_Opaque(value))

    def _send(self, value: Any) -> Any:
        # As a task's result rather than scattered data, it is sent once all the
        # same, and the scheduler can make it again if its workers die.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(_deliver, value, pure=False)

    def run(
        self,
        work: Callable[..., Any],
        jobs: Iterable[Job],
        collect: Callable[..., None],
    ) -> None:
        """See Workers. What comes from share must lead each job."""
        queue = iter(jobs)
        pending: set[Any] = set()
        finished: SimpleQueue[Any] = SimpleQueue()
        slots = 2 * max(1, sum(self._client.nthreads().values()))
        try:
            while True:
                self._run.check()
                for job in islice(queue, slots - len(pending)):
                    shared = [part for part in job if isinstance(part, Future)]
                    rest = job[len(shared) :]
                    task = _work, self._state, work, _Opaque(rest), *shared
                    future = self._client.submit(*task, pure=False)
                    future.add_done_callback(finished.put)
                    pending.add(future)
                if not pending:
                    return
                try:
                    future = finished.get(timeout=0.1)
                except Empty:
                    continue
                collect(*future.result())
                pending.remove(future)
        finally:
            if pending:
                self._client.cancel(list(pending))
                self._client.run(_halt, self._call, on_error="ignore")
