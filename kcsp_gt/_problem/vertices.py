"""Vertices as users give them: by index, by id or name, or as a mask."""

import difflib
import operator
from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from .._core.arrays import Array
from .._core.checks import check_owner
from .._core.errors import warn
from .._core.graph_tool import Graph, GraphView, PropertyMap, index_range, values_in_use
from .._core.naming import (
    NumericId,
    goes_by_index,
    id_map,
    is_vouched_for,
    name_maps,
    remembered_nodes,
    shown_names,
    vertices_by_name,
)

_ID_TYPES = ("string", "int32_t", "int64_t")
#: Of many plain numbers, only so many are checked for being another vertex's id.
_MOST_CHECKED = 10


def read_vertices(value: Any, name: str, g: Graph, visible: Array) -> Array:
    """Return a set of vertices as sorted indices. It may be empty."""
    marked = _marked(value, name, g, visible)
    if marked is not None:
        return np.flatnonzero(marked & visible)
    return np.unique(_Resolver(g, name).indices(value, visible))


def read_path(value: Any, g: Graph, visible: Array) -> Array:
    """Return the vertices of a path as indices, in order."""
    if isinstance(value, PropertyMap) or hasattr(value, "prop_map"):
        raise TypeError("path must list its vertices in order, which a map cannot")
    if not len(path := _Resolver(g, "path").indices(value, visible)):
        raise ValueError("path is empty: give at least one vertex")
    return path


def by_index(value: Any, name: str, g: Graph) -> Any:
    """Put a dict or a Series of values by id in the graph's order; leave the rest."""
    is_series = hasattr(value, "iloc") and np.ndim(value) == 1
    if is_series and np.array_equal(value.index, np.arange(len(value))):
        _warn_of_positions(len(value), name, g)
        return value.to_numpy(getattr(value.dtype, "numpy_dtype", None))
    if not is_series and not isinstance(value, Mapping):
        return value
    # A hidden vertex may be among the keys.
    whole = GraphView(g, skip_vfilt=True, skip_efilt=True)
    resolver, pairs = _Resolver(whole, name), list(value.items())
    indices = np.array([resolver.index_of_id(key) for key, _ in pairs], np.int64)
    if (counts := np.bincount(indices, minlength=index_range(g))).max() > 1:
        twice = shown_names(whole, np.array([counts.argmax()]))[0]
        raise ValueError(
            f"{name} has several values for the vertex {twice!r}; keep one"
        )
    given = np.array([x for _, x in pairs])
    values = np.zeros(len(counts), given.dtype)
    values[indices] = given
    missing = g.get_vertices()[counts[g.get_vertices()] == 0]
    if len(missing) and given.dtype != bool:
        warn(
            f"{name} has no value for the vertex {shown_names(g, missing[:1])[0]!r} "
            f"({len(missing)} such in all); they count as 0"
        )
    return values


def _warn_of_positions(size: int, name: str, g: Graph) -> None:
    for key in name_maps(g)[:1]:
        for v, text in zip(g.get_vertices().tolist(), map(str, g.vp[key]), strict=True):
            if (
                text != str(v)
                and text.isdecimal()
                and len(text) < 19
                and int(text) < size
            ):
                warn(
                    f"{name} is a Series labelled 0, 1, 2 and so on, so it is read by "
                    f"position, but the vertex at position {v} has the id {text!r}; "
                    "pass its to_dict() to go by id, or to_numpy() to go by position"
                )
                return


def _marked(value: Any, name: str, g: Graph, visible: Array) -> Array | None:
    """Return a mask by index, if that is what the value is."""
    if isinstance(value, PropertyMap):
        if (value.key_type(), value.value_type()) != ("v", "bool"):
            raise TypeError(f"as a map, {name} must be a boolean one of the vertices")
        check_owner(value, name, g)
        return np.asarray(value.a, bool)
    if isinstance(value, Mapping):
        if value and all(type(x) in (bool, np.bool_) for x in value.values()):
            value = by_index(value, name, g)
    elif hasattr(value, "iloc") and np.ndim(value) == 1 and value.dtype.kind == "b":
        value = by_index(value, name, g)
    elif (
        isinstance(value, list | tuple) and value and type(value[0]) in (bool, np.bool_)
    ):
        value = np.array(value)
    if not hasattr(value, "dtype") or np.ndim(value) != 1:
        return None
    array, sizes = np.asarray(value), (len(visible), visible.sum())
    # graph-tool keeps a boolean map as bytes. As indices, these would only repeat.
    is_binary = array.dtype.kind in "iu" and array.max(initial=0) <= 1
    is_binary &= len(array) in sizes and (len(array) > 2 or hasattr(value, "prop_map"))
    if is_binary and array.dtype != np.uint8:
        raise TypeError(
            f"{name} has a 0 or a 1 for each vertex; to mark those with a 1, pass "
            f"{name}=array > 0"
        )
    if not is_binary and array.dtype != bool:
        return None
    if len(array) not in sizes:
        raise ValueError(
            f"as a mask, {name} needs {len(visible)} values, one for each vertex "
            f"index, and not {len(array)}"
        )
    marked = np.zeros(len(visible), bool)
    marked[slice(None) if len(array) == len(visible) else visible] = array
    return marked


