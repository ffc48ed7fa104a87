"""Limits, bridges, gaps and restrictions in the streets of real downloads."""

import json
import warnings
from pathlib import Path

import geopandas
import numpy as np
import pytest
from shapely import LineString
from towns import MAIN, UTM, degrees, grid, in_utm, write_osm, write_people

from kcsp_gt import DataWarning, FileFormatError, transit
from kcsp_gt._core.text import printable

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def load(file, **options):
    return transit.load_city(file, write_people({(0, 0): 5}), **options)


def three_parts(tags, middle=500):
    """Write a straight road whose middle part has some tags."""
    nodes = {1: (0, 0), 2: (500, 0), 3: (500 + middle, 0), 4: (1000 + middle, 0)}
    return write_osm(nodes, [((1, 2), MAIN), ((2, 3), tags), ((3, 4), MAIN)])


@pytest.mark.parametrize(
    ("tags", "fits"),
    [
        ({"maxheight": "2.8"}, False),
        ({"maxheight": "9'6\""}, False),
        ({"maxheight": "9'6"}, False),
        ({"maxheight": "14 ft"}, True),
        ({"maxweight": "3.5", "maxweight:conditional": "none @ bus"}, True),
        ({"maxheight": "default"}, True),
        ({"maxwidth": "220 cm"}, False),
        ({"maxweight": "7,5"}, False),
        ({"maxweight": "20000 lbs"}, False),
        ({"maxweight": "25 st"}, True),
        ({"maxweight": "3.5", "maxweight:bus": "none"}, True),
    ],
)
def test_a_standard_bus_keeps_to_signed_limits(tags, fits):
    city = load(three_parts(MAIN | tags))
    assert set(city.ep.bus.a[city.ep.way.a == 2]) == {fits}
    assert f"{0.0 if fits else 0.5} km closed" in city.gp.account


@pytest.mark.parametrize(
    ("key", "metres", "is_street"),
    [("bridge", 150, True), ("bridge", 900, False), ("tunnel", 150, False)],
)
def test_nobody_lives_or_stops_in_tunnels_or_on_long_bridges(key, metres, is_street):
    people = write_people({(x, 0): 50 for x in range(0, 1000 + metres, 25)})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # of those far from either bank
        city = transit.load_city(three_parts(MAIN | {key: "yes"}, metres), people)
    x = np.array([point[0] for point in city.vp.pos])
    inside = (x > degrees(505, 0)[0]) & (x < degrees(495 + metres, 0)[0])
    inside &= city.get_total_degrees(city.get_vertices()) > 0  # not the remote homes
    assert city.vp.population.a[inside].any() == is_street
    (line,) = transit.plan(city, walk=10, stop_spacing=0)
    assert inside[line.trips[0].path].any()
    assert inside[line.trips[0].stops].any() == is_street


@pytest.mark.parametrize(
    "tags",
    [
        {"highway": "busway"},
        {"highway": "service", "access": "no", "bus": "designated"},
    ],
)
def test_a_busway_is_a_main_road(tags):
    city = load(three_parts(tags))
    (line,) = transit.plan(city, source=degrees(0, 0), target=degrees(1500, 0))
    assert line.trips[0].length == pytest.approx(1500, abs=2)


def test_missing_nodes_are_reported():
    file = write_osm({1: (0, 0), 2: (500, 0)}, [((1, 2, 3), MAIN)])
    with pytest.warns(DataWarning, match="lacks 1 of the 3 nodes"):
        load(file)


def test_overpass_json():
    ends = [dict(zip(("lon", "lat"), degrees(x, 0), strict=True)) for x in (0, 500)]
    way = {"type": "way", "id": 1, "nodes": [1, 2], "geometry": ends, "tags": MAIN}
    Path("export.json").write_text(json.dumps({"elements": [way]}))
    assert "0.5 km open" in load("export.json").gp.account
    Path("export.json").write_text(
        json.dumps({"elements": [way], "remark": "runtime error"})
    )
    with pytest.raises(FileFormatError, match="Overpass did not finish"):
        load("export.json")


