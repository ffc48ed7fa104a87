"""Where stops and addresses meet the streets, and the walk from there."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from .._core.arrays import TOLERANCE, Array
from .._core.extras import need
from .._core.geometry import crs_of
from .._core.graph_tool import edge_texts
from ._geography import transform
from ._network import Network

shapely = need("shapely")

#: A stop joins the nearest street, if that is within so many metres.
FARTHEST_STOP = 200
#: Coordinates are rounded, so a place within so many metres of a vertex is at it.
_ROUNDING = 0.1


class Joins(NamedTuple):
    """For each of some places, the street that is nearest to it."""

    gap: Array  # the metres to it; inf if it is too far
    ends: Array  # a row of its two vertices
    metres: Array  # a row of the walks to those: straight to the street, then along it


class StreetIndex:
    """Some of a city's streets, with their bends."""

    def __init__(self, network: Network, chosen: Array) -> None:
        self._network, arcs = network, np.flatnonzero(chosen)
        ends = np.column_stack([network.tail[arcs], network.head[arcs]])
        once = np.unique(np.sort(ends) @ [len(network.points), 1], return_index=True)[1]
        self._ends, self._length = ends[once], network.length[arcs[once]]
        self._lines = shapely.linestrings(network.points[self._ends])
        if "geometry" in (g := network.g).ep:
            texts = edge_texts(g, g.ep["geometry"])[arcs[once]]
            bent = np.flatnonzero(texts != "")
            self._lines[bent] = shapely.transform(
                shapely.from_wkt(texts[bent]),
                lambda x: transform(x, crs_of(g), network.plane),
            )
        self._tree = shapely.STRtree(self._lines)

    def join(self, places: Array, farthest: float = FARTHEST_STOP) -> Joins:
        """Find the nearest street to each of some places on the plane."""
        points, size = shapely.points(places), len(places)
        (place, street), gap = self._tree.query_nearest(
            points, farthest, return_distance=True, all_matches=False
        )
        share = shapely.line_locate_point(
            self._lines[street], points[place], normalized=True
        )
        along = np.nan_to_num([share, 1 - share]) * self._length[street]
        joins = Joins(
            np.full(size, np.inf), np.zeros((size, 2), int), np.full((size, 2), np.inf)
        )
        joins.gap[place], joins.ends[place] = gap, self._ends[street]
        joins.metres[place] = np.where(gap + along < _ROUNDING, 0, gap + along).T
        return joins

    def catchment(self, joins: Joins, places: Array, walk: float) -> Array:
        """Tell for each vertex whether it is within a walk of one of some places."""
        paths, limit = self._network.footpaths, walk * (1 + TOLERANCE)
        size = paths.shape[0]
        first = np.full(size, np.inf)
        np.minimum.at(first, joins.ends[places], joins.metres[places])
        starts = np.flatnonzero(first <= limit)
        # The search sets out from one more vertex, with an arc to each start.
        lengths = np.append(paths.data, first[starts] + 1e-300)
        rows = np.append(paths.indptr, len(lengths))
        arcs = lengths, np.append(paths.indices, starts), rows
        matrix = csr_matrix(arcs, (size + 1, size + 1))
        return dijkstra(matrix, indices=size, limit=limit)[:size] <= limit


def walkable_streets(network: Network) -> StreetIndex:
    """Return the streets from which anyone can walk to a stop."""
    is_open = network.is_open_ground
    reached = is_open[network.tail] | is_open[network.head]
    return StreetIndex(network, network.is_public & reached)
