"""Whom today's routes serve."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from ..._files.source import file_error
from ..._graph_tool import Graph
from ..._kernels.arrays import Array
from ..._problem.checks import check_k
from .._geography import WGS84, transform
from .._network import Network
from .._reading.feed import Pattern, Point, read_feed

#: A stop is at the nearest street, if that is within so many metres.
_SNAP = 200
#: A trip is a loop if its ends are apart by less than this share of its length.
_LOOP = 0.1


def score_routes(
    city: Graph, feed: str | os.PathLike[str], walk: float = 400
) -> dict[str, float]:
    """Count the people whom each route of a GTFS feed serves, as for a `Line`.

    Parameters
    ----------
    city : graph_tool.Graph
        From `load_city`. Stops outside it serve nobody.
    feed : path
        A zip or a folder. All its trips count, on whichever days they run.
    walk : float, default 400
        In metres, along the streets.

    Returns
    -------
    dict
        For each `route_id`, the people within the walk of a stop in both
        directions. A loop counts as both, and a route that runs one way gets 0.
    """
    network, walk = Network.of(city), check_k(walk, metric=True, name="walk")
    return {
        route: network.population[out & back].sum().item()
        for route, out, back in _catchments(network, Path(feed), walk)
    }


def served_by(network: Network, feed: Path, walk: float) -> Array:
    """Tell for each vertex whether some route serves it.

    Some agencies publish each direction as a route, so those count as they are.
    """
    served = np.zeros(len(network.points), bool)
    for _, out, back in _catchments(network, feed, walk):
        served |= out & back if out.any() and back.any() else out | back
    return served


def _catchments(
    network: Network, feed: Path, walk: float
) -> Iterator[tuple[str, Array, Array]]:
    """Yield each route's id, and who is near its stops in each direction."""
    routes = read_feed(feed)
    stops = list({stop for found in routes.values() for p in found for stop in p.stops})
    places = transform(np.array(stops, float), WGS84, network.plane).clip(-1e8, 1e8)
    gap, nearest = KDTree(network.points[network.homes]).query(places)
    if gap.min() > _SNAP:
        raise file_error(feed, None, "none of its stops is in the city; check the feed")
    number = {stop: i for i, stop in enumerate(stops)}
    place = dict(zip(stops, places, strict=True))

    for route, patterns in routes.items():
        near = []
        for called in _by_direction(patterns, place):
            at = np.array([number[stop] for stop in called], int)
            vertices = network.homes[nearest[at[gap[at] <= _SNAP]]]
            near.append(network.catchment(vertices, walk))
        yield route, near[0], near[1]


def _by_direction(
    patterns: list[Pattern], place: dict[Point, Array]
) -> list[set[Point]]:
    """Return the stops of each direction. If the feed names one, geometry tells."""
    called: list[set[Point]] = [set(), set()]
    is_stated = {pattern.direction for pattern in patterns} == {"0", "1"}
    spans = [place[p.stops[-1]] - place[p.stops[0]] for p in patterns]
    longest = max(spans, key=lambda span: span @ span, default=None)
    for (direction, stops), span in zip(patterns, spans, strict=True):
        length = np.hypot(*np.diff([place[stop] for stop in stops], axis=0).T).sum()
        if np.hypot(*span) <= _LOOP * length:
            ways = [0, 1]
        else:
            ways = [int(direction) if is_stated else int(span @ longest < 0)]
        for way in ways:
            called[way].update(stops)
    return called