def as_layer(lines, layer="streets", **columns):
    shapes = [LineString([in_utm(*point) for point in line]) for line in lines]
    columns = {"highway": "primary", "oneway": "no"} | columns
    frame = geopandas.GeoDataFrame(geometry=shapes, crs=UTM).assign(**columns)
    frame.to_file("streets.gpkg", layer=layer)
    return "streets.gpkg"


@pytest.mark.parametrize("start", [(500.4, 0), (250, 0.4)], ids=["end", "side"])
def test_lines_that_nearly_meet_are_joined(start):
    with pytest.warns(DataWarning, match="were joined"):
        city = load(as_layer([[(0, 0), (500, 0)], [start, (start[0], 600)]]))
    (line,) = transit.plan(city, source=degrees(0, 0), target=degrees(start[0], 600))
    assert line.trips[0].length == pytest.approx(start[0] + 600, abs=2)


def test_lists_in_columns_and_several_layers():
    as_layer([[(0, 0), (500, 0)]], "roads", highway="['primary', 'secondary']")
    file = as_layer([[(0, 0), (900, 0)]], "rails")
    with pytest.raises(FileFormatError, match=r"'roads'.*--layer"):
        load(file)
    assert "layer 'roads'; 0.5 km open" in load(file, layer="roads").gp.account


def test_a_turn_that_is_banned_by_way_of_another_street():
    nodes = {1: (0, 0), 2: (500, 0), 3: (500, 200), 4: (1000, 200), 5: (1000, -100)}
    ways = [(ids, MAIN) for ids in [(1, 2), (2, 3), (3, 4), (2, 5, 4)]]
    ends = {"source": degrees(0, 0), "target": degrees(1000, 200)}
    people = write_people({(500, 200): 5, (500, 0): 5})
    for bans, metres in (
        ([], 1200),
        ([(1, 2, 3, {"restriction": "no_right_turn"})], 1310),
    ):
        file = Path(write_osm(nodes, ways, bans))
        file.write_text(file.read_text().replace('type="node"', 'type="way"'))
        (line,) = transit.plan(transit.load_city(file, people), walk=150, **ends)
        assert line.trips[0].length == pytest.approx(metres, abs=5)


@pytest.mark.parametrize("name", ["می\u200cرود", "ශ්\u200dරී", "Rue\u00a0Neuve"])
def test_names_keep_the_characters_that_their_spelling_needs(name):
    assert printable(name) == name


def test_a_town_in_pieces_gets_a_warning():
    nodes = {1 + 2 * n + end: (900 * end, 300 * n) for n in range(3) for end in (0, 1)}
    roads = [((n, n + 1), MAIN) for n in (1, 3, 5)]
    city = load(write_osm(nodes, [*roads, ((1, 3, 5), {"highway": "footway"})]))
    with pytest.warns(UserWarning, match="only the largest is used: 33%"):
        transit.plan(city)


@pytest.mark.parametrize(("height", "passes"), [("2.1", False), ("4.5", True)])
def test_a_height_bar_stops_only_a_bus_that_does_not_fit(height, passes):
    nodes, ways = {1: (0, 0), 2: (500, 0), 3: (1000, 0)}, [((1, 2, 3), MAIN)]
    bar = {2: {"barrier": "height_restrictor", "maxheight": height}}
    assert load(write_osm(nodes, ways, node_tags=bar)).ep.bus.a.all() == passes


def test_turn_restrictions_in_overpass_json():
    nodes, ways = grid(3)
    rule = {"type": "restriction", "restriction": "no_straight_on"}
    from_xml = load(write_osm(nodes, ways, [(1, 2, 2, rule)]))
    roles = ("way", 1, "from"), ("node", 2, "via"), ("way", 2, "to")
    members = [{"type": kind, "ref": ref, "role": role} for kind, ref, role in roles]
    elements = [
        {"type": "node", "id": n, "lon": degrees(*at)[0], "lat": degrees(*at)[1]}
        for n, at in nodes.items()
    ]
    elements += [
        {"type": "way", "id": n, "nodes": ids, "tags": tags}
        for n, (ids, tags) in enumerate(ways, 1)
    ]
    elements.append({"type": "relation", "id": 1, "members": members, "tags": rule})
    Path("town.json").write_text(json.dumps({"version": 0.6, "elements": elements}))
    banned = list(from_xml.gp.banned_turns)
    assert banned
    assert list(load("town.json").gp.banned_turns) == banned
