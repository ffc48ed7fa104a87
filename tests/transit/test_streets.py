"""Streets: what their tags allow, and the same city from every format."""

import gzip
import json
from pathlib import Path

import geopandas
import networkx as nx
import numpy as np
import osmium
import pytest
from shapely import LineString, MultiLineString
from support import data
from towns import MAIN, UTM, degrees, grid, in_utm, write_osm

import kcsp_gt as kcsp
from kcsp_gt import transit
from kcsp_gt.transit._reading import ways

pytestmark = pytest.mark.filterwarnings("ignore:no people")


def arcs(city, name):
    ids = city.vp.id
    return {
        (ids[e.source()], ids[e.target()]) for e in city.edges() if city.ep[name][e]
    }


@pytest.mark.parametrize(
    ("tags", "buses", "walkers"),
    [
        ("highway=residential", "<>", True),
        ("oneway=yes", ">", True),
        ("oneway=-1", "<", True),
        ("oneway=reversible", "", True),
        ("oneway=yes oneway:bus=no", "<>", True),
        ("oneway=yes oneway:psv=no", "<>", True),
        ("oneway=yes oneway:bicycle=no", ">", True),
        ("oneway:bus=yes", ">", True),
        ("oneway=yes busway:left=opposite_lane", "<>", True),
        ("oneway=yes lanes:psv:backward=1", "<>", True),
        ("oneway=yes bus=designated", ">", True),
        ("junction=roundabout", ">", True),
        ("junction=roundabout oneway=no", "<>", True),
        ("highway=motorway", ">", False),
        ("highway=motorway_link oneway=no foot=yes", "<>", False),
        ("highway=trunk motorroad=yes", "<>", False),
        ("access=private", "", False),
        ("access=destination", "", True),
        ("access=no psv=yes", "<>", False),
        ("access=no motor_vehicle=designated", "<>", False),
        ("access=no bus=designated foot=yes", "<>", True),
        ("psv=yes bus=no", "", True),
        ("motor_vehicle=no", "", True),
        ("motor_vehicle:backward=no", ">", True),
        ("vehicle=no motor_vehicle=yes", "<>", True),
        ("foot=no", "<>", False),
        ("highway=steps", "", True),
        ("highway=footway bus=yes", "", True),
        ("highway=service", "", True),
        ("highway=pedestrian psv=yes", "<>", True),
        ("highway=busway access=no", "<>", False),
        ("highway=construction", "", False),
    ],
)
def test_tags(tags, buses, walkers):
    tags = MAIN | dict(tag.split("=") for tag in tags.split())
    nodes = {1: (0, 0), 2: (90, 0), 3: (180, 0)}
    city = transit.load_city(write_osm(nodes, [((1, 2), tags), ((2, 3), MAIN)]))
    for arrow, arc in ((">", ("1", "2")), ("<", ("2", "1"))):
        assert (arc in arcs(city, "bus")) == (arrow in buses)
        assert (arc in arcs(city, "walk")) == walkers


@pytest.mark.parametrize(
    ("tags", "passes"),
    [
        ({"barrier": "bollard"}, False),
        ({"barrier": "bollard", "psv": "yes"}, True),
        ({"barrier": "gate"}, True),
        ({"barrier": "gate", "access": "private"}, False),
    ],
)
def test_barriers(tags, passes):
    nodes = {v: (40 * v, 0) for v in range(1, 5)}
    streets = [((1, 2, 3), MAIN), ((3, 4), MAIN)]
    city = transit.load_city(write_osm(nodes, streets, node_tags={2: tags}))
    assert any(tail == "1" for tail, _ in arcs(city, "bus")) == passes


def test_long_streets_are_cut_and_keep_their_shape_and_name():
    nodes = {-1: (0, 0), -2: (250, 0), -3: (250, 300), -4: (0, 300), 9: (0, 900)}
    ring = (-1, -2, -3, -4, -1), MAIN | {"name": "Ring"}
    clipped = (-4, 77, 9), MAIN  # the file lacks node 77
    with pytest.warns(UserWarning, match="lacks 1 of the 6 nodes|no people"):
        city = transit.load_city(write_osm(nodes, [ring, clipped]))
    assert set(city.ep.name) == {"Ring"}
    assert city.ep.length.a.sum() == pytest.approx(2 * 1100, rel=1e-3)
    assert city.ep.length.a.max() <= 100
    assert any("{} {}".format(*degrees(250, 0)) in text for text in city.ep.geometry)
    result = kcsp.central_shortest_path(city, weights="length", demand="population")
    assert result.__geo_interface__["features"]


def summary(city):
    """Return the metres that buses may drive east, west, north and south."""
    steps = [
        np.subtract(city.vp.pos[e.target()], city.vp.pos[e.source()])
        for e in city.edges()
        if city.ep.bus[e]
    ]
    ways = np.rint(np.arctan2(*np.transpose(steps)) / (np.pi / 2)).astype(int) % 4
    sizes = city.num_vertices(), city.num_edges(), sorted(set(city.ep.name))
    return np.bincount(ways).tolist(), round(sum(city.ep.length)), *sizes


