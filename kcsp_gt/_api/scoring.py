"""Scoring a path from scratch, and making its result. This needs no engine."""

from functools import partial
from typing import Any

import numpy as np

from .._core.adjacency import new_multigraph
from .._core.arrays import FAR, Array
from .._core.graph_tool import new_map
from .._core.naming import original_nodes
from .._core.traversal import new_traversal, pass_on_least, traverse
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
        #: The last question to _around, which a result repeats, and its answer.
        self._last: tuple[Any, tuple[Array, Array]] | None = None
        if layout is None:
            edges = problem.reach
            about = edges.tail, edges.head, edges.weights, not edges.directed
            self._reach = new_multigraph(size, *about)
            self._number = self._vertex = np.arange(size)
        else:
            self._reach = layout.reach
            self._number, self._vertex = layout.number, layout.vertex

    def _search(self, vertices: Array, radius: float) -> tuple[Array, Array]:
        """Search from the stations among some vertices; return the order and distances.

        Both are by the numbers of the reach graph.
        """
        seeds = self._number[np.unique(self.problem.stations_among(vertices))]
        traversal = new_traversal(self._reach)
        traversal.order[: len(seeds)] = seeds
        found = traversal.order[: traverse(self._reach, traversal, len(seeds), radius)]
        return found, traversal.distance

    def _radii(self, k: float) -> list[float]:
        stretch = 1 + self.problem.reach.tolerance
        return [float(min(r * stretch, FAR)) for r in self.problem.radii(k)]

    def _around(self, vertices: Array, k: float) -> tuple[Array, Array]:
        """Return the vertices within reach of some, in order, and the band of each."""
        question, last = (vertices.tolist(), k), self._last
        if last is None or last[0] != question:
            found, distance = self._search(vertices, self._radii(k)[-1])
            near = np.sort(self._vertex[found]).astype(np.int64)
            band = np.searchsorted(self._radii(k), distance[self._number[near]])
            last = self._last = question, (near, band)
        return last[1]

    def _nearest(self, path: Array, k: float, of: Array) -> Array:
        """Return the station that is nearest to each of some vertices, or else -1.

        Of equally near ones it is the first along the path.
        """
        stations = self.problem.stations_among(path)
        place = np.full(len(self._vertex), len(stations))
        place[self._number[stations[::-1]]] = np.arange(len(stations))[::-1]
        found, distance = self._search(path, self._radii(k)[-1])
        pass_on_least(self._reach, distance, found, place)
        nearest = np.append(stations, -1)[place[self._number[of]]]
        return np.where(np.isin(of, stations), of, nearest)

    def covered(self, vertices: Array, k: float) -> Items:
        """Return the items that are within reach of some vertices."""
        near, band = self._around(vertices, k)
        bands, at = np.nonzero(np.arange(len(self.problem.radii(k)))[:, None] >= band)
        return bands, near[at]

    def centrality(self, vertices: Array, covered: Items, demand: Demand) -> float:
        """Add up what some vertices cover, but for themselves unless it is closed."""
        if self.problem.closed:
            return demand.sum(covered)
        counted = ~np.isin(covered[1], self.problem.stations_among(vertices))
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
            _is_metric=problem.metric,
            _stations=None
            if problem.is_station is None
            else problem.stations_among(path),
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
            distance = np.full(size, np.inf)
            distance[self._vertex] = self._search(path, np.inf)[1]
            return self._map("v", "double", distance, ...)
        if name == "_shares" and problem.decay is None:
            return None
        if name == "_path_cover" and problem.is_station is None:
            return None
        near, band = self._around(path, k)
        is_off, shares = ~np.isin(near, path), np.array(problem.decay or [1])[band]
        if name == "_path_cover":
            by_index = np.zeros(size)
            by_index[near] = shares
            return self._nearest(path, k, path), by_index[path]
        if name == "_shares":
            return shares[is_off]
        if name == "_nearest":
            if problem.is_station is None and not problem.metric:
                return None  # few callers want it, and nearest_of can work it out
            return self._nearest(path, k, near[is_off])
        if name == "in_neighbourhood":
            return self._map("v", "bool", True, near[is_off])
        return near[is_off]

    def _map(self, key: str, value_type: str, values: Any, at: Any) -> Any:
        if self._origins is None:
            return new_map(self.problem.g, key, value_type, values, at)
        return self._origins.new_map(key, value_type, values, at)
