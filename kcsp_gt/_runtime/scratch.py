"""One thread's scratch arrays, and the graph that all threads share."""

import threading
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from .._core.arrays import Adjacency, Array, tails_of
from .._core.graph_tool import Distances, Graph, build_graph, new_map
from .memory import Arrays, Budget

#: A batch's hop counts are to stay in the processor's cache, so they cover at most so
#: many sources and about so many vertices in all.
_LARGEST_BATCH, _BATCH_VERTICES = 16, 2**17
#: The first workspace suits an easy search. It doubles whenever it fills up.
_FIRST_ROOM = 2**10
#: graph-tool takes about so many bytes for each vertex and each arc.
_TWIN_BYTES = 40


def batch_size(vertices: int) -> int:
    """Return how many sources to search in one call of a kernel."""
    return min(_LARGEST_BATCH, 1 + _BATCH_VERTICES // vertices)


class SharedGraph:
    """What the threads of one process share."""

    def __init__(self, route: Adjacency, budget: Budget, stop: Array) -> None:
        self.route, self.budget, self.stop = route, budget, stop
        self.size = len(route.start) - 1
        self._twin: Graph | None = None
        self._lock = threading.Lock()

    def new_distances(self) -> Distances:
        """Set up searches on a graph-tool copy of the route graph, made once."""
        with self._lock:
            if self._twin is None:
                route = self.route
                # graph-tool's memory is counted by way of an array that stays empty.
                stand_in = np.empty(_TWIN_BYTES * (self.size + len(route.head)), bool)
                held = "graph-tool's copy of the graph", "use a smaller graph"
                self._twin_memory = self.budget.hold(stand_in, *held)
                g = build_graph(self.size, tails_of(route), route.head, directed=True)
                if route.weighted:  # no copy: with a map, that takes quadratic time
                    g.ep["length"] = new_map(g, "e", "double", route.length)
                # A copy's edge lists are packed, so searches are faster.
                self._twin = g if route.weighted else g.copy()
            twin = self._twin
            return Distances(twin, twin.ep["length"] if self.route.weighted else None)


class Scratch:
    """Scratch arrays, each made when first needed and then reused."""

    def __init__(self, graph: SharedGraph) -> None:
        self.graph, self.route, self.stop = graph, graph.route, graph.stop
        self._made: dict[Any, Any] = {}
        self._workspaces: dict[Any, tuple[int, Any]] = {}

    @cached_property
    def distances(self) -> Distances:
        return self.graph.new_distances()

    def arrays(self, new: Callable[[Adjacency], Arrays]) -> Arrays:
        """Return this thread's new(route)."""
        if new not in self._made:
            self._made[new] = self.hold(new(self.route))
        return self._made[new]

    @cached_property
    def hops(self) -> Array:
        """Room for the hop counts from each source of a batch."""
        rows = 1 if self.route.weighted else batch_size(self.graph.size)
        return self.hold(np.empty((rows, self.graph.size), np.int32))

    @cached_property
    def path(self) -> Array:
        return self.hold(np.empty(self.graph.size, np.int64))

    def workspaces(
        self, new: Callable[..., Any], words: int, remedy: str
    ) -> Iterator[Any]:
        """Yield room for partial paths, and twice as much each time that it is full.

        new(route, words, room) makes it. The thread keeps the last for its next job.
        """
        room, work = self._workspaces.get(
            new, (_FIRST_ROOM + self.graph.size // 16, None)
        )
        while True:
            if work is None or len(work.covered) < words:
                work = new(self.route, words, room)
                self._workspaces[new] = room, work
                self.graph.budget.hold(work, "the partial paths", remedy)
            yield work
            room, work = 2 * room, None

    def hold(self, arrays: Arrays) -> Arrays:
        """Count arrays of this thread against the memory limit."""
        budget = self.graph.budget
        return budget.hold(arrays, "one thread's arrays", "use fewer threads")