def town():
    def tags(a, b):
        oneway = ("no", "yes", "-1")[a % 3] if b == a + 1 else "no"
        return {
            "highway": "footway" if a == 5 else "primary",
            "oneway": oneway,
            "name": "São Zé",
        }

    return grid(4, 150, tags)


def frame():
    nodes, streets = town()
    lines = [LineString([in_utm(*nodes[v]) for v in ids]) for ids, _ in streets]
    return geopandas.GeoDataFrame([t for _, t in streets], geometry=lines, crs=UTM)


def as_pbf():
    with osmium.SimpleWriter("town.osm.pbf") as writer:
        for item in osmium.FileProcessor("town.osm"):
            writer.add(item)
    return "town.osm.pbf"


def as_gzip():
    Path("streets").write_bytes(gzip.compress(Path("town.osm").read_bytes()))
    return "streets"


def as_layer(name, change=lambda frame: frame):
    change(frame()).to_file(name)
    return name


def like_geofabrik(frame):
    frame["oneway"] = frame.oneway.map({"no": "B", "yes": "F", "-1": "T"})
    frame["geometry"] = [MultiLineString([line]) for line in frame.geometry]
    return frame.rename(columns={"highway": "fclass"})


def like_gdal(frame):
    frame["other_tags"] = [f'"lit"=>"no","oneway"=>"{x}"' for x in frame.pop("oneway")]
    return frame


def as_osmnx():
    (nodes, streets), G = town(), nx.MultiDiGraph(crs=UTM)
    for v, point in nodes.items():
        G.add_node(v, **dict(zip("xy", map(str, in_utm(*point)), strict=True)))
    for (u, v), tags in streets:
        for ends in {"no": [(u, v), (v, u)], "yes": [(u, v)], "-1": [(v, u)]}[
            tags["oneway"]
        ]:
            merged = {"highway": "['primary', 'footway']"} if u == 5 else {}
            G.add_edge(*ends, **tags | merged | {"oneway": str(tags["oneway"] != "no")})
    nx.write_graphml(G, "town.graphml")
    return "town.graphml"


@pytest.mark.parametrize(
    "save",
    [
        as_pbf,
        as_gzip,
        as_osmnx,
        lambda: as_layer("town.gpkg", like_gdal),
        lambda: as_layer("town.shp", like_geofabrik),
        lambda: as_layer("town.geojson", lambda frame: frame.to_crs(4326)),
    ],
)
def test_every_format_gives_the_same_city(save):
    expected = summary(transit.load_city(write_osm(*town())))
    assert len(set(expected[0])) > 1
    assert summary(transit.load_city(save())) == expected


@pytest.mark.parametrize("name", ["piedmont_osmnx1.4.0", "network_osmnx2.0.6"])
@pytest.mark.slow
def test_real_osmnx_files(name):
    file = data(f"osmnx/{name}.graphml")
    city, g = transit.load_city(file), kcsp.load_network(file)
    assert city.ep.length.a[city.ep.bus.a > 0].sum() == pytest.approx(
        g.ep.length.a.sum(), rel=0.1
    )
    assert transit.plan(city, streets="all")[0].served > 20


def test_a_large_file_gives_the_same_city(monkeypatch):
    expected = summary(transit.load_city(write_osm(*town())))
    monkeypatch.setattr("kcsp_gt.transit._reading.osm._LARGE", 0)
    assert summary(transit.load_city("town.osm")) == expected


def test_a_missing_crs_is_asked_for():
    as_layer("town.shp")
    expected = summary(transit.load_city("town.shp"))
    Path("town.prj").unlink()
    Path("town.json").write_text(json.dumps(frame().__geo_interface__))
    for name in ("town.shp", "town.json"):
        with pytest.raises(ValueError, match=r"CRS is unknown.*--crs"):
            transit.load_city(name)
        assert summary(transit.load_city(name, crs=UTM)) == expected


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("share", [0, 0.5, 0.9])
@pytest.mark.parametrize(
    "save",
    [
        lambda: "town.osm",
        as_pbf,
        as_gzip,
        as_osmnx,
        *(lambda x=x: as_layer(f"town.{x}") for x in ("gpkg", "shp", "geojson")),
    ],
)
def test_a_file_that_is_cut_short_is_refused(save, share):
    write_osm(*town())
    file = Path(save())
    file.write_bytes(file.read_bytes()[: int(share * file.stat().st_size)])
    with pytest.raises(
        ValueError, match=rf"^{file}.*(cut short|empty|not well-formed)"
    ):
        transit.load_city(file)


def test_a_packed_layer_is_read():
    Path("a.gz").write_bytes(gzip.compress(Path(as_layer("town.gpkg")).read_bytes()))
    assert transit.load_city("a.gz").num_edges() > 0


def test_no_streets_for_buses_and_too_many(monkeypatch):
    with pytest.raises(ValueError, match=r"no streets that buses may use.*has steps"):
        transit.load_city(write_osm(*grid(tags=lambda *_: {"highway": "steps"})))
    monkeypatch.setattr(ways, "MAX_POINTS", 50)
    with pytest.raises(ValueError, match="limit of 50 points"):
        transit.load_city(write_osm(*grid()))
