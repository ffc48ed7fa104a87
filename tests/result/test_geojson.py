import json
import sys
from pathlib import Path

import geopandas
import pytest
from cases import edge_map, graph_of

import kcsp_gt as kcsp

IDS = ['</script>"Łódź"', "=1+1", "007"]


def street(crs="epsg:4326", points=((13, 52), (13.1, 52), (13.2, 52.1))):
    g = graph_of([(1, 0), (1, 0), (1, 2)])
    g.vp.pos = g.new_vp("vector<double>", vals=points)
    g.vp.id = g.new_vp("string", vals=IDS)
    if crs:
        g.gp.crs = g.new_gp("string", val=crs)
    return g


def test_the_route_follows_the_lightest_street_in_the_direction_of_travel():
    g = street()
    g.ep.geometry = g.new_ep("string")
    shapes = [
        "LINESTRING (13.1 52, 13 53, 13 52)",
        "LINESTRING (13.1 52, 13.07 51, 13.03 51, 13 52)",
        "",
    ]
    for e in g.edges():
        g.ep.geometry[e] = shapes[g.edge_index[e]]
    result = kcsp.evaluate_path(g, [0, 1], weights=edge_map(g, [9, 5, 1]))
    kcsp.write_geojson(result, "route.geojson")
    written = json.loads(Path("route.geojson").read_bytes())
    assert written == result.__geo_interface__
    assert set(written) == {"type", "features"}

    route, *points = written["features"]
    assert route["geometry"]["coordinates"] == [
        [13, 52],
        [13.03, 51],
        [13.07, 51],
        [13.1, 52],
    ]
    assert route["properties"]["length"] == 5
    frame = geopandas.GeoDataFrame.from_features(result)
    assert frame.role.tolist() == ["route", "path", "path", "neighbourhood"]
    assert [point["properties"]["id"] for point in points] == IDS


def test_a_route_of_one_vertex_is_a_point():
    route = kcsp.evaluate_path(street(), [2]).__geo_interface__["features"][0]
    assert route["geometry"] == {"type": "Point", "coordinates": [13.2, 52.1]}


def test_projected_coordinates_come_out_in_wgs84(monkeypatch):
    utm = street("EPSG:32633", [(500_000, 0), (500_100, 0), (500_200, 0)])
    route = kcsp.evaluate_path(utm, [0]).__geo_interface__["features"][0]
    assert route["geometry"]["coordinates"] == [
        15,
        0,
    ]  # the zone's meridian, at the equator

    monkeypatch.setitem(sys.modules, "pyproj", None)
    assert kcsp.evaluate_path(street(), [0]).__geo_interface__["features"]
    with pytest.raises(ImportError, match="needs pyproj"):
        kcsp.write_geojson(kcsp.evaluate_path(utm, [0]), "route.geojson")


@pytest.mark.parametrize(
    ("g", "message"),
    [
        (graph_of([(0, 1)]), "needs coordinates"),
        (street(crs=None), "CRS is unknown"),
        (street(crs="EPSG:0"), "unknown CRS"),
        (street(points=[(500_000, 0)] * 3), "not on Earth"),
    ],
)
def test_what_cannot_be_placed_is_refused(g, message):
    with pytest.raises(ValueError, match=message):
        kcsp.write_geojson(kcsp.evaluate_path(g, [0]), "route.geojson")
    assert not list(Path().iterdir())


@pytest.mark.parametrize("sign", [1, -1])
def test_a_route_is_cut_at_the_antimeridian(sign):
    g = street(points=[(179 * sign, -17), (-177 * sign, -15), (-176 * sign, -15)])
    route = kcsp.evaluate_path(g, [0, 1, 2]).__geo_interface__["features"][0]
    assert route["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [
            [[179 * sign, -17], [180 * sign, -16.5]],
            [[-180 * sign, -16.5], [-177 * sign, -15], [-176 * sign, -15]],
        ],
    }


def test_a_read_only_file_is_left_alone():
    Path("route.geojson").write_text("old")
    Path("route.geojson").chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"):
        kcsp.write_geojson(kcsp.central_shortest_path(street()), "route.geojson")
    assert Path("route.geojson").read_text() == "old"


def test_stations_are_marked():
    found = kcsp.central_shortest_path(street(), source=0, target=2, stations=[2])
    kcsp.write_geojson(found, "a.geojson")
    features = json.loads(Path("a.geojson").read_text())["features"]
    marks = [x["properties"].get("station") for x in features]
    assert [mark for mark in marks if mark is not None] == [False, False, True]


def test_a_geometry_that_is_no_line():
    g = street()
    g.ep.geometry = g.new_ep("string", val="LINESTRING (0 50, east)")
    with pytest.raises(ValueError, match="is not a WKT LINESTRING"):
        kcsp.write_geojson(kcsp.central_shortest_path(g, source=0, target=2), "a.json")
