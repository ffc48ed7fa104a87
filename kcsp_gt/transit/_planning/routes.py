"""Whom each route of some feeds serves. Every figure for a feed is counted here."""

import math
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array
from ..._core.reading import file_error
from .._geography import WGS84, transform
from .._joining import FARTHEST_STOP, walkable_streets
from .._network import Network
from .._reading.feed import Feed, Pattern, Point, Route, Stop, read_feed
from .._standard import Standard

Feeds = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
#: The patterns of one direction of a route.
Way = list[Pattern]

#: A trip is a loop if its ends are apart by less than this share of its length.
_LOOP = 0.1
_ACTIONS = "boards", "alights"


class Reach(NamedTuple):
    """A route of any kind, and whom it serves."""

    name: str
    length: float  # of its longer direction
    trips: int | None  # a day, in both directions together
    served: Array  # bool per vertex; for a route that runs one way, in that direction
    one_way: bool = False
    key: str = ""  # a feed's route has an id
    shapes: tuple[Array, ...] = ()  # and its longest and commonest, on the plane
    is_nightly: bool = False


def read_feeds(feeds: Feeds | None, standard: Standard) -> list[Feed]:
    """Read one feed, several or none."""
    paths = [feeds] if isinstance(feeds, str | os.PathLike) else feeds or []
    return [read_feed(Path(path), standard.day, standard.hours) for path in paths]


