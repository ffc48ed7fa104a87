"""The keyword options that the public functions share."""

import difflib
from collections.abc import Collection, Iterable
from typing import Any, Literal, SupportsInt, TypedDict

from .._graph_tool import Graph, PropertyMap

Vertices = SupportsInt | Iterable[SupportsInt]


class Options(TypedDict, total=False):
    """See central_shortest_path for their meaning. None stands for the default."""

    source: Vertices | None
    target: Vertices | None
    closed: bool
    weights: PropertyMap | str | None
    demand: PropertyMap | str | None
    reach_graph: Graph | None
    reach_weights: PropertyMap | str | None
    max_length: float | None
    detour: float | None
    legs: int | None
    pruning: Literal["dominance", "suffix", "none"]
    time_limit: float | None
    memory_limit: float | None
    threads: int | None
    client: Any
    progress: bool | None


def given_options(options: Options, without: Collection[str] = ()) -> dict[str, Any]:
    """Return the options that are not None, refusing unknown ones."""
    known = [name for name in Options.__annotations__ if name not in without]
    given = {name: value for name, value in options.items() if value is not None}
    for name in options:
        if name in without and name in given and (name, given[name]) != ("detour", 0):
            raise TypeError(f"this function does not take the option {name}")
        if name not in Options.__annotations__:
            close = difflib.get_close_matches(name, known, 1) or known
            raise TypeError(f"unknown option {name!r}; try {', '.join(close)}")
    return given
