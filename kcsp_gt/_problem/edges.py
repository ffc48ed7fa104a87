"""A graph's edges as plain arrays."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._core.arrays import TOLERANCE, Array
from .._core.checks import check_values
from .._core.graph_tool import Graph, edge_table, index_range

#: Floats add up whole numbers exactly while twice their sum stays below 2**53.
EXACT_SUM = 2**52
_EDGES_AT_ONCE = 2**16


@dataclass(frozen=True, eq=False)
class Edges:
    """The visible edges of a graph, under its own vertex and edge indices."""

    tail: Array
    head: Array
    index: Array
    weights: Array | None
    directed: bool
    exact: bool = False  # whether the weights are known to add up with no rounding

    @classmethod
    def read(cls, g: Graph, weights: Any = None, name: str = "weights") -> Self:
        """Read and check the edges of g; name is that of the weights argument."""
        table = edge_table(g)
        if max(index_range(g), g.edge_index_range) > 2**31:
            raise ValueError("the graph is too large: its indices must fit in 31 bits")
        tail, head, index = table.T.astype(np.int32, order="C")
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
        if self.weights is None or self.exact:
            return 0.0
        is_small = self.weights.sum(dtype=float) < EXACT_SUM
        whole = is_small and np.array_equal(self.weights, np.floor(self.weights))
        return 0.0 if whole else TOLERANCE

    def with_weights(self, weights: Array, *, exact: bool = False) -> Self:
        """Return the same edges with other lengths."""
        return replace(self, weights=weights, exact=exact)

    def where(self, kept: Array) -> Self:
        """Return the edges that a mask or a list of rows selects."""
        tail, head, index = self.tail[kept], self.head[kept], self.index[kept]
        weights = None if self.weights is None else self.weights[kept]
        return type(self)(tail, head, index, weights, self.directed)

    def total_length(self, rows: Array) -> float:
        """Add up the lengths of some edges, as exactly as their type allows."""
        if self.weights is None:
            return len(rows)
        lengths: Array = self.weights[rows]
        return (math.fsum if lengths.dtype.kind == "f" else sum)(lengths.tolist())

    def reversed(self) -> Self:
        """Return the same edges, pointing the other way."""
        return replace(self, tail=self.head, head=self.tail) if self.directed else self

    def _rows_among(self, vertices: Array, size: int) -> Array:
        is_among = np.zeros(size, bool)
        is_among[vertices] = True
        # In parts, since take makes a copy of its indices that is twice their size.
        parts = np.array_split(self.tail, 1 + len(self.tail) // _EDGES_AT_ONCE)
        rows = np.flatnonzero(np.concatenate([is_among.take(part) for part in parts]))
        return rows[is_among[self.head[rows]]]

    def among(self, vertices: Array, size: int) -> Self:
        """Return the edges that join some vertices."""
        return self.where(self._rows_among(vertices, size))

    def along(self, path: Array, size: int) -> Array:
        """Return the row of the lightest edge for each step of a path."""
        rows = self._rows_among(path, size)
        some = self.where(rows)
        rows = rows[np.lexsort((some.index, some.lengths))]
        keys = self._keys(self.tail[rows], self.head[rows], size)
        keys, first = np.unique(keys, return_index=True)
        steps = self._keys(path[:-1], path[1:], size)
        missing = ~np.isin(steps, keys)
        if missing.any():
            gap = int(missing.argmax())
            raise ValueError(
                f"path is not a path of g: no edge leads from vertex {path[gap]} "
                f"to vertex {path[gap + 1]}; list every vertex on the way, in order"
            )
        return rows[first[np.searchsorted(keys, steps)]]

    def _keys(self, tail: Array, head: Array, size: int) -> Array:
        if not self.directed:
            tail, head = np.minimum(tail, head), np.maximum(tail, head)
        return tail.astype(np.int64) * size + head