class Service:
    """The routes of some feeds, with their stops joined to a city's streets.

    Attributes
    ----------
    calls : dict
        For each stop in the city, the trips that one can board there, each way.
    """

    def __init__(self, network: Network, feeds: list[Feed], least: int) -> None:
        self.network, self.feeds, self._least = network, feeds, least
        stops = [_stops_of(feed) for feed in feeds]
        points = list({x: 0 for of in stops for s in of for x in (s.point, *s.doors)})
        places = _on_plane(network, np.reshape(points, (-1, 2)))
        self._row = {point: row for row, point in enumerate(points)}
        self._places, self._streets = places, walkable_streets(network)
        self._joins = self._streets.join(places)
        self.calls: dict[Stop, int] = {}
        for feed, its_stops in zip(feeds, stops, strict=True):
            inside = [x for x in its_stops if self._is_in_the_city(x)]
            if its_stops and not inside:
                cause = "none of its stops is in the city; check the feed"
                raise file_error(feed.path, None, cause)
            self.calls |= dict.fromkeys(inside, 0)
        self._routes = [
            (feed, key, route, self._by_direction(feed, route))
            for feed in feeds
            for key, route in feed.routes.items()
        ]
        self._frequency = {action: self._frequencies(action) for action in _ACTIONS}
        for (_, _, stop), trips in self._frequency["boards"].items():
            if stop in self.calls:
                self.calls[stop] = max(self.calls[stop], trips)

    def reaches(self, walk: float) -> Iterator[tuple[Feed, Reach]]:
        """Yield each route, and the feed that has it."""

        @lru_cache(4)
        def near(stops: frozenset[Stop]) -> Array:
            doors = np.array([self._row[x] for stop in stops for x in stop.doors], int)
            return self._streets.catchment(self._joins, doors, walk)

        for number, (feed, key, route, ways) in enumerate(self._routes):
            board, alight = (
                [self._frequent_stops(number, way, action) for way in (0, 1)]
                for action in _ACTIONS
            )
            if one_way := bool(ways[0]) != bool(ways[1]):
                served = near(board[0] | board[1])
            else:  # one must be able to leave in one direction, and return in the other
                served = near(board[0]) & near(alight[1])
                served |= near(board[1]) & near(alight[0])
            used = frozenset().union(*board, *alight)
            shapes = self._main_shapes(feed, route, ways, used)
            length = max(map(_metres_of, shapes), default=0.0)
            figures = length, sum(route.trips.values()), served, one_way
            yield feed, Reach(route.name, *figures, key, shapes, route.is_nightly)

    def _is_in_the_city(self, stop: Stop) -> bool:
        return any(self._joins.gap[self._row[door]] < math.inf for door in stop.doors)

    def _frequent_stops(self, number: int, way: int, action: str) -> frozenset[Stop]:
        patterns, trips = self._routes[number][3][way], self._frequency[action]
        called = {stop for x in patterns for stop in x.stops_where_one(action)}
        return frozenset(x for x in called if trips[number, way, x] >= self._least)

    def _frequencies(self, action: str) -> Counter[tuple[int, int, Stop]]:
        """Count, for each route, way and stop, its own calls there and all others'.

        Both ways of another route may use the stop, and then only one of them counts.
        Routes that run one way count as one, whose two ways their headings tell apart.
        """
        alone, sides = Counter[tuple[int, int, Stop]](), {}
        ahead: dict[tuple[Point, ...], Array] = {}
        together: dict[tuple[Point, ...], Counter[tuple[int, int]]]
        together = defaultdict(Counter)
        for number, (_, _, route, ways) in enumerate(self._routes):
            for way, pattern in ((i, x) for i in (0, 1) for x in ways[i]):
                for stop, place in pattern.stops_where_one(action).items():
                    side = number, way
                    if not all(ways):
                        heading = self._heading(pattern, place)
                        first = ahead.setdefault(stop.doors, heading)
                        side = -1, int(heading @ first < 0)
                    sides[number, way, stop] = side
                    alone[number, way, stop] += route.trips[pattern]
                    together[stop.doors][side] += route.on_common_day[pattern]
        for (number, way, stop), side in sides.items():
            calls = together[stop.doors]
            others = {other for other, _ in calls} - {side[0]}
            total = calls[side] + sum(max(calls[x, 0], calls[x, 1]) for x in others)
            alone[number, way, stop] = max(alone[number, way, stop], total)
        return alone

    def _heading(self, pattern: Pattern, place: int) -> Array:
        around = pattern.halts[max(place - 1, 0) : place + 2]
        before, after = (self._row[around[i].stop.point] for i in (0, -1))
        return self._places[after] - self._places[before]

    def _points_of(self, pattern: Pattern) -> Array:
        return self._places[[self._row[halt.stop.point] for halt in pattern.halts]]

    def _shape_of(self, feed: Feed, pattern: Pattern) -> Array:
        if pattern.shape in feed.shapes:
            return _on_plane(self.network, feed.shapes[pattern.shape])
        return self._points_of(pattern)

    def _main_shapes(
        self, feed: Feed, route: Route, ways: list[Way], used: frozenset[Stop]
    ) -> tuple[Array, ...]:
        """Return each way's commonest shape, and its longest among the stops used."""
        chosen: dict[Pattern, None] = {}
        for way in filter(None, ways):
            commonest = max(way, key=route.trips.__getitem__)
            spans = {
                x: _metres_of(self._points_of(x)[[h.stop in used for h in x.halts]])
                for x in [commonest, *way]
            }
            chosen |= dict.fromkeys([commonest, max(spans, key=spans.__getitem__)])
        return tuple(self._shape_of(feed, pattern) for pattern in chosen)

    def _by_direction(self, feed: Feed, route: Route) -> list[Way]:
        """Return each direction's patterns. If the feed names one, geometry tells."""
        found: list[Way] = [[], []]
        is_stated = {pattern.direction for pattern in route.trips} == {"0", "1"}
        stops = {pattern: self._points_of(pattern) for pattern in route.trips}
        spans = {pattern: points[-1] - points[0] for pattern, points in stops.items()}
        longest = max(spans.values(), key=lambda span: span @ span, default=None)
        for pattern, span in spans.items():
            is_ring = math.dist(*self._shape_of(feed, pattern)[[0, -1]]) < FARTHEST_STOP
            if is_ring or np.hypot(*span) <= _LOOP * _metres_of(stops[pattern]):
                ways = [0, 1]
            else:
                ways = [int(pattern.direction if is_stated else span @ longest < 0)]
            for way in ways:
                found[way].append(pattern)
        return found


def _stops_of(feed: Feed) -> list[Stop]:
    patterns = (pattern for route in feed.routes.values() for pattern in route.trips)
    return list(dict.fromkeys(halt.stop for x in patterns for halt in x.halts))


def _metres_of(shape: Array) -> float:
    """Return the length of a line on the plane."""
    return float(np.hypot(*np.diff(shape, axis=0).T).sum())


def _on_plane(network: Network, degrees: Array) -> Array:
    return transform(degrees, WGS84, network.plane).clip(-1e8, 1e8)
