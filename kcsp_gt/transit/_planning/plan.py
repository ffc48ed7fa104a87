"""Planning lines one by one: corridors, then trips, then stops."""

import math
import os
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ... import CentralPath
from ..._geometry import crs_of, street_bends
from ..._graph_tool import Graph, PropertyMap
from ..._kernels.arrays import Array
from ..._problem.checks import check_count, check_k, check_number
from .._geography import WGS84, transform
from .._line import Line, Trip
from .._network import Network
from .corridors import Corridors
from .roads import Roads
from .service import served_by
from .stops import choose_stops
from .trips import Pair, fit_trips, lengthened, metres_along, vertices_of

Feed = str | os.PathLike[str]

_LIMITS = ("legs", "time_limit", "memory_limit", "threads", "client", "progress")


class _Fit(NamedTuple):
    """A possible line."""

    corridor: CentralPath
    sought_on: str
    trips: Pair
    stops: list[Array]
    catchment: Array


def plan(
    city: Graph,
    count: int = 1,
    *,
    walk: float = 400,
    max_length: float | None = None,
    streets: str | PropertyMap = "main",
    stop_spacing: float = 300,
    existing: Feed | Iterable[Feed] | None = None,
    source: Sequence[float] | None = None,
    target: Sequence[float] | None = None,
    detour: float = 0,
    **limits: Any,
) -> list[Line]:
    """Plan bus lines that can be driven both ways, each for those still unserved.

    Parameters
    ----------
    city : graph_tool.Graph
        From `load_city`. It is never changed.
    count : int, default 1
        The most lines to plan. It stops early when no line would add anyone.
    walk : float, default 400
        How far people walk to a stop, in metres along the streets.
    max_length : float, optional
        The limit for the corridor and for each trip, in metres.
    streets : {"main", "all"} or EdgePropertyMap, default "main"
        Where lines may run, of the streets that buses may use.
    stop_spacing : float, default 300
        The least distance between stops, in metres along the trip.
    existing : path or list of paths, optional
        GTFS feeds. The people whom they serve are taken out of the demand.
    source, target : (longitude, latitude), optional
        Termini. The trips end within 100 m of the nearest possible stop.
    detour : float, default 0
        With both termini, the corridor may be this share longer than the shortest.
    **limits
        `legs`, `time_limit`, `memory_limit`, `threads`, `client` and `progress`, as
        for `central_shortest_path`. `time_limit` is for all the corridors together.

    Returns
    -------
    list of Line

    Notes
    -----
    Each corridor is exact. Fitting trips and stops to it is a heuristic, and so is
    taking lines one by one. A few corridors are fitted, and the line that adds the
    most people is kept.
    """
    for name in limits.keys() - _LIMITS:
        raise TypeError(f"unknown option {name!r}; see help(transit.plan)")
    check_count(count, "count")
    walk = check_k(walk, metric=True, name="walk")
    spacing = check_number(stop_spacing, "stop_spacing")
    longest = math.inf if max_length is None else check_number(max_length, "max_length")
    if longest < spacing:
        raise ValueError(
            f"max_length is {longest:g} m, which is less than the stop_spacing of "
            f"{spacing:g} m; give both in metres"
        )
    seconds = limits.pop("time_limit", None)
    seconds = math.inf if seconds is None else check_number(seconds, "time_limit")
    deadline = time.monotonic() + seconds

    network = Network.of(city)
    roads = Roads(network, streets)
    ends = roads.terminus(source, "source"), roads.terminus(target, "target")
    if ends[0] == ends[1] is not None:
        raise ValueError("source and target are at the same stop; move them apart")
    demand = network.population.copy()
    for feed in (
        [existing] if isinstance(existing, str | os.PathLike) else existing or []
    ):
        demand[served_by(network, Path(feed), walk)[0]] = 0
    question = {"source": ends[0], "target": ends[1], "max_length": longest}
    corridors = Corridors(roads, walk, question | {"detour": detour} | limits)

    fixed = [end is not None for end in ends]
    lines: list[Line] = []
    while len(lines) < count and demand.any():
        # People who are served already still settle ties, so that buses stop for them.
        worth = demand + 1e-4 * network.population
        share = (deadline - time.monotonic()) / (count - len(lines))
        fits = [
            _Fit(corridor, name, trips, *stops)
            for corridor, name in corridors.candidates(demand, time.monotonic() + share)
            for trips in fit_trips(
                roads,
                lengthened(roads, corridor.path, spacing, fixed),
                demand * (corridor.distance.a <= walk),
                longest,
                fixed,
            )
            for stops in choose_stops(roads, trips, worth, walk, spacing)
        ]
        if not fits and not lines:
            raise ValueError(
                f"no line can be driven both ways on {roads.name} within these limits; "
                "raise max_length, lower stop_spacing, move the termini, or allow more "
                "streets"
            )
        best = max(fits, key=lambda fit: worth[fit.catchment].sum(), default=None)
        if best is None or not demand[best.catchment].any():
            break
        lines.append(_line(roads, best, demand))
        demand[best.catchment] = 0
        if time.monotonic() >= deadline:
            break
    return lines


def _line(roads: Roads, fit: _Fit, demand: Array) -> Line:
    network = roads.network
    out, back = (_trip(roads, *way) for way in zip(fit.trips, fit.stops, strict=True))
    walk = fit.corridor.k
    served = network.catchment(out.stops, walk) & network.catchment(back.stops, walk)
    return Line(
        corridor=fit.corridor,
        trips=(out, back),
        served=network.population[served].sum().item(),
        added=demand[served].sum().item(),
        _city=network.g,
        _catchment=np.flatnonzero(served),
        _sought_on=fit.sought_on,
        _counts=network.g.gp.get("counts", "people"),
    )


def _trip(roads: Roads, arcs: Array, stop_at: Array) -> Trip:
    network, g = roads.network, roads.network.g
    path, along = vertices_of(roads, arcs), metres_along(roads, arcs)
    edges = [
        next(e for e in g.vertex(u).out_edges() if g.edge_index[e] == index)
        for u, index in zip(
            path.tolist(), network.index[roads.arcs[arcs]], strict=False
        )
    ]
    points = [np.array(g.vp["pos"][v])[None, :2] for v in path.tolist()]
    pieces = [
        np.vstack([start, street_bends(g, edge, start[0])])
        for start, edge in zip(points, edges, strict=False)
    ]
    return Trip(
        path=path,
        stops=path[stop_at],
        length=float(along[-1]),
        _stop_at=stop_at,
        _along=along,
        _names=tuple(str(g.ep["name"][e]) if "name" in g.ep else "" for e in edges),
        _shape=transform(np.vstack([*pieces, points[-1]]), crs_of(g), WGS84).round(7),
        _shape_at=np.cumsum([0, *map(len, pieces)]),
    )
