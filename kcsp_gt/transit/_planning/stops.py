"""Choosing the stops of two trips. This is a heuristic."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._kernels.arrays import Array
from .roads import Roads
from .trips import Pair, may_stop, metres_along, vertices_of

_ROUNDS = 3


def choose_stops(
    roads: Roads, pair: Pair, worth: Array, walk: float, spacing: float
) -> Iterator[tuple[list[Array], Array]]:
    """Yield choices of both trips' stops, as places on them, and whom they serve.

    A trip's stops are chosen for the people whom the other direction serves, so
    the two take turns.
    """
    along = [metres_along(roads, trip) for trip in pair]
    if min(along[0][-1], along[1][-1]) < spacing:
        return
    balls = [roads.network.balls(vertices_of(roads, trip), walk) for trip in pair]
    stops = [np.flatnonzero(may_stop(roads, trip)) for trip in pair]
    allowed = list(stops)

    def near(way: int) -> Array:
        return balls[way][stops[way]].getnnz(axis=0) > 0

    for _ in range(_ROUNDS):
        for way, at in enumerate(allowed):
            people = worth * near(1 - way)
            stops[way] = at[
                _best_stops(balls[way][at], along[way][at], people, spacing)
            ]
        yield list(stops), near(0) & near(1)


def _best_stops(balls: Any, along: Array, people: Array, spacing: float) -> Array:
    """Choose stops, with the first and last, for what each adds to the one before."""
    shared = (balls.multiply(people).tocsr() @ balls.T).toarray()
    cost = 1e-9 * (people.sum() or 1)  # so that a stop for nobody is left out
    value, previous = np.full(len(along), -np.inf), np.zeros(len(along), int)
    value[0] = 0
    for stop in range(1, len(along)):
        earlier = np.count_nonzero(along[stop] - along[:stop] >= spacing)
        if earlier:
            options = value[:earlier] - shared[stop, :earlier]
            previous[stop] = options.argmax()
            value[stop] = options.max() + shared[stop, stop] - cost
    stops = [len(along) - 1]
    while stops[-1]:
        stops.append(previous[stops[-1]])
    return np.array(stops[::-1])
