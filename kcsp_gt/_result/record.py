"""What a result holds, apart from the ways in which it shows itself."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._graph_tool import Graph, PropertyMap, edge_table, index_range


@dataclass(frozen=True, eq=False, repr=False)
class PathRecord:
    """The fields of a CentralPath. Pickles hold them by these names."""

    path: NDArray[np.int64]
    neighbourhood: NDArray[np.int64]
    hops: int
    length: float
    k: float
    centrality: float
    coverage: float
    optimal: bool
    bound: float
    on_path: PropertyMap
    in_neighbourhood: PropertyMap
    path_edges: PropertyMap
    distance: PropertyMap
    _graph: Graph
    _reach_graph: Graph
    # Pickles of 0.1.0 lack these, and so get the defaults.
    _size: int = 0  # the graph's range of vertex indices, at the time
    _demand: NDArray[Any] | None = None
    _closed: bool = False

    def __post_init__(self) -> None:
        self.path.flags.writeable = self.neighbourhood.flags.writeable = False


def graph_has_changed(result: PathRecord) -> bool:
    """Tell whether the result's indices may no longer mean what they did.

    Adding to the graph does no harm. Removing a vertex renumbers others.
    """
    edges = edge_table(result._graph)
    marked = np.sort(edges[result.path_edges.a[edges[:, 2]] > 0, :2])
    steps = np.sort(np.column_stack([result.path[:-1], result.path[1:]]))
    return not (
        index_range(result._graph) >= result._size
        and np.array_equal(np.flatnonzero(result.on_path.a), np.unique(result.path))
        and np.array_equal(
            np.flatnonzero(result.in_neighbourhood.a), result.neighbourhood
        )
        and set(map(tuple, marked.tolist())) == set(map(tuple, steps.tolist()))
    )


def check_unchanged(result: PathRecord) -> None:
    """Refuse to show a result on a graph that it no longer fits."""
    if graph_has_changed(result):
        raise ValueError(
            "the graph has changed since this result was found; solve again, or "
            "change a copy of the graph"
        )
