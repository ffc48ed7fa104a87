"""The problem's graphs as adjacency arrays, renumbered for locality."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from .._core.adjacency import (
    breadth_first_forest,
    new_adjacency,
    number_in_clusters,
    renumbered,
)
from .._core.arrays import Adjacency, Array, greatest_first
from .._core.lanewise import LANES
from .._core.traversal import distances_from
from .._problem.edges import Edges
from .._problem.problem import Problem

#: A graph has hubs if the end of a random arc has this many times the mean degree.
#: Street networks and lattices stay below 1.2, and social networks are above 2.
_SKEW = 1.5


class Layout:
    """Everything below this class works in its numbering, from 0 to size - 1.

    Attributes
    ----------
    number, vertex
        The number of each of the caller's indices, and the index of each number.
    backwards
        Whether paths are sought from their targets, because those are fewer.
    route, sources, targets
        The graph that paths follow and its termini, all reversed if backwards.
    via, avoid, usable
        The vertices to pass, those not to, and a mask of all but the latter.
    max_length
        The longest path allowed, on the scale of route.
    max_hops
        No shortest path has more hops.
    has_hubs, reach_has_hubs
        Whether a few vertices have many arcs, in the route graph and in the reach.
    horizon
        Shortest paths are expected, though not proven, to have fewer hops.
    """

    def __init__(self, problem: Problem) -> None:
        route, reach = problem.scale.edges, problem.reach
        self.max_length = problem.scale.limit(problem.max_length)
        self.size = len(problem.vertices)
        self.number = np.full(len(problem.on_route), -1, np.int32)
        self.number[problem.vertices] = np.arange(self.size)

        # Vertices are numbered by all that joins them, with no regard to direction.
        is_plain = problem.reach_graph is problem.g and not route.directed
        links = route if is_plain else replace(route, weights=None, directed=False)
        if problem.reach_graph is not problem.g:
            tail, head = np.r_[route.tail, reach.tail], np.r_[route.head, reach.head]
            links = replace(links, tail=tail, head=head)
        linked = self._adjacency(links)
        skewed = _has_hubs(linked, directed=False)
        number, depth = _number_for_locality(linked, by_degree=skewed)
        self.number[problem.vertices] = number
        self.vertex = np.empty(self.size, np.int32)
        self.vertex[number] = problem.vertices

        proven = problem.suffix_lemma_holds  # route is then the graph just searched
        self.max_hops = min(2 * depth, self.size - 1) if proven else self.size - 1
        self.horizon = min(self.max_hops, 4 * depth) + 1

        sources, targets = problem.sources, problem.targets
        self.backwards = len(targets) < len(sources)
        if self.backwards:
            route, sources, targets = route.reversed(), targets, sources
        self.sources = self._numbers_of(sources)
        self.targets = self.sources
        if not np.array_equal(sources, targets):
            self.targets = self._numbers_of(targets)
        self.via, self.avoid = self.number[problem.via], self.number[problem.avoid]
        self.usable = np.ones(self.size, bool)
        self.usable[self.avoid] = False
        self.symmetric = not route.directed and self.sources is self.targets
        self.directed = route.directed
        self.route = renumbered(linked, number) if is_plain else self._adjacency(route)
        self.reach = self.route if reach is route else self._adjacency(reach)
        self.has_hubs = self.reach_has_hubs = skewed
        if not is_plain:
            self.has_hubs = _has_hubs(self.route, directed=route.directed)
            self.reach_has_hubs = _has_hubs(self.reach, directed=reach.directed)

    @cached_property
    def is_source(self) -> Array:
        """The sources, as a mask."""
        return np.isin(np.arange(self.size), self.sources)

    @cached_property
    def is_target(self) -> Array:
        """The targets, as a mask."""
        return np.isin(np.arange(self.size), self.targets)

    def _numbers_of(self, vertices: Array) -> Array:
        """Return the numbers of some distinct vertices, in order."""
        is_among = np.zeros(self.size, bool)
        is_among[self.number[vertices]] = True
        return np.flatnonzero(is_among).astype(np.int32)

    def _adjacency(self, edges: Edges) -> Adjacency:
        """Build the arrays for some edges, in the current numbering."""
        tails, heads = edges.tail, edges.head
        if not np.array_equal(self.number, np.arange(len(self.number))):
            tails, heads = self.number[tails], self.number[heads]
        two_way = not edges.directed
        graph = new_adjacency(self.size, tails, heads, edges.weights, two_way)
        return graph._replace(tolerance=edges.tolerance)

    def callers_path(self, path: Array) -> Array:
        """Translate a path that the search found."""
        return self.vertex[path[::-1] if self.backwards else path].astype(np.int64)

    def numbered_path(self, path: Array) -> Array:
        """Translate one of the caller's paths for the search."""
        return self.number[path[::-1] if self.backwards else path].astype(np.int64)

    def distance_from(self, vertices: Array, graph: Adjacency) -> Array:
        """Return each number's distance from the nearest of the caller's vertices."""
        return distances_from(graph, self.number[np.unique(vertices)])


def _has_hubs(graph: Adjacency, *, directed: bool) -> bool:
    """Tell whether a few vertices have many arcs."""
    degree = np.diff(graph.start).astype(float)
    if directed:
        degree += np.bincount(graph.head, minlength=len(degree))
    squares, total = np.square(degree).sum(), degree.sum()
    return bool(squares * np.count_nonzero(degree) > _SKEW * total**2)


def _number_for_locality(graph: Adjacency, *, by_degree: bool) -> tuple[Array, int]:
    """Return a new number for each vertex, and the depth of a breadth-first forest."""
    seeds, depth, number, seen = np.full((4, len(graph.start) - 1), -1)
    breadth_first_forest(graph, seeds, depth)
    if by_degree:  # most balls then share the hubs' few words
        degree = np.diff(graph.start)[seeds]
        number[seeds[greatest_first(degree)]] = np.arange(len(seeds))
    else:
        number_in_clusters(graph, seeds, number, seen, np.empty(16 * LANES, np.int64))
    return number, int(depth.max())
