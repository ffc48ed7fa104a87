"""What a result holds, apart from the ways in which it shows itself."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from .._core.graph_tool import Graph, PropertyMap, edge_table, index_range, new_map
from .._core.naming import vouch_for
from .._core.stored_graph import open_graph, store_graph

Record = TypeVar("Record", bound="PathRecord")

_VERTEX_MAPS = {"on_path": "bool", "in_neighbourhood": "bool", "distance": "double"}


#: These grow with the graph, so a result among many makes each when it is first read.
_LAZY = (
    "neighbourhood",
    "path_edges",
    *_VERTEX_MAPS,
    "_nearest",
    "_shares",
    "_path_cover",
)


def _not_made() -> Any:
    """Return what marks a field as not yet made."""
    return _LAZY


class Origins(NamedTuple):
    """The index that each vertex and edge once had, plus one.

    graph-tool moves a map's values along when it renumbers a graph. So a map that is
    made late, by way of these, is the same as one that was made at the time.
    """

    g: Graph
    maps: dict[str, PropertyMap]
    sizes: dict[str, int]

    @classmethod
    def of(cls, g: Graph) -> Self:
        """Note the indices that a graph has now."""
        maps = {key: g.new_property(key, "int32_t") for key in "ve"}
        for prop in maps.values():
            prop.a = 1 + np.arange(len(prop.a))
        return cls(g, maps, {key: len(prop.a) for key, prop in maps.items()})

    def new_map(self, key: str, value_type: str, values: Any, at: Any) -> Any:
        """Make a map that has some values at some of those indices."""
        padded = np.zeros(1 + self.sizes[key], np.asarray(values).dtype)
        padded[1:][at] = values
        return new_map(self.g, key, value_type, padded[self.maps[key].a])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PathRecord:
    """The fields of a CentralPath. Pickles hold them by these names."""

    path: NDArray[np.int64]
    neighbourhood: NDArray[np.int64] = field(default_factory=_not_made)
    hops: int
    length: float
    k: Any  # a number, or None for betweenness
    centrality: float
    coverage: float
    optimal: bool
    bound: float
    on_path: PropertyMap = field(default_factory=_not_made)
    in_neighbourhood: PropertyMap = field(default_factory=_not_made)
    path_edges: PropertyMap = field(default_factory=_not_made)
    distance: PropertyMap = field(default_factory=_not_made)
    _graph: Graph
    _reach_graph: Graph
    # Older pickles lack some of these, and so get the defaults.
    _size: int = 0  # the graph's range of vertex indices, at the time
    _demand: NDArray[Any] | None = None
    _closed: bool = False
    #: The station nearest to each of neighbourhood, if reach is a radius or there are
    #: stations.
    _nearest: NDArray[np.int64] | None = field(default_factory=_not_made)
    decay: tuple[float, ...] | None = None
    #: With decay: the share of each of neighbourhood.
    _shares: NDArray[Any] | None = field(default_factory=_not_made)
    _ids: tuple[Any, ...] | None = None
    _place: int = 0  # in a list of alternatives, from 1
    _is_metric: bool = False  # whether k is a radius, and not a count of hops
    _stations: NDArray[np.int64] | None = None  # unless the whole path covers
    #: With stations: each path vertex's nearest station, and its share.
    _path_cover: tuple[NDArray[Any], NDArray[Any]] | None = field(
        default_factory=_not_made
    )
    _make: Callable[[str], Any] | None = None  # makes a field, given its name
    _is_lazy: bool = False

    def __post_init__(self) -> None:
        waiting = [name for name in _LAZY if vars(self).get(name) is _not_made()]
        for name in waiting:
            del vars(self)[name]
            if not self._is_lazy:
                getattr(self, name)
        if not self._is_lazy:
            vars(self)["_make"] = None  # which frees its copy of the graph
        for name in ("path", "neighbourhood", "_stations"):
            if vars(self).get(name) is not None:
                _sealed(vars(self)[name])

    def __getattr__(self, name: str) -> Any:
        if name not in _LAZY:
            raise AttributeError(
                f"a CentralPath has no attribute {name!r}", name=name, obj=self
            )
        value = peek(self, name)
        return vars(self).setdefault(
            name, _sealed(value) if name == "neighbourhood" else value
        )

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        """Give the maps as arrays, and the graphs as store_graph does."""
        state = vars(self) | {name: peek(self, name) for name in _LAZY}
        state.pop("nearest", None)
        state |= {"_make": None, "_is_lazy": False}
        state["_graph"], index = store_graph(self._graph)
        state["_reach_graph"] = state["_graph"]
        if self._reach_graph is not self._graph:
            state["_reach_graph"], _ = store_graph(self._reach_graph)
        state["path_edges"] = np.array(state["path_edges"].a)[index]
        return state | {name: np.array(state[name].a) for name in _VERTEX_MAPS}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if isinstance(state["_graph"], dict):
            vars(self).update(state | _opened(state))
        else:  # up to 0.3.0, pickles held graph-tool's own views and maps
            vars(self).update(state)
            arrays = vars(self).pop("arrays", None) or _unshifted(self)
            for name, values in arrays.items():
                getattr(self, name).a[:] = values
        vars(self).setdefault("_is_metric", self._nearest is not None)
        self.__post_init__()


def peek(result: PathRecord, name: str) -> Any:
    """Return a field, without keeping it if it has yet to be made."""
    if name in vars(result) or result._make is None:
        return vars(result).get(name)
    return result._make(name)


def _sealed(indices: NDArray[np.int64]) -> NDArray[np.int64]:
    indices.flags.writeable = False
    vouch_for(indices)
    return indices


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
    path_edges, on_path, near = (
        peek(result, name) for name in ("path_edges", "on_path", "in_neighbourhood")
    )
    marked = np.sort(edges[path_edges.a[edges[:, 2]] > 0, :2])
    steps = np.sort(np.column_stack([result.path[:-1], result.path[1:]]))
    return not (
        index_range(result._graph) >= result._size
        and np.array_equal(np.flatnonzero(on_path.a), np.unique(result.path))
        and np.array_equal(np.flatnonzero(near.a), peek(result, "neighbourhood"))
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
    if result._path_cover is not None:
        shares[result.path] = result._path_cover[1]
    shares[result.neighbourhood] = 1 if result._shares is None else result._shares
    return shares


def nearest_of(result: PathRecord) -> NDArray[np.int64]:
    """Return, by index, the station that is nearest to each covered vertex, or -1."""
    size, found = len(result.on_path.a), result._nearest
    if found is None:
        found = _nearest_in_hops(result, size)[result.neighbourhood]
    nearest = np.full(size, -1)
    nearest[result.path] = (result._path_cover or [result.path])[0]
    nearest[result.neighbourhood] = found
    return nearest


def _nearest_in_hops(result: PathRecord, size: int) -> NDArray[np.int64]:
    g = result._reach_graph
    tail, head, _ = edge_table(g).T.astype(np.int32)
    matrix = csr_matrix((np.ones(len(tail)), (tail, head)), (size, size))
    options = {"unweighted": True, "min_only": True, "return_predecessors": True}
    return dijkstra(matrix, g.is_directed(), np.unique(result.path), **options)[2]


def edges_of(result: PathRecord) -> list[Any]:
    """Return the path's edges in order. In an undirected graph each points along it."""
    g, marked = result._graph, peek(result, "path_edges")
    return [
        next(e for e in g.vertex(u).out_edges() if int(e.target()) == v and marked[e])
        for u, v in pairwise(map(int, result.path))
    ]


def revised(result: Record, **figures: Any) -> Record:
    """Return a result with other figures. Unlike replace, this makes no lazy field."""
    twin = copy.copy(result)
    vars(twin).update(figures)
    return twin
