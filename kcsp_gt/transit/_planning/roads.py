"""The streets that a line may use, and the turns that a bus may make on them."""

import warnings
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..._graph_tool import edge_texts
from ..._kernels.arrays import Array
from ..._problem.checks import check_values
from .._geography import WGS84, transform
from .._network import Network
from .._tags import MAIN_ROADS, MOTORWAYS

#: A terminus may be so many metres from the streets; beyond the first, with a warning.
_FAR, _OFF_THE_MAP = 300, 1000
#: At a junction, a turn is a U-turn if the cosine of its angle is below this (160°).
_U_TURN = -0.94
#: Streets so many metres apart can be the two sides of one road.
_ONE_ROAD = 60


class Roads:
    """The largest part of the chosen streets in which a bus can go anywhere.

    Attributes
    ----------
    arcs
        Its arcs, as rows of the network. The other arrays go by place in this one.
    heading
        The direction of each, as a unit vector.
    turns
        Two rows of places: the turns that are allowed, in order of the first.
    leaves_stop, reaches_stop
        Whether a stop can be at an arc's tail, and at its head.
    """

    def __init__(self, network: Network, streets: Any) -> None:
        self.network = network
        highway = edge_texts(network.g, network.g.ep["highway"])
        chosen, self.name = _chosen(network, streets, highway)
        _, part = connected_components(network.matrix(chosen), connection="strong")
        chosen &= part[network.tail] == part[network.head]
        if not chosen.any():
            raise ValueError(
                f"buses cannot go and come back anywhere on {self.name}"
                + ("; try streets='all' (--streets all)" * (self.name == "main roads"))
            )
        metres = np.bincount(part[network.tail[chosen]], network.length[chosen])
        self.arcs = np.flatnonzero(chosen & (part[network.tail] == metres.argmax()))
        if 2 * metres.max() < metres.sum():
            warnings.warn(
                f"{self.name} fall into separate parts, and only the largest is used: "
                f"{metres.max() / metres.sum():.0%} of their length",
                stacklevel=3,
            )
        self.tail, self.head = network.tail[self.arcs], network.head[self.arcs]
        self.length = network.length[self.arcs]
        step = network.points[self.head] - network.points[self.tail]
        self.heading = step / np.maximum(np.hypot(*step.T), 1e-9)[:, None]
        self.turns = self._allowed_turns()

        is_motorway = np.isin(highway[self.arcs], list(MOTORWAYS))
        self.leaves_stop, self.reaches_stop = (
            ~is_motorway & np.isin(end, network.homes) for end in (self.tail, self.head)
        )
        if not self.leaves_stop.any():
            raise ValueError(f"nobody can walk to a stop on {self.name}")

    def _allowed_turns(self) -> Array:
        count, g = len(self.arcs), self.network.g
        shape, each = (count, len(self.network.points)), np.arange(count)
        enters, leaves = (
            csr_matrix((np.ones(count), (each, end)), shape)
            for end in (self.head, self.tail)
        )
        first, second = (enters @ leaves.T).sorted_indices().nonzero()
        goes_on = self.head[second] != self.tail[first]
        first, second = first[goes_on], second[goes_on]
        cosine = (self.heading[first] * self.heading[second]).sum(axis=1)
        # A sharp turn with no other way on is a hairpin bend.
        self._has_choice = np.bincount(first, minlength=count) > 1
        allowed = (cosine > _U_TURN) | ~self._has_choice[first]
        if "banned_turns" in g.gp and "arc" in g.ep:
            number = np.asarray(g.ep["arc"].a)[self.network.index[self.arcs]]
            banned = np.array(g.gp["banned_turns"], np.int64).reshape(-1, 2)
            turns = number[first] * 2**31 + number[second]
            allowed &= ~np.isin(turns, banned @ [2**31, 1])
        return np.array([first[allowed], second[allowed]])

    def u_turns(self, trip: Array) -> Array:
        """Return where a trip turns round in several steps, as through a median.

        Each is given by the place in the trip of the arc after its sharpest turn.
        """
        heading, ends = self.heading[trip], self.length[trip].cumsum()
        gap = ends - self.length[trip] - ends[:, None]  # from one arc to a later one
        turns_round = np.triu((gap <= _ONE_ROAD) & (heading @ heading.T < _U_TURN), 2)
        cosine = (heading[1:] * heading[:-1]).sum(axis=1)
        cosine[~self._has_choice[trip[:-1]]] = 1
        sharpest = [i + cosine[i:j].argmin() for i, j in np.argwhere(turns_round)]
        return np.array(sorted({i + 1 for i in sharpest if cosine[i] < 0.9}), int)

    def with_a_way_back(self, metres: float) -> Array:
        """Tell for each arc whether one within so many metres leads the other way."""
        points = self.network.points
        tree = KDTree((points[self.tail] + points[self.head]) / 2)
        pairs = tree.query_pairs(metres, output_type="ndarray")
        cosine = (self.heading[pairs[:, 0]] * self.heading[pairs[:, 1]]).sum(axis=1)
        return np.isin(np.arange(len(self.arcs)), pairs[cosine < -0.7])

    def terminus(self, point: Any, name: str) -> int | None:
        """Return the possible stop that is nearest to a longitude and latitude."""
        if point is None:
            return None
        if not (
            isinstance(point, Sequence | np.ndarray)
            and len(point) == 2
            and all(isinstance(x, Real) for x in point)
        ):
            raise TypeError(f"{name} must be (longitude, latitude), not {point!r}")
        stops, network = self.tail[self.leaves_stop], self.network
        place = transform(np.array([point], float), WGS84, network.plane)
        gaps = np.hypot(*(network.points[stops] - place).T)
        where = f"{name}: longitude {point[0]:.7g}, latitude {point[1]:.7g}"
        if not gaps.min() <= _OFF_THE_MAP:
            x, y = np.median(network.degrees[stops], axis=0)
            raise ValueError(
                f"{where} is off the map: more than {_OFF_THE_MAP:,} m from "
                f"{self.name}, which lie around {x:.4f}, {y:.4f}; "
                "give the longitude first"
            )
        if gaps.min() > _FAR:
            moved = f"is moved {gaps.min():.0f} m, to the nearest of {self.name}"
            warnings.warn(f"{where} {moved}", stacklevel=3)
        return int(stops[gaps.argmin()])


def _chosen(network: Network, streets: Any, highway: Array) -> tuple[Array, str]:
    """Return whether a line may use each arc, and a name for those that it may."""
    if not isinstance(streets, str):
        marked = check_values(streets, "streets", network.g, "e", network.index) != 0
        return network.bus & marked, "the chosen streets"
    if streets == "all":
        return network.bus.copy(), "all bus streets"
    if streets == "main":
        return network.bus & np.isin(highway, list(MAIN_ROADS)), "main roads"
    raise ValueError(f"streets must be 'main', 'all' or an edge map, not {streets!r}")
