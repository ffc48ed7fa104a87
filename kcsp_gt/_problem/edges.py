"""A graph's edges as plain arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._graph_tool import Graph, edge_table
from .._kernels.arrays import Array
from .checks import check_values

#: Sums of fractional lengths count as tied if they differ by less than this share.
TOLERANCE = 1e-10


@dataclass(frozen=True, eq=False)
class Edges:
    """The visible edges of a graph, under its own vertex and edge indices."""

    tail: Array
    head: Array
    index: Array
    weights: Array | None
    directed: bool

    @classmethod
    def read(cls, g: Graph, weights: Any = None, name: str = "weights") -> Self:
        """Read and check the edges of g; name is that of the weights argument."""
        tail, head, index = edge_table(g).T
        if weights is not None:
            weights = check_values(weights, name, g, "e", index)
        return cls(tail, head, index, weights, g.is_directed())

    @property
    def lengths(self) -> Array:
        """The weights, or 1 for every edge."""
        return np.ones(len(self.tail), int) if self.weights is None else self.weights

    @cached_property
    def tolerance(self) -> float:
        """TOLERANCE, or 0 if floats hold every sum of these lengths exactly."""
        if self.weights is None:
            return 0.0
        whole = not np.any(self.weights % 1) and self.weights.sum(dtype=float) < 2**52
        return 0.0 if whole else TOLERANCE

    def reversed(self) -> Self:
        """Return the same edges, pointing the other way."""
        return replace(self, tail=self.head, head=self.tail) if self.directed else self

    def along(self, path: Array, size: int) -> Array:
        """Return the row of the lightest edge for each step of a path."""
        on_path = np.zeros(size, bool)
        on_path[path] = True
        rows = np.flatnonzero(on_path[self.tail] & on_path[self.head])
        rows = rows[np.lexsort((self.index[rows], self.lengths[rows]))]
        keys, first = np.unique(
            self._keys(self.tail[rows], self.head[rows], size), return_index=True
        )
        steps = self._keys(path[:-1], path[1:], size)
        for gap in np.flatnonzero(~np.isin(steps, keys))[:1]:
            raise ValueError(
                f"path is not a path of g: no edge leads from vertex {path[gap]} "
                f"to vertex {path[gap + 1]}; list every vertex on the way, in order"
            )
        return rows[first[np.searchsorted(keys, steps)]]

    def _keys(self, tail: Array, head: Array, size: int) -> Array:
        if not self.directed:
            tail, head = np.minimum(tail, head), np.maximum(tail, head)
        return tail * size + head
