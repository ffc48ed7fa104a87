"""Towns to plan in, and checks of a line against OpenStreetMap's own tags."""

import random
from collections import defaultdict
from itertools import pairwise

import networkx
import osmium
import pyproj
import pytest
from towns import MAIN, grid, write_osm, write_people

from kcsp_gt import transit

_RANKS = ("motorway", "trunk", "primary", "secondary", "tertiary", "busway")


def random_town(seed):
    rng = random.Random(seed)
    kinds = [MAIN] * 6 + [MAIN | {"oneway": way} for way in ("yes", "-1")]
    kinds += [{"highway": "residential"}, {"highway": "motorway", "oneway": "no"}]
    nodes, ways = grid(7, rng.choice([90, 150]), lambda *_: rng.choice(kinds))
    bans = [
        (a, via, b, {"restriction": rng.choice(["no_left_turn", "only_straight_on"])})
        for a, (first, _) in enumerate(ways, 1)
        for b, (second, _) in enumerate(ways, 1)
        for via in set(first) & set(second)
        if a != b and rng.random() < 0.04
    ]
    people = write_people({at: rng.randint(0, 99) for at in nodes.values()})
    return transit.load_city(write_osm(nodes, ways, bans), people)


def assert_obeys(line, city, file):
    """Check both trips against the file's own tags, node by node."""
    ways, bans = {}, defaultdict(list)
    for item in osmium.FileProcessor(str(file), osmium.osm.WAY | osmium.osm.RELATION):
        tags = dict(item.tags)
        if item.is_way():
            ways[item.id] = [node.ref for node in item.nodes], tags
        elif "restriction" in tags and "bus" not in tags.get("except", ""):
            refs = {member.role: member.ref for member in item.members}
            bans[refs.get("from"), refs.get("via")].append((tags, refs.get("to")))
    for trip in line.trips:
        steps = [
            (city.vp.id[v], city.ep.way[city.edge(u, v)])
            for u, v in pairwise(trip.path.tolist())
        ]
        nodes = [(int(node), way) for node, way in steps if node.isdigit()]
        assert len(nodes) > 1
        for (tail, _), (head, way) in pairwise(nodes):
            refs, tags = ways[way]
            assert tags["highway"] not in ("footway", "steps", "path", "cycleway")
            assert _admits_buses(tags)
            steps_on = refs.index(head) - refs.index(tail)
            is_ring, round_ = refs[0] == refs[-1], len(refs) - 1
            ahead = steps_on % round_ < round_ / 2 if is_ring else steps_on > 0
            if "opposite_lane" not in tags.values():
                assert tags.get("oneway") != ("-1" if ahead else "yes")
        for (node, way), (_, onward) in pairwise(steps):
            for tags, to in bans[way, int(node)] if node.isdigit() else []:
                assert (onward == to) == tags["restriction"].startswith("only")


def even_town(**options):
    nodes, ways = grid(**options)
    people = write_people(dict.fromkeys(nodes.values(), 100))
    return transit.load_city(write_osm(nodes, ways), people)


def _admits_buses(tags):
    access = "yes"  # each key overrides the more general ones before it
    for key in ("access", "vehicle", "motor_vehicle", "psv", "bus"):
        access = tags.get(key, access)
    return access in ("yes", "designated", "permissive", "official")


def _metres(a, b):
    return pyproj.Geod(ellps="WGS84").inv(*a, *b)[2]


def assert_is_direct(line, city, file):
    """Measure both trips' detours on the file's own main roads, taken as two-way."""
    roads, nodes_of = networkx.Graph(), {}
    for way in osmium.FileProcessor(str(file)).with_locations():
        if not way.is_way() or not _admits_buses(way.tags):
            continue
        is_for_buses = {way.tags.get("bus"), way.tags.get("psv")} & {
            "yes",
            "designated",
        }
        if way.tags.get("highway", "").startswith(_RANKS) or is_for_buses:
            nodes_of[way.id] = [(n.lon, n.lat) for n in way.nodes if n.location.valid()]
            for a, b in pairwise(nodes_of[way.id]):
                roads.add_edge(a, b, weight=_metres(a, b))
    for trip in line.trips:
        # A terminus may lie between two nodes, so it is joined to those of its way.
        for end, step in (("start", trip.path[:2]), ("end", trip.path[-2:])):
            point = city.vp.pos[step[int(end == "end")]]
            for node in nodes_of[city.ep.way[city.edge(*step)]]:
                roads.add_edge(end, node, weight=_metres(point, node))
        shortest = networkx.dijkstra_path_length(roads, "start", "end")
        roads.remove_nodes_from(["start", "end"])
        assert trip.detour <= 0.2
        assert trip.length / shortest - 1 == pytest.approx(trip.detour, abs=0.02)
