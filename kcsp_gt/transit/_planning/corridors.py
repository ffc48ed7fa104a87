"""Corridors: the exact part of a plan, from the public solver."""

import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ... import CentralPath, central_shortest_path, evaluate_path
from ..._graph_tool import Graph, GraphView, new_map
from ..._kernels.arrays import Array
from .roads import Roads

#: In metres: the other side of a divided road, and the next street of a grid.
_WAYS_BACK = (60, 120)
#: The options that evaluate_path needs.
_SCORING = ("k", "weights", "reach_weights", "reach_graph", "closed", "demand")


class Corridors:
    """Solves one question on a few sets of streets.

    No single corridor is best to fit trips to. One that ignores one-way streets may
    have no way back; one that avoids them may miss the centre of town.
    """

    def __init__(self, roads: Roads, walk: float, options: dict[str, Any]) -> None:
        self._roads, network = roads, roads.network
        self._views = {roads.name: self._view(roads.arcs)}
        for metres in _WAYS_BACK:
            paired = roads.with_a_way_back(metres)
            if paired.any() and not paired.all():
                name = f"{roads.name} with a way back within {metres} m"
                self._views[name] = self._view(roads.arcs[paired])
        self._model = options | {
            "k": walk,
            "weights": "length",
            "reach_weights": "length",
            "reach_graph": self._view(network.walk, whole=True),
            "closed": True,
        }

    def _view(self, arcs: Array, *, whole: bool = False) -> Graph:
        network = self._roads.network
        edges = new_map(network.g, "e", "bool", True, network.index[arcs])
        ends = np.append(network.tail[arcs], network.head[arcs])
        vertices = None if whole else new_map(network.g, "v", "bool", True, ends)
        return GraphView(network.g, vfilt=vertices, efilt=edges, directed=False)

    def candidates(
        self, demand: Array, deadline: float
    ) -> Iterator[tuple[CentralPath, str]]:
        """Yield corridors, each with the streets it is best on, while time lasts."""
        value_type = "double" if demand.dtype.kind == "f" else "int64_t"
        city = self._roads.network.g
        model: dict[str, Any] = self._model | {
            "demand": new_map(city, "v", value_type, demand)
        }

        def solve(view: Graph) -> CentralPath:
            left = max(deadline - time.monotonic(), 0)
            return central_shortest_path(view, time_limit=left, **model)

        (name, view), *others = self._views.items()
        corridor = solve(view)
        yield corridor, name
        if not corridor.optimal:
            yield self._in_haste(view, demand, model), name
        for name, view in others:
            if time.monotonic() < deadline:
                with suppress(ValueError):  # these streets do not join the termini
                    yield solve(view), name

    def _in_haste(
        self, view: Graph, demand: Array, model: dict[str, Any]
    ) -> CentralPath:
        """Search from one source alone, as time may have run out before any path."""
        stops = self._roads.tail[self._roads.leaves_stop]
        quick: dict[str, Any] = model | {"detour": 0}
        if quick["source"] is None and quick["target"] is None:
            quick["source"] = stops[demand[stops].argmax()]
        path = central_shortest_path(view, **quick).path
        return evaluate_path(view, path, **{name: model[name] for name in _SCORING})
