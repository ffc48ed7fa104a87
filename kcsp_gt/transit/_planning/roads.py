"""The streets that a line may use."""

import difflib
import unicodedata
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra

from ... import NoPathError
from ..._core.arrays import Array
from ..._core.checks import check_values
from ..._core.errors import warn
from ..._core.graph_tool import edge_texts
from .._network import Network
from .._tags import MOTORWAYS
from .turns import legal_turns

#: The trip out and the trip back, as places in Roads.arcs.
Pair = tuple[Array, Array]


class Roads:
    """The largest part of the allowed streets in which a bus can go anywhere.

    Attributes
    ----------
    name
        The allowed streets, in words.
    two_way
        The matrix of all their lengths, taken as two-way, for measuring detours.
    arcs
        The part's arcs, as rows of the network. The other arrays go by place in this
        one, and a trip is an array of such places.
    turns
        The turns that are allowed among them.
    leaves_stop, reaches_stop
        Whether a stop can be at an arc's tail, and at its head.
    """

    def __init__(self, network: Network, streets: Any, avoid: Any = None) -> None:
        self.network = network
        allowed, self.name = _chosen(network, streets)
        if (avoided := _named(network, avoid)).any():
            allowed, self.name = allowed & ~avoided, f"{self.name} that are not avoided"
        self.two_way = network.two_way(allowed)
        self.turns = legal_turns(network, self._largest_part(allowed))
        self.arcs = self.turns.arcs
        self.tail, self.head = network.tail[self.arcs], network.head[self.arcs]
        self.length = network.length[self.arcs]
        self.heading = network.heading[self.arcs]

        is_motorway = np.isin(network.highway[self.arcs], list(MOTORWAYS))
        self.leaves_stop = ~is_motorway & network.is_open_ground[self.tail]
        self.reaches_stop = ~is_motorway & network.is_open_ground[self.head]
        if not self.leaves_stop.any():
            raise NoPathError(f"nobody can walk to a stop on {self.name}")

    def _largest_part(self, allowed: Array) -> Array:
        network = self.network
        _, part = connected_components(network.matrix(allowed), connection="strong")
        allowed = allowed & (part[network.tail] == part[network.head])
        if not allowed.any():
            remedy = "; try streets='all' (--streets all)"
            raise NoPathError(
                f"buses cannot go and come back anywhere on {self.name}"
                + (remedy if self.name.startswith("main") else "")
            )
        metres = np.bincount(part[network.tail[allowed]], network.length[allowed])
        if 2 * metres.max() < metres.sum():
            warn(
                f"{self.name} fall into separate parts, and only the largest is used: "
                f"{metres.max() / metres.sum():.0%} of their length"
            )
        return np.flatnonzero(allowed & (part[network.tail] == metres.argmax()))

    def vertices_of(self, trip: Array) -> Array:
        """Return the vertices that a trip passes."""
        return np.append(self.tail[trip], self.head[trip[-1]])

    def metres_along(self, trip: Array) -> Array:
        """Return the distance to each of those vertices."""
        return np.append(0, self.length[trip].cumsum())

    def may_stop(self, trip: Array) -> Array:
        """Tell for each of those vertices whether a stop can be there."""
        leaving, reaching = self.leaves_stop[trip], self.reaches_stop[trip]
        return np.append(leaving, True) & np.append(True, reaching)

    def nearest_stop(self, point: Array) -> tuple[int, float]:
        """Return the possible stop nearest to a point of the plane, and its gap."""
        stops = self.tail[self.leaves_stop]
        gaps = np.hypot(*(self.network.points[stops] - point).T)
        return int(stops[gaps.argmin()]), float(gaps.min())

    def shortest_way(self, vertices: Iterable[int]) -> float:
        """Return the metres through some vertices, on streets taken as two-way."""
        legs = pairwise(vertices)
        return float(sum(dijkstra(self.two_way, indices=u)[v] for u, v in legs))


def _chosen(network: Network, streets: Any) -> tuple[Array, str]:
    """Return whether a line may use each arc, and a name for those that it may."""
    if not isinstance(streets, str):
        marked = check_values(streets, "streets", network.g, "e", network.index) != 0
        return network.bus & marked, "the chosen streets"
    if streets == "all":
        return network.bus, "all bus streets"
    if streets == "main":
        return network.bus & network.is_main, "main roads"
    raise ValueError(f"streets must be 'main', 'all' or an edge map, not {streets!r}")


def _named(network: Network, names: Any) -> Array:
    """Tell for each arc whether its street has one of some names, in any case."""
    given = [] if names is None else [names] if isinstance(names, str) else names
    given = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(name, str) for name in given):
        raise TypeError(f"avoid must be a list of street names, not {names!r}")
    g, named = network.g, np.zeros(len(network.tail), bool)
    if not given:
        return named
    if "name" not in g.ep:
        raise ValueError("avoid: the city's streets have no names")
    known, street = np.unique(edge_texts(g, g.ep["name"]), return_inverse=True)
    keys = [_plain(name) for name in known]
    spelling = {key: str(name) for key, name in zip(keys, known, strict=True) if key}
    for name in given:
        if (wanted := _plain(name)) not in spelling:
            closest = [key for key in spelling if wanted in key][:3]
            closest += difflib.get_close_matches(wanted, spelling, 3, cutoff=0)
            listed = ", ".join(repr(spelling[key]) for key in dict.fromkeys(closest))
            hint = f"the closest are {listed}" if listed else "no street has a name"
            raise ValueError(f"avoid: no street is named {name!r}; {hint}")
        named |= np.array([key == wanted for key in keys])[street]
    return named


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())
