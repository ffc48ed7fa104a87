"""The termini and via points that a line must pass, and first trips through them."""

from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ... import NoPathError
from ..._core.arrays import Array
from ..._core.errors import warn
from .._geography import WGS84, transform
from .._kernels.arrays import NEAR_WAYPOINT
from .roads import Pair, Roads

#: A point may be so many metres from the streets; beyond the first, with a warning.
_FAR, _OFF_THE_MAP = 300, 1000
#: A metre between a waypoint and the stop for it costs as much as so many driven.
_WALKING_COST = 3


class Waypoints(NamedTuple):
    """The caller's points, each as the nearest vertex where a stop can be."""

    source: int | None
    via: list[int]
    target: int | None

    @classmethod
    def read(cls, roads: Roads, source: Any, via: Any, target: Any) -> Self:
        """Check points that are given as longitude and latitude."""
        if via is not None and (isinstance(via, str) or not isinstance(via, Iterable)):
            raise TypeError(f"via must be a list of (longitude, latitude), not {via!r}")
        points = cls(
            None if source is None else _stop_for(roads, source, "source"),
            [
                _stop_for(roads, point, f"via point {number}")
                for number, point in enumerate([] if via is None else via, 1)
            ],
            None if target is None else _stop_for(roads, target, "target"),
        )
        if points.source is not None and points.source == points.target:
            raise ValueError("source and target are at the same stop; move them apart")
        return points

    @property
    def stops(self) -> list[int]:
        """Those that are given, in the order of the trip out."""
        return [v for v in (self.source, *self.via, self.target) if v is not None]

    def shortest_line(self, roads: Roads, max_length: float) -> Pair | None:
        """Return the shortest trips through two or more, or say why there are none."""
        stops = self.stops
        if len(stops) < 2:
            return None
        if (metres := roads.shortest_way(stops)) > max_length:
            where = "through the via points" if self.via else "between the termini"
            raise NoPathError(
                f"max_length is {max_length:g} m, but the shortest way {where} is "
                f"{metres:.0f} m; raise max_length"
            )
        names = [f"via point {i + 1}" for i in range(len(self.via))]
        if self.source is not None:
            names.insert(0, "source")
        if self.target is not None:
            names.append("target")
        return line_through(roads, stops, names, roads.length)


def line_through(roads: Roads, stops: list[int], names: list[str], cost: Array) -> Pair:
    """Return the cheapest trips through some stops, given the cost of each arc.

    Their turns are legal. The search mends any other fault that they have.
    """
    out = _trip_through(roads, stops, names, cost)
    return out, _trip_through(roads, stops[::-1], names[::-1], cost)


def _trip_through(
    roads: Roads, stops: list[int], names: list[str], cost: Array
) -> Array:
    """Search leg by leg, each time from all the arcs by which the last leg can end."""
    points, count, turns = roads.network.points, len(roads.arcs), roads.turns
    near = min(NEAR_WAYPOINT, np.hypot(*np.ptp(points[stops], axis=0)) / 4)

    def walk_to(stop: int, ends: Array, may_stop: Array) -> Array:
        gap = np.hypot(*(points[ends] - points[stop]).T)
        return np.where(may_stop & (gap <= near), _WALKING_COST * gap, np.inf)

    spent, legs = cost + walk_to(stops[0], roads.tail, roads.leaves_stop), []
    for leg, stop in enumerate(stops[1:], 1):
        # An extra node, numbered count, leads to the arcs that the leg can start on.
        firsts = np.flatnonzero(np.isfinite(spent))
        tails = np.append(turns.first, np.full(len(firsts), count))
        costs = np.append(cost[turns.second], spent[firsts]) + 1e-6  # 0 means no turn
        heads = np.append(turns.second, firsts)
        graph = csr_matrix((costs, (tails, heads)), [count + 1] * 2)
        spent, previous = dijkstra(graph, indices=count, return_predecessors=True)
        spent = spent[:count] + walk_to(stop, roads.head, roads.reaches_stop)
        legs.append(previous)
        if not np.isfinite(spent).any():
            stuck = f" after {names[leg - 2]}" if leg > 1 else ""
            raise NoPathError(
                f"no line can be driven both ways: on {roads.name}, {names[leg]} "
                f"cannot be reached from {names[leg - 1]}{stuck} without a U-turn or a "
                "banned turn; move them, or allow more streets"
            )
    trip = [spent.argmin()]
    for previous in reversed(legs):
        while previous[trip[-1]] != count:
            trip.append(previous[trip[-1]])
    return np.array(trip[::-1])


def _stop_for(roads: Roads, point: Any, name: str) -> int:
    """Return the possible stop that is nearest to a longitude and latitude."""
    is_pair = isinstance(point, Sequence | np.ndarray) and len(point) == 2
    if not (is_pair and all(isinstance(x, Real) for x in point)):
        raise TypeError(f"{name} must be (longitude, latitude), not {point!r}")
    network = roads.network
    in_plane = transform(np.array([point], float), WGS84, network.plane)
    stop, gap = roads.nearest_stop(in_plane)
    where = f"{name}: longitude {point[0]:.7g}, latitude {point[1]:.7g}"
    if not gap <= _OFF_THE_MAP:
        x, y = np.median(network.degrees[roads.tail], axis=0)
        raise NoPathError(
            f"{where} is off the map: more than {_OFF_THE_MAP:,} m from "
            f"{roads.name}, which lie around {x:.4f}, {y:.4f}; give the longitude first"
        )
    if gap > _FAR:
        warn(f"{where} is moved {gap:.0f} m, to the nearest of {roads.name}")
    return stop
