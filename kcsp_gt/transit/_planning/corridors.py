"""Corridors: the exact part of a plan, from the public solver."""

from typing import Any

import numpy as np

from ... import CentralPath, central_shortest_path
from ..._core.arrays import Array
from ..._core.graph_tool import Graph, GraphView, new_map
from .._network import Network
from .roads import Roads


def best_corridor(
    roads: Roads, demand: Array, walk: float, **options: Any
) -> CentralPath:
    """Find the path with the most demand within a walk, on roads taken as two-way."""
    network = roads.network
    for end in ("source", "target"):  # a plain number could be taken for an id
        options[end] = None if options[end] is None else network.g.vertex(options[end])
    return central_shortest_path(
        _two_way_view(network, roads.arcs),
        k=walk,
        weights="length",
        reach_weights="length",
        reach_graph=_two_way_view(network, network.walk, every_vertex=True),
        closed=True,
        demand=demand,
        **options,
    )


def _two_way_view(
    network: Network, arcs: Array, *, every_vertex: bool = False
) -> Graph:
    edges = new_map(network.g, "e", "bool", True, network.index[arcs])
    ends = np.append(network.tail[arcs], network.head[arcs])
    vertices = None if every_vertex else new_map(network.g, "v", "bool", True, ends)
    return GraphView(network.g, vfilt=vertices, efilt=edges, directed=False)
