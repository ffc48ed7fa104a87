"""Spreading each cell's people over the streets in it."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from ..._kernels.arrays import Array
from .._geography import WGS84, transform
from .._network import Network
from .layers import shapely

#: A cell with no street gives its people to the nearest, if within so many metres.
FARTHEST = 300
#: A point's people live at most so many metres from it.
_WIDEST_CELL = 750


class Cells(NamedTuple):
    """Places with people, and pairs of a cell and one of its homes."""

    counts: Array
    cell: Array
    home: Array

    def with_pairs(self, cell: Array, home: Array) -> "Cells":
        """Return these cells with more homes."""
        return Cells(
            self.counts, np.append(self.cell, cell), np.append(self.home, home)
        )

    def homeless(self) -> Array:
        """Return the cells that have no home."""
        return np.setdiff1d(np.arange(len(self.counts)), self.cell)


class Homes:
    """The vertices at which people can live: those with a walk to some bus street."""

    def __init__(self, network: Network) -> None:
        self.vertices, self.plane = network.homes, network.plane
        self.points = network.points[self.vertices]
        walked = network.tail[network.walk], network.length[network.walk]
        self._size = len(network.points)
        self._frontage = 1 + np.bincount(*walked, self._size)[self.vertices]

    def cells_of(self, shapes: Array, counts: Array) -> Cells:
        """Find the homes of points or areas that are given in degrees."""
        shapes = shapely.transform(shapes, lambda x: transform(x, WGS84, self.plane))
        if np.all(shapely.get_type_id(shapes) == shapely.GeometryType.POINT):
            return self._around_points(shapely.get_coordinates(shapes), counts)
        tree = shapely.STRtree(shapely.points(self.points))
        cells = Cells(counts, *tree.query(shapes, predicate="intersects"))
        empty = cells.homeless()
        cell, home = tree.query_nearest(shapes[empty], FARTHEST, all_matches=False)
        return cells.with_pairs(empty[cell], home)

    def _around_points(self, points: Array, counts: Array) -> Cells:
        """Take points for the centres of cells as wide as their usual spacing."""
        points, same = np.unique(points.clip(-1e8, 1e8), axis=0, return_inverse=True)
        counts, tree = np.bincount(same.ravel(), counts), KDTree(points)
        spacing = np.median(tree.query(points, k=2)[0][:, 1]) if len(points) > 1 else 0
        # Three quarters of the spacing reaches the corners of a square or a hexagon.
        radius = min(0.75 * spacing, _WIDEST_CELL)
        gap, cell = tree.query(self.points)
        home = np.flatnonzero(gap <= radius)
        return self.with_nearest(counts, points, cell[home], home)

    def with_nearest(
        self, counts: Array, centres: Array, cell: Array, home: Array
    ) -> Cells:
        """Give each cell that has no home the one nearest to its centre."""
        cells = Cells(counts, cell, home)
        empty = cells.homeless()
        gap, nearest = KDTree(self.points).query(
            centres[empty].clip(-1e8, 1e8), distance_upper_bound=FARTHEST
        )
        return cells.with_pairs(empty[gap <= FARTHEST], nearest[gap <= FARTHEST])

    def population(self, cells: Cells) -> Array:
        """Share out people by the length of street. Whole people stay whole."""
        order = np.lexsort((cells.home, cells.cell))
        cell, home = cells.cell[order], cells.home[order]
        frontage = self._frontage[home]
        shares = cells.counts[cell] * frontage / np.bincount(cell, frontage)[cell]
        if whole := not np.any(cells.counts % 1):
            shares = np.diff(np.rint(shares.cumsum()), prepend=0)
        people = np.bincount(self.vertices[home], shares, self._size)
        return people.astype(np.int64) if whole else people
