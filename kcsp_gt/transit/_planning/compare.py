"""Planned lines, today's routes and drawn lines, scored alike."""

from __future__ import annotations

import os
import zipfile
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from ..._core.checks import check_number
from ..._core.extras import need
from ..._core.graph_tool import Graph, PropertyMap
from ..._toolkit import suggests_options
from .._geography import WGS84, to_degrees, transform
from .._line import Line
from .._network import Network
from .._reading.feed import read_feed
from .._reading.layers import read_layer
from .._reading.sources import opened
from .today import (
    Day,
    Feeds,
    Reach,
    Standard,
    nearest_homes,
    reach_of_routes,
    read_feeds,
    todays_service,
)

shapely = need("shapely")


@suggests_options
def compare(
    city: Graph,
    *routes: Any,
    walk: float = 400,
    existing: Feeds | None = None,
    date: Day | None = None,
    min_trips: int | None = None,
    demand: str | PropertyMap | None = None,
    stop_spacing: float = 300,
) -> list[dict[str, Any]]:
    """Score planned lines, today's routes and drawn lines side by side.

    Parameters
    ----------
    city : graph_tool.Graph
        From `load_city`.
    *routes
        Each is a `Line` or a list of them; a GTFS feed, for all its routes; a feed
        and a `route_id`, as a pair; or lines that were drawn in a GIS, as a file, a
        GeoDataFrame, or a shapely line in degrees.
    walk, existing, date, min_trips, demand
        As for `plan`. `date` and `min_trips` hold for the feeds among `routes` too.
    stop_spacing : float, default 300
        A drawn line stops at its ends and so many metres apart, in both directions.

    Returns
    -------
    list of dict
        For each route: `name`; `length` in metres, of its longer direction; `trips` a
        day, in both directions together, or None for a drawn line; `served`; `added`,
        which is those whom `existing` does not serve; each further count of the city;
        and `one_way`. If that is True, its figures are for its only direction.

    Examples
    --------
    >>> import shapely
    >>> from kcsp_gt import transit
    >>> city = transit.load_city("street.osm", people="people.csv")
    >>> drawn = shapely.LineString([(9, 0), (9.002, 0)])
    >>> [row["name"] for row in transit.compare(city, transit.plan(city), drawn)]
    ['line 1', 'drawn line 1']
    """
    network, standard = Network.of(city), Standard.read(walk, date, min_trips)
    network.count(demand)
    spacing = max(check_number(stop_spacing, "stop_spacing"), 1)
    if not routes:
        raise ValueError("give at least one line, feed or drawn line to compare")
    reaches: list[Reach] = []
    for route in routes:
        for one in route if isinstance(route, list) else [route]:
            reaches += _reaches(network, one, standard, spacing)
    is_new = ~todays_service(network, existing, standard).served
    counts, seen, rows = network.further_counts(), Counter[str](), []
    for reach in reaches:
        seen[reach.name] += 1
        name, number = reach.name, seen[reach.name]
        if name in ("line", "drawn line"):
            name = f"{name} {number}"
        elif number > 1:
            name = f"{name} ({number})"
        rows.append(
            {
                "name": name,
                "length": reach.length,
                "trips": reach.trips,
                "served": network.population[reach.served].sum().item(),
                "added": network.population[reach.served & is_new].sum().item(),
                **{key: x[reach.served].sum().item() for key, x in counts.items()},
                "one_way": reach.one_way,
            }
        )
    return rows


