"""Small towns as OpenStreetMap files, and checks that use nothing of the package."""

import heapq
import math
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement

import numpy as np
import pyproj

UTM = "EPSG:32631"
_TO_DEGREES = pyproj.Transformer.from_crs(UTM, 4326, always_xy=True)
MAIN = {"highway": "primary"}


def in_utm(x, y):
    return 500_000 + x, 5_000_000 + y


def degrees(x, y):
    """Return the longitude and latitude of a point so many metres east and north."""
    return tuple(round(value, 7) for value in _TO_DEGREES.transform(*in_utm(x, y)))


def write_osm(nodes, ways, relations=(), node_tags=None, name="town.osm"):
    """{id: (x, y)}, ways as (ids, tags), relations as (from, via, to, tags)."""
    osm = Element("osm", version="0.6")

    def add(kind, number, tags, members=(), **about):
        item = SubElement(osm, kind, id=str(number), **about)
        item.extend(members)
        item.extend(Element("tag", k=k, v=v) for k, v in tags.items())

    for number, point in nodes.items():
        lon, lat = map(str, degrees(*point))
        add("node", number, (node_tags or {}).get(number, {}), lon=lon, lat=lat)
    for number, (ids, tags) in enumerate(ways, 1):
        add("way", number, tags, [Element("nd", ref=str(i)) for i in ids])
    for number, (*refs, tags) in enumerate(relations, 1):
        roles = zip(("way", "node", "way"), refs, ("from", "via", "to"), strict=True)
        members = [Element("member", type=t, ref=str(i), role=r) for t, i, r in roles]
        add("relation", number, {"type": "restriction"} | tags, members)
    ElementTree(osm).write(name, encoding="utf-8")
    return name


def write_people(people, name="people.csv"):
    rows = ["{},{},{}".format(*degrees(*at), n) for at, n in people.items()]
    Path(name).write_text("\n".join(["lon,lat,population", *rows]))
    return name


def grid(side=6, block=200, tags=lambda a, b: MAIN):
    """Return nodes, and a way for each side of a block."""
    nodes = {1 + v: (v % side * block, v // side * block) for v in range(side**2)}
    ends = [(v, v + 1) for v in nodes if v % side]
    ends += [(v, v + side) for v in nodes if v + side in nodes]
    return nodes, [(pair, tags(*pair)) for pair in ends]


def walking_distance(city, stops, walk):
    """Return the vertices within a walk of some stops, by a plain Dijkstra."""
    streets = defaultdict(list)
    for u, v, length, may in city.iter_edges([city.ep.length, city.ep.walk]):
        if may:
            streets[int(u)].append((int(v), length))
    reached, heap = set(), [(0, int(v)) for v in stops]
    while heap:
        distance, u = heapq.heappop(heap)
        if u not in reached and distance <= walk + 1e-6:
            reached.add(u)
            for v, length in streets[u]:
                heapq.heappush(heap, (distance + length, v))
    return reached


def assert_is_sound(line, city, walk=400, max_length=math.inf, stop_spacing=300):
    """Check a line against the city's maps, and return the vertices that it serves."""
    for trip in line.trips:
        path = trip.path.tolist()
        edges = [city.edge(u, v) for u, v in pairwise(path)]
        assert all(city.ep.bus[e] for e in edges)
        assert all(a != b for a, b in zip(path, path[2:], strict=False))
        along = np.cumsum([0, *(city.ep.length[e] for e in edges)])
        assert math.isclose(trip.length, along[-1])
        assert trip.length <= max_length
        assert np.array_equal(trip.path[trip._stop_at], trip.stops)
        assert (trip.stops[0], trip.stops[-1]) == (path[0], path[-1])
        assert np.diff(along[trip._stop_at]).min() >= stop_spacing
        for i in trip._stop_at:
            beside = edges[max(i - 1, 0) : i + 1]
            assert not any("motorway" in city.ep.highway[e] for e in beside)
    out, back = line.trips
    for a, b in ((out.path[0], back.path[-1]), (out.path[-1], back.path[0])):
        assert pyproj.Geod(ellps="WGS84").inv(*city.vp.pos[a], *city.vp.pos[b])[2] < 201
    near = [walking_distance(city, trip.stops, walk) for trip in line.trips]
    served = near[0] & near[1]
    assert math.isclose(line.served, city.vp.population.a[list(served)].sum())
    return served
