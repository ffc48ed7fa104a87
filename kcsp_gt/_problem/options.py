"""The keyword options that the public functions share."""

import difflib
import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self, SupportsInt, TypedDict

from .._graph_tool import Graph, PropertyMap
from .checks import check_count, check_flag, check_number
from .machine import usable_cores, usable_memory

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


@dataclass(frozen=True)
class Limits:
    """How a call may use the machine. None of it changes a finished answer."""

    seconds: float
    memory: float
    has_memory_limit: bool  # else memory is the default for this machine
    threads: int
    client: Any
    progress: bool | None

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> Self:
        """Check the options that concern the machine, and fill in the defaults."""
        client, progress = given.get("client"), given.get("progress")
        if client is not None and not hasattr(client, "scheduler_info"):
            raise TypeError(
                f"client must be a dask.distributed Client, not {type(client).__name__}"
            )
        memory = given.get("memory_limit", usable_memory() / 2)
        if check_number(memory, "memory_limit") == 0:
            raise ValueError("memory_limit must be a positive number of bytes")
        return cls(
            seconds=check_number(given.get("time_limit", math.inf), "time_limit"),
            memory=float(memory),
            has_memory_limit="memory_limit" in given,
            threads=check_count(given.get("threads", usable_cores()), "threads"),
            client=client,
            progress=None if progress is None else check_flag(progress, "progress"),
        )
