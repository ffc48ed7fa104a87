"""Scoring a path from scratch, and making its result. This needs no engine."""

from functools import partial
from typing import Any

import numpy as np

from .._core.adjacency import new_adjacency
from .._core.arrays import FAR, TOLERANCE, Array
from .._core.graph_tool import new_map
from .._core.naming import original_nodes
from .._core.traversal import new_traversal, traverse
from .._problem.demand import Demand, Items
from .._problem.edges import Edges
from .._problem.problem import Problem
from .._result.central_path import CentralPath
from .._result.record import Origins
from .._solvers.layout import Layout


class Scorer:
    """Measures reach in the graph as it was, however that has changed since."""

    def __init__(self, problem: Problem, layout: Layout | None, has_many: bool) -> None:
        """Take the layout if one is at hand. Of many results, each is made lazily."""
        self.problem, size = problem, len(problem.on_route)
        self._origins = Origins.of(problem.g) if has_many else None
        if layout is None:
            edges = problem.reach
            about = edges.tail, edges.head, edges.weights, not edges.directed
            self._reach = new_adjacency(size, *about)
            self._number = self._vertex = np.arange(size)
        else:
            self._reach = layout.reach
            self._number, self._vertex = layout.number, layout.vertex

    def _search(self, vertices: Array, radius: float) -> tuple[Array, Array]:
        """Return the vertices within a radius of some, and their distances."""
        seeds, traversal = self._number[np.unique(vertices)], new_traversal(self._reach)
        traversal.order[: len(seeds)] = seeds
        found = traversal.order[: traverse(self._reach, traversal, len(seeds), radius)]
        return self._vertex[found].astype(np.int64), traversal.distance[found]

    def _around(self, vertices: Array, k: float) -> tuple[Array, Array]:
        """Return the vertices within reach of some, in order, and the band of each."""
        stretch = 1 + self.problem.reach.tolerance
        radii = [float(min(r * stretch, FAR)) for r in self.problem.radii(k)]
        near, distance = self._search(vertices, radii[-1])
        order = near.argsort()
        return near[order], np.searchsorted(radii, distance[order])

    def covered(self, vertices: Array, k: float) -> Items:
        """Return the items that are within reach of some vertices."""
        near, band = self._around(vertices, k)
        bands, at = np.nonzero(np.arange(len(self.problem.radii(k)))[:, None] >= band)
        return bands, near[at]

    def centrality(self, vertices: Array, covered: Items, demand: Demand) -> float:
        """Add up what some vertices cover, but for themselves unless it is closed."""
        if self.problem.closed:
            return demand.sum(covered)
        counted = ~np.isin(covered[1], vertices)
        return demand.sum((covered[0][counted], covered[1][counted]))

    def result(
        self,
        path: Array,
        k: float,
        demand: Demand,
        bound: float | None = None,
        place: int = 0,
        route: Edges | None = None,
    ) -> CentralPath:
        """Make the result for a path. A bound of None says that it is optimal.

        route may be any part of the graph's edges that has those of the path.
        """
        problem, route = self.problem, route or self.problem.route
        rows = route.along(path, len(problem.on_route))
        bands, vertices = covered = self.covered(path, k)
        centrality = self.centrality(path, covered, demand)
        reached = problem.worth[vertices[bands == bands.max(initial=0)]].sum().item()
        return CentralPath(
            path=path,
            hops=len(rows),
            length=route.total_length(rows),
            k=k,
            centrality=centrality,
            coverage=reached / (problem.total_worth or 1),
            optimal=bound is None,
            bound=centrality if bound is None else bound,
            _graph=problem.g,
            _reach_graph=problem.reach_graph,
            _size=len(problem.on_route),
            _demand=problem.worth if problem.has_demand else None,
            _closed=problem.closed,
            decay=problem.decay,
            _ids=tuple(original_nodes(problem.g, path)),
            _place=place,
            _make=partial(self._part, path, route.index[rows], k),
            _is_lazy=self._origins is not None,
        )

    def _part(self, path: Array, edges: Array, k: float, name: str) -> Any:
        """Make one of a result's fields that grow with the graph."""
        problem, size = self.problem, len(self.problem.on_route)
        if name == "on_path":
            return self._map("v", "bool", True, path)
        if name == "path_edges":
            return self._map("e", "bool", True, edges)
        if name == "distance":
            vertices, found = self._search(path, np.inf)
            distance = np.full(size, np.inf)
            distance[vertices] = found
            return self._map("v", "double", distance, ...)
        if (name, problem.metric) == ("_nearest", False):
            return None  # in hops, it can be worked out from the graph
        if (name, problem.decay) == ("_shares", None):
            return None
        near, band = self._around(path, k)
        is_off = ~np.isin(near, path)
        if name == "_shares":
            return np.array(problem.decay)[band[is_off]]
        if name == "_nearest":
            return problem.reach.nearest(path, size, k * (1 + 2 * TOLERANCE))[
                near[is_off]
            ]
        if name == "in_neighbourhood":
            return self._map("v", "bool", True, near[is_off])
        return near[is_off]

    def _map(self, key: str, value_type: str, values: Any, at: Any) -> Any:
        if self._origins is None:
            return new_map(self.problem.g, key, value_type, values, at)
        return self._origins.new_map(key, value_type, values, at)
