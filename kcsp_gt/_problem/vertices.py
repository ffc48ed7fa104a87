"""Vertices as users give them: by index, by id or name, or as a mask."""

import difflib
import operator
from collections import defaultdict
from typing import Any

import numpy as np

from .._core.arrays import Array
from .._core.checks import check_owner
from .._core.errors import warn
from .._core.graph_tool import Graph, PropertyMap, values_in_use

#: Text is looked up in these vertex maps, in this order.
_NAME_MAPS = ("id", "name", "label")
_ID_TYPES = ("string", "int32_t", "int64_t")
#: Of many plain numbers, only so many are checked for being another vertex's id.
_MOST_CHECKED = 10


def read_vertices(value: Any, name: str, g: Graph, visible: Array) -> Array:
    """Return a set of vertices as sorted indices. It may be empty."""
    marked = _marked(value, name, g, visible)
    if marked is not None:
        return np.flatnonzero(marked & visible)
    given = _listed(value)
    indices = _indices(given, name, g, visible)
    if name in ("source", "target", "via", "avoid"):
        _warn_of_ids([v for v in given[:_MOST_CHECKED] if type(v) is int], name, g)
    return np.unique(indices)


def read_path(value: Any, g: Graph, visible: Array) -> Array:
    """Return the vertices of a path as indices, in order."""
    if isinstance(value, PropertyMap) or hasattr(value, "prop_map"):
        raise TypeError("path must list its vertices in order, which a map cannot")
    if not (given := _listed(value)):
        raise ValueError("path is empty: give at least one vertex")
    return _indices(given, "path", g, visible)


def _listed(value: Any) -> list[Any]:
    is_several = np.iterable(value) and not isinstance(value, str | bytes)
    return list(value) if is_several else [value]


def _marked(value: Any, name: str, g: Graph, visible: Array) -> Array | None:
    """Return a mask by index, if that is what the value is."""
    if isinstance(value, PropertyMap):
        if (value.key_type(), value.value_type()) != ("v", "bool"):
            raise TypeError(f"as a map, {name} must be a boolean one of the vertices")
        check_owner(value, name, g)
        return np.asarray(value.a, bool)
    if isinstance(value, list | tuple) and value and type(value[0]) in (bool, np.bool_):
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


def _indices(given: list[Any], name: str, g: Graph, visible: Array) -> Array:
    names = _names(g) if any(isinstance(v, str) for v in given) else {}
    indices = [
        _look_up(v, name, names) if isinstance(v, str) else _index(v, name)
        for v in given
    ]
    for index in indices:
        if not 0 <= index < len(visible):
            hint = f"; give an id as text, such as '{index}'" * ("id" in g.vp)
            raise ValueError(
                f"{name}: unknown vertex {index}; "
                f"the indices of g run from 0 to {len(visible) - 1}{hint}"
            )
        if not visible[index]:
            raise ValueError(f"{name}: vertex {index} is hidden by the view's filter")
    return np.array(indices, np.int64)


def _index(vertex: Any, name: str) -> int:
    if hasattr(vertex, "out_neighbors"):  # each kind of view has its own Vertex class
        return int(vertex)
    if isinstance(vertex, bool | np.bool_) or not hasattr(vertex, "__index__"):
        raise TypeError(f"{name} takes vertices, their indices or ids, not {vertex!r}")
    return operator.index(vertex)


def _names(g: Graph) -> dict[str, list[int]]:
    """Return the visible vertices of each text, in the first map that has it."""
    names: dict[str, list[int]] = {}
    for key in filter(g.vp.__contains__, _NAME_MAPS):
        found = defaultdict(list)
        for v, text in zip(g.get_vertices().tolist(), g.vp[key], strict=True):
            found[str(text)].append(v)
        names = found | names
    return dict(names)


def _look_up(text: str, name: str, names: dict[str, list[int]]) -> int:
    if not names:
        raise TypeError(
            f"{name} is the text {text!r}, but g has no vertex map id, name or label "
            "to look it up in; give the vertex's index"
        )
    if text not in names:
        closest = difflib.get_close_matches(text, names, 3, cutoff=0.3)
        raise ValueError(
            f"{name}: no visible vertex has the id, name or label {text!r}"
            + f"; the closest are {', '.join(map(repr, closest))}" * bool(closest)
        )
    if len(names[text]) > 1:
        raise ValueError(
            f"{name}: {text!r} is ambiguous, as the vertices {names[text][:10]} all "
            "have it; give the index of one"
        )
    return names[text][0]


def _warn_of_ids(indices: list[int], name: str, g: Graph) -> None:
    if "id" not in g.vp or g.vp["id"].value_type() not in _ID_TYPES:
        return
    ids = g.vp["id"]
    as_id = str if ids.value_type() == "string" else int
    differing = [index for index in indices if ids[index] != as_id(index)]
    in_use = values_in_use(g, ids, set(map(as_id, differing)))
    for index in differing:
        if as_id(index) in in_use:
            warn(
                f"{name}={index} is taken as an index, that of the vertex with the id "
                f"{ids[index]!r}, but another vertex has the id {index}; write "
                f"'{index}' for the id, or g.vertex({index}) for the index"
            )
            return
