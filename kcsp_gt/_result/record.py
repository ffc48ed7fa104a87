"""What a result holds, apart from the ways in which it shows itself."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .._core.graph_tool import Graph, PropertyMap, edge_table, index_range, new_map
from .._core.naming import vouch_for
from .._core.stored_graph import open_graph, store_graph

_VERTEX_MAPS = {"on_path": "bool", "in_neighbourhood": "bool", "distance": "double"}


@dataclass(frozen=True, eq=False, repr=False)
class PathRecord:
    """The fields of a CentralPath. Pickles hold them by these names."""

    path: NDArray[np.int64]
    neighbourhood: NDArray[np.int64]
    hops: int
    length: float
    k: Any  # a number, or None for betweenness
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
    # Older pickles lack some of these, and so get the defaults.
    _size: int = 0  # the graph's range of vertex indices, at the time
    _demand: NDArray[Any] | None = None
    _closed: bool = False
    #: With reach_weights: the path's vertex that is nearest to each of neighbourhood.
    _nearest: NDArray[np.int64] | None = None
    decay: tuple[float, ...] | None = None
    _shares: NDArray[Any] | None = None  # with decay: one for each of neighbourhood
    _ids: tuple[Any, ...] | None = None
    _place: int = 0  # in a list of alternatives, from 1

    def __post_init__(self) -> None:
        self.path.flags.writeable = self.neighbourhood.flags.writeable = False
        vouch_for(self.path)
        vouch_for(self.neighbourhood)

    def __copy__(self) -> Self:
        return replace(self)

    def __getstate__(self) -> dict[str, Any]:
        """Give the maps as arrays, and the graphs as store_graph does."""
        state = dict(vars(self))
        state["_graph"], index = store_graph(self._graph)
        state["_reach_graph"] = state["_graph"]
        if self._reach_graph is not self._graph:
            state["_reach_graph"], _ = store_graph(self._reach_graph)
        state["path_edges"] = np.array(self.path_edges.a)[index]
        return state | {name: np.array(state[name].a) for name in _VERTEX_MAPS}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if isinstance(state["_graph"], dict):
            vars(self).update(state | _opened(state))
        else:  # up to 0.3.0, pickles held graph-tool's own views and maps
            vars(self).update(state)
            arrays = vars(self).pop("arrays", None) or _unshifted(self)
            for name, values in arrays.items():
                getattr(self, name).a[:] = values
        self.__post_init__()


def _opened(state: dict[str, Any]) -> dict[str, Any]:
    """Make the graphs and the maps of a pickle again."""
    g, index = open_graph(state["_graph"])
    is_same = state["_reach_graph"] is state["_graph"]
    return {
        "_graph": g,
        "_reach_graph": g if is_same else open_graph(state["_reach_graph"])[0],
        "path_edges": new_map(g, "e", "bool", state["path_edges"], index),
        **{n: new_map(g, "v", kind, state[n]) for n, kind in _VERTEX_MAPS.items()},
    }


def _unshifted(result: PathRecord) -> dict[str, NDArray[Any]]:
    """Return the right arrays for a pickle of 0.1.0, if its maps are shifted.

    graph-tool 2.91 pickles a view's vertex map without its hidden vertices.
    """
    visible, index = result._graph.get_vertices(), np.arange(len(result.on_path.a))
    marked, stored = np.flatnonzero(result.on_path.a), result.distance.a
    if stored[len(visible) :].any() or (marked >= len(visible)).any():
        return {}
    if not np.array_equal(visible[marked], np.unique(result.path)):
        return {}
    distance = np.full(len(index), np.inf)
    distance[result._reach_graph.get_vertices()] = np.nan  # lost, if hidden from g
    distance[visible] = stored[: len(visible)]
    return {
        "on_path": np.isin(index, result.path),
        "in_neighbourhood": np.isin(index, result.neighbourhood),
        "distance": distance,
    }


def graph_has_changed(result: PathRecord) -> bool:
    """Tell whether the result's indices may no longer mean what they did.

    Adding to the graph does no harm. Removing a vertex renumbers others.
    """
    edges = edge_table(result._graph)
    marked = np.sort(edges[result.path_edges.a[edges[:, 2]] > 0, :2])
    steps = np.sort(np.column_stack([result.path[:-1], result.path[1:]]))
    on_path, near = result.on_path.a, result.in_neighbourhood.a
    return not (
        index_range(result._graph) >= result._size
        and np.array_equal(np.flatnonzero(on_path), np.unique(result.path))
        and np.array_equal(np.flatnonzero(near), result.neighbourhood)
        and set(map(tuple, marked)) == set(map(tuple, steps))
    )


def check_unchanged(result: PathRecord) -> None:
    """Refuse to show a result on a graph that it no longer fits."""
    if graph_has_changed(result):
        raise ValueError(
            "the graph has changed since this result was found; solve again, or "
            "change a copy of the graph"
        )


def shares_of(result: PathRecord) -> NDArray[np.float64]:
    """Return, by index, the share of its demand that each covered vertex counts."""
    shares = np.zeros(len(result.on_path.a))
    shares[result.path] = result.decay[0] if result.decay else 1
    shares[result.neighbourhood] = 1 if result._shares is None else result._shares
    return shares
