"""Choosing the stops of two trips. This is a heuristic."""

from typing import Any

import numpy as np

from ..._core.arrays import Array
from ..._core.graph_tool import Graph
from .._kernels.arrays import NEAR_WAYPOINT
from .._kernels.judging import place_via_stops
from .._line import Trip, street_at
from .landscape import SearchArea
from .roads import Pair

#: So often do the two trips each choose their stops, for those of the other.
_ROUNDS = 3
#: A stop is left out unless it adds this share of the people.
_LEAST_GAIN = 1e-9
#: A stop may be named for a street that crosses within so many metres.
_CROSS_STREET = 200


def choose_stops(
    area: SearchArea, pair: Pair, worth: Array, walk: float
) -> tuple[list[Array], Array]:
    """Return the stops of both trips, as places on them, and the vertices served.

    A trip's stops are chosen for the people whom the other direction serves, so
    the two take turns.
    """
    roads, spacing = area.roads, area.rules.stop_spacing
    along = [roads.metres_along(trip) for trip in pair]
    balls = [roads.network.balls(roads.vertices_of(trip), walk) for trip in pair]
    allowed = [np.flatnonzero(roads.may_stop(trip)) for trip in pair]
    earliest = [_earliest_before(area, pair[i], i, allowed[i]) for i in (0, 1)]
    stops, choices = list(allowed), []

    def near(way: int) -> Array:
        return balls[way][stops[way]].getnnz(axis=0) > 0

    for _ in range(_ROUNDS):
        before = stops[1]
        for way, at in enumerate(allowed):
            people = worth * near(1 - way)
            reached, metres = balls[way][at], along[way][at]
            chosen = _best_stops(reached, metres, people, spacing, earliest[way])
            stops[way] = at[chosen]
        choices.append((list(stops), near(0) & near(1)))
        if np.array_equal(stops[1], before):
            break  # another round would choose the same
    return max(choices, key=lambda choice: worth[choice[1]].sum())


def _earliest_before(area: SearchArea, trip: Array, way: int, allowed: Array) -> Array:
    """For each possible stop, return the earliest that may come just before it.

    From an earlier one, the bus would pass a via point without stopping.
    """
    streets, vias = area.streets, area.rules.vias[way]
    places, earliest = np.zeros(len(vias), np.int64), np.zeros(len(allowed), np.int64)
    place_via_stops(streets, trip, vias, area.rules.stop_spacing, places)
    vertices = np.append(streets.arc["tail"][trip], streets.arc["head"][trip[-1]])
    points = streets.points[vertices[allowed]]
    for via, place in zip(vias, allowed.searchsorted(places), strict=True):
        gaps = np.hypot(*(points - streets.points[via]).T)
        far = np.flatnonzero(gaps > NEAR_WAYPOINT)
        first = far[far < place].max(initial=-1) + 1
        beyond = far[far > place].min(initial=len(allowed))
        earliest[beyond:] = np.maximum(earliest[beyond:], first)
    return earliest


def _best_stops(
    balls: Any, along: Array, people: Array, spacing: float, earliest: Array
) -> Array:
    """Choose stops, with the first and last, for what each adds to the one before."""
    shared = (balls.multiply(people).tocsr() @ balls.T).toarray()
    cost = _LEAST_GAIN * (people.sum() or 1)
    value, previous = np.full(len(along), -np.inf), np.zeros(len(along), int)
    value[0] = 0
    for stop in range(1, len(along)):
        first = earliest[stop]
        end = np.count_nonzero(along[stop] - along[:stop] >= spacing)
        if end > first:
            options = value[first:end] - shared[stop, first:end]
            previous[stop] = first + options.argmax()
            value[stop] = options.max() + shared[stop, stop] - cost
    stops = [len(along) - 1]
    while stops[-1]:
        stops.append(previous[stops[-1]])
    return np.array(stops[::-1])


def name_stops(g: Graph, trip: Trip, way: int, taken: set[str]) -> tuple[str, ...]:
    """Name each stop for its street and the nearest across it, unlike any taken."""
    names = []
    for number, place in enumerate(trip._stop_at, 1):
        street, gaps = street_at(trip, place), np.abs(trip._along - trip._along[place])
        nearby = trip.path[np.argsort(gaps)[: np.sum(gaps <= _CROSS_STREET)]]
        edges = (e for v in nearby if "name" in g.ep for e in g.vertex(v).all_edges())
        streets = (g.ep["name"][edge] for edge in edges)
        across = next((name for name in streets if name not in ("", street)), "")
        plain = " / ".join(filter(None, [street, across])) or f"Stop {number}"
        choices = [plain, f"{plain} (stop {number})"]
        if way:
            choices[1:] = f"{plain} (return)", f"{plain} (return, stop {number})"
        names.append(next((x for x in choices if x not in taken), choices[-1]))
        taken.add(names[-1])
    return tuple(names)