class _Resolver:
    """Finds the vertices that one argument names."""

    def __init__(self, g: Graph, name: str) -> None:
        self._g, self._name = g, name

    @cached_property
    def _names(self) -> dict[str, list[int]]:
        return vertices_by_name(self._g)

    @cached_property
    def _goes_by_index(self) -> bool:
        return goes_by_index(self._g)

    @cached_property
    def _ids_of_nodes(self) -> dict[Any, str]:
        return {node: label for label, node in remembered_nodes(self._g).items()}

    def indices(self, value: Any, visible: Array) -> Array:
        """Return the indices of one vertex, or of several in their order."""
        is_several = np.iterable(value) and not isinstance(value, str | bytes)
        is_several = is_several and not (_is_edge(value) or self._id_of_node(value))
        given = list(value) if is_several else [value]
        indices = [self._index(vertex) for vertex in given]
        for index in indices:
            if not 0 <= index < len(visible):
                cause = f"the indices of g run from 0 to {len(visible) - 1}"
                if "id" in self._g.vp:
                    cause += f"; give an id as text, such as '{index}'"
                raise ValueError(f"{self._name}: unknown vertex {index}; {cause}")
            if not visible[index]:
                cause = f"vertex {index} is hidden by the view's filter"
                raise ValueError(f"{self._name}: {cause}")
        if not is_vouched_for(value):
            plain = (x for x in given if type(x) is int or isinstance(x, np.integer))
            self._warn_of_ids([int(x) for x in islice(plain, _MOST_CHECKED)])
        return np.array(indices, np.int64)

    def index_of_id(self, key: Any) -> int:
        """Return the vertex of a dict's key, which is an id even if it is a number."""
        if isinstance(key, float) and key.is_integer() and not self._id_of_node(key):
            key = int(key)
        index = self._index(str(key) if isinstance(key, int | np.integer) else key)
        if index >= self._g.num_vertices():
            raise ValueError(f"{self._name}: unknown vertex {key!r}")
        return index

    def _index(self, vertex: Any) -> int:
        if isinstance(vertex, str | NumericId):
            return self._look_up(str(vertex))
        if hasattr(
            vertex, "out_neighbors"
        ):  # each kind of view has its own Vertex class
            return int(vertex)
        if _is_edge(vertex):
            raise TypeError(
                f"{self._name} takes vertices, and this is an edge; to close an edge, "
                "hide it with a view, as in GraphView(g, efilt=lambda e: e != edge)"
            )
        if isinstance(vertex, int | np.integer) and not isinstance(vertex, bool):
            return operator.index(vertex)
        if label := self._id_of_node(vertex):
            return self._look_up(label)
        if isinstance(vertex, bool | np.bool_) or not hasattr(vertex, "__index__"):
            cause = f"takes vertices, their indices or ids, not {vertex!r}"
            raise TypeError(f"{self._name} {cause}")
        return operator.index(vertex)

    def _id_of_node(self, value: Any) -> str | None:
        """Return the id of an object that was a node of a NetworkX graph."""
        if not isinstance(value, Hashable) or "id" not in self._g.vp:
            return None
        with suppress(TypeError):  # a tuple that holds a list
            if value in self._ids_of_nodes:
                return self._ids_of_nodes[value]
        # A copy of the graph has only the ids, as does a list of pairs.
        is_tuple = (
            isinstance(value, tuple) and self._g.vp["id"].value_type() == "string"
        )
        if is_tuple and values_in_use(self._g, self._g.vp["id"], {str(value)}):
            return str(value)
        return None

    def _look_up(self, text: str) -> int:
        if text not in self._names:
            if text.isdecimal() and len(text) < 19 and self._goes_by_index:
                return int(text)
            if not self._names:
                raise TypeError(
                    f"{self._name} is the text {text!r}, but g has no vertex map id, "
                    "ids, name or label to look it up in; give the vertex's index"
                )
            cause = f"no visible vertex has the id, name or label {text!r}"
            if closest := difflib.get_close_matches(text, self._names, 3, cutoff=0.3):
                cause += f"; the closest are {', '.join(map(repr, closest))}"
            raise ValueError(f"{self._name}: {cause}")
        if len(found := self._names[text]) > 1:
            raise ValueError(
                f"{self._name}: {text!r} is ambiguous, as the vertices {found[:10]} "
                "all have it; give the index of one"
            )
        return found[0]

    def _warn_of_ids(self, indices: list[int]) -> None:
        g, ids = self._g, id_map(self._g)
        if not indices or ids is None or ids.value_type() not in _ID_TYPES:
            return
        as_id = str if ids.value_type() == "string" else int
        differing = [index for index in indices if ids[index] != as_id(index)]
        in_use = values_in_use(g, ids, set(map(as_id, differing)))
        for index in differing:
            if as_id(index) in in_use:
                warn(
                    f"{self._name}={index} is taken as an index, that of the vertex "
                    f"with the id {ids[index]!r}, but another vertex has the id "
                    f"{index}; write '{index}' for the id, or g.vertex({index}) for "
                    "the index"
                )
                return


def _is_edge(value: Any) -> bool:
    return all(callable(getattr(value, name, None)) for name in ("source", "is_valid"))
