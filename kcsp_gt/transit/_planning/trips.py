"""Fitting a legal trip in each direction to a corridor. This is a heuristic."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from ..._kernels.arrays import Array
from .roads import Roads

#: A trip begins and ends within so many metres of its corridor's ends.
_TERMINUS = 100
#: A metre driven costs double at so many metres from the line that a trip follows.
#: The looser ones are tried only while the trips come out too long.
_LEASHES = (50, 300, np.inf)
#: How often a trip is sought again, without the U-turns that it made.
_TRIES = 30

#: The arcs of the trip out and of the trip back, as places in Roads.arcs.
Pair = tuple[Array, Array]


def vertices_of(roads: Roads, trip: Array) -> Array:
    """Return the vertices that some arcs pass."""
    return np.append(roads.tail[trip], roads.head[trip[-1]])


def metres_along(roads: Roads, trip: Array) -> Array:
    """Return the distance to each of those vertices."""
    return np.append(0, roads.length[trip].cumsum())


def may_stop(roads: Roads, trip: Array) -> Array:
    """Tell for each of those vertices whether a stop can be there."""
    leaving, reaching = roads.leaves_stop[trip], roads.reaches_stop[trip]
    return np.append(leaving, True) & np.append(True, reaching)


def lengthened(
    roads: Roads, corridor: Array, spacing: float, fixed: list[bool]
) -> Array:
    """Extend a corridor that is too short for two stops, as where people live close."""
    network, least = roads.network, spacing + _TERMINUS
    span = np.hypot(*(network.points[corridor[0]] - network.points[corridor[-1]]))
    if span >= least or all(fixed):
        return corridor
    if fixed[1]:
        return lengthened(roads, corridor[::-1], spacing, fixed[::-1])[::-1]
    streets = network.matrix(np.isin(np.arange(len(network.tail)), roads.arcs))
    (from_start, from_end), (_, previous) = dijkstra(
        streets, directed=False, indices=corridor[[0, -1]], return_predecessors=True
    )
    stops = roads.tail[roads.leaves_stop]
    stops = stops[from_start[stops] >= min(least, from_start[stops].max())]
    extension = [stops[from_end[stops].argmin()]]
    while extension[-1] != corridor[-1]:
        extension.append(previous[extension[-1]])
    return np.append(corridor[:-1], extension[::-1])


def fit_trips(
    roads: Roads, corridor: Array, demand: Array, max_length: float, fixed: list[bool]
) -> Iterator[Pair]:
    """Yield pairs of trips within max_length. fixed tells which ends must be kept."""
    start, end = corridor[0], corridor[-1]
    for leash in _LEASHES:
        out = _follow(roads, corridor, start, end, leash)
        back = _follow(roads, corridor, end, start, leash)
        if out is None or back is None:
            return
        # Either trip may do better to keep to the other than to the corridor.
        pairs = [
            (out, back),
            (out, _follow(roads, vertices_of(roads, out), end, start, leash)),
            (_follow(roads, vertices_of(roads, back), start, end, leash), back),
        ]
        distinct = {
            (a.tobytes(), b.tobytes()): (a, b)
            for a, b in pairs
            if a is not None and b is not None
        }
        trimmed = [
            _trim(roads, x, demand, max_length, fixed) for x in distinct.values()
        ]
        yield from filter(None, trimmed)
        if any(trimmed):
            return


def _follow(
    roads: Roads, line: Array, start: int, end: int, leash: float
) -> Array | None:
    """Find the cheapest legal trip from near one vertex to near another."""
    points, count = roads.network.points, len(roads.arcs)
    middles = (points[roads.tail] + points[roads.head]) / 2
    guide = np.vstack([points[line], (points[line[1:]] + points[line[:-1]]) / 2])
    astray = KDTree(guide).query(middles, distance_upper_bound=2000)[0].clip(max=2000)
    cost = 1e-6 + roads.length * (1 + astray / leash)

    near = min(_TERMINUS, np.hypot(*(points[start] - points[end])) / 4)
    late = np.hypot(*(points[roads.tail] - points[start]).T)
    early = np.hypot(*(points[roads.head] - points[end]).T)
    firsts = np.flatnonzero((late <= near) & roads.leaves_stop)
    lasts = np.flatnonzero((early <= near) & roads.reaches_stop)
    # Falling short of an end costs more than driving there, unless that is awkward.
    shortfall = 3 if leash < np.inf else 1

    before, after = roads.turns
    costs = np.append(cost[after], cost[firsts] + shortfall * late[firsts])
    at = np.append(before, np.full(len(firsts), count)), np.append(after, firsts)
    turns = csr_matrix((costs, at), (count + 1, count + 1))
    for _ in range(_TRIES):
        spent, previous = dijkstra(turns, indices=count, return_predecessors=True)
        totals = spent[lasts] + shortfall * early[lasts]
        if not np.isfinite(totals).any():
            break
        arcs = [lasts[totals.argmin()]]
        while previous[arcs[-1]] != count:
            arcs.append(previous[arcs[-1]])
        trip = np.array(arcs[::-1], np.int64)
        if not len(turned := roads.u_turns(trip)):
            return trip
        turns[trip[turned - 1], trip[turned]] = np.inf
    return None


def _trim(
    roads: Roads, pair: Pair, demand: Array, max_length: float, fixed: list[bool]
) -> Pair | None:
    """Cut both trips to max_length, at places where they meet, losing fewest people."""
    out, back = (metres_along(roads, trip) for trip in pair)
    if max(out[-1], back[-1]) <= max_length:
        return pair
    points = roads.network.points
    there, home = (points[vertices_of(roads, trip)] for trip in pair)
    stops = np.flatnonzero(may_stop(roads, pair[1]))
    gap, nearest = KDTree(home[stops]).query(there)
    opposite = stops[nearest]  # for each vertex of the trip out
    opposite[[0, -1]], gap[[0, -1]] = [len(back) - 1, 0], 0
    meets = np.flatnonzero((gap <= _TERMINUS) & may_stop(roads, pair[0]))

    near = np.flatnonzero(demand)
    worth = np.bincount(KDTree(there).query(points[near])[1], demand[near], len(out))
    total = np.append(0, worth.cumsum())
    first = (meets[:1] if fixed[0] else meets)[:, None]
    last = (meets[-1:] if fixed[1] else meets)[None, :]
    lengths = out[last] - out[first], back[opposite[first]] - back[opposite[last]]
    fits = (np.minimum(*lengths) > 0) & (np.maximum(*lengths) <= max_length - 1e-6)
    if not fits.any():
        return None
    value = np.where(fits, total[last + 1] - total[first] + 1e-6 * lengths[0], -1)
    i, j = np.unravel_index(value.argmax(), value.shape)
    i, j = first[i, 0], last[0, j]
    return pair[0][i:j], pair[1][opposite[j] : opposite[i]]