def _reaches(
    network: Network, route: Any, standard: Standard, spacing: float
) -> list[Reach]:
    if isinstance(route, Line):
        return [_of_line(network, route, standard.walk)]
    if isinstance(route, tuple) and route and isinstance(route[0], Line):
        return [_of_line(network, line, standard.walk) for line in route]
    feed, key = route if isinstance(route, tuple) and len(route) == 2 else (route, None)
    if _is_feed(feed):
        found = reach_of_routes(network, read_feed(Path(feed), standard.day), standard)
        running = [reach for reach in found if reach.shapes]
        chosen = [reach for reach in running if key is None or reach.key == str(key)]
        if chosen := chosen or [reach for reach in running if reach.name == str(key)]:
            return chosen
        raise ValueError(f"{feed}: no route with the id or name {key!r} runs")
    if isinstance(route, shapely.LineString | shapely.MultiLineString):
        shape = shapely.transform(
            route, lambda x: to_degrees(x, WGS84, "the drawn line")
        )
        return [_of_drawing(network, "", shape, standard.walk, spacing)]
    if not isinstance(route, str | os.PathLike) and not hasattr(route, "to_file"):
        raise TypeError(f"a route is a Line, a feed or a drawn line, not {route!r}")
    with opened(route, None, "layer") as source:
        layer = read_layer(source, ["LineString"], None)
    names = layer.texts("name") if "name" in layer.columns else [""] * len(layer.shapes)
    drawn = zip(names, layer.shapes, strict=True)
    return [_of_drawing(network, *line, standard.walk, spacing) for line in drawn]


def _is_feed(given: Any) -> bool:
    if not isinstance(given, str | os.PathLike) or not zipfile.is_zipfile(given):
        return isinstance(given, str | os.PathLike) and Path(given).is_dir()
    with zipfile.ZipFile(given) as archive:
        names = map(str.lower, archive.namelist())
        return not any(name.endswith((".shp", ".gpkg", ".geojson")) for name in names)


def _of_line(network: Network, line: Line, walk: float) -> Reach:
    """Score a line. If it is of another city, its stops go by their coordinates."""
    shapes = [transform(trip._shape, WGS84, network.plane) for trip in line.trips]
    near = []
    for trip, shape in zip(line.trips, shapes, strict=True):
        stops = trip.stops
        if line._city.base is not network.g.base:
            stops = nearest_homes(network, shape[trip._shape_at[trip._stop_at]])
        near.append(network.catchment(stops[stops >= 0], walk))
    trips = 2 * len(line._timetable.departures())
    longest = max(trip.length for trip in line.trips)
    return Reach("line", longest, trips, near[0] & near[1])


def _of_drawing(
    network: Network, name: str, shape: Any, walk: float, spacing: float
) -> Reach:
    shape = shapely.transform(shape, lambda x: transform(x, WGS84, network.plane))
    parts = shapely.get_parts(shapely.line_merge(shape))
    stops = [
        shapely.line_interpolate_point(
            part, np.append(np.arange(0, part.length, spacing), part.length)
        )
        for part in parts
    ]
    vertices = nearest_homes(network, shapely.get_coordinates(np.concatenate(stops)))
    if vertices.max() < 0:
        raise ValueError(f"the drawn line {name!r} is outside the city; check its CRS")
    served = network.catchment(vertices[vertices >= 0], walk)
    return Reach(name or "drawn line", shape.length, None, served)


def score_routes(
    city: Graph,
    feed: Feeds,
    walk: float = 400,
    *,
    date: Day | None = None,
    min_trips: int | None = None,
) -> dict[str, float]:
    """Count the people whom each route of a GTFS feed serves; see also `compare`.

    Parameters
    ----------
    city : graph_tool.Graph
        From `load_city`. Stops outside it serve nobody.
    feed : path or list of paths
        Zips or folders. An id that an earlier feed has gets the later one's name too.
    walk, date, min_trips
        As for `plan`.

    Returns
    -------
    dict
        For each `route_id`, the people within the walk of a stop in both
        directions. A loop counts as both, and a route that runs one way gets 0.

    Examples
    --------
    >>> from kcsp_gt import transit
    >>> city = transit.load_city("street.osm", people="people.csv")
    >>> transit.write_gtfs(transit.plan(city), "line.zip", timezone="Europe/Lisbon")
    >>> transit.score_routes(city, "line.zip")
    {'1': 500}
    """
    network, standard = Network.of(city), Standard.read(walk, date, min_trips)
    scores: dict[str, float] = {}
    for one in read_feeds(feed, standard):
        for reach in reach_of_routes(network, one, standard):
            key = f"{one.path}: {reach.key}" if reach.key in scores else reach.key
            served = reach.served & (not reach.one_way)
            scores[key] = network.population[served].sum().item()
    return scores
