"""What users stored with an earlier release still opens, whole."""

import copy
import json
import pickle
import zipfile

import numpy as np
import pytest
from graph_tool import GraphView, load_graph
from support import data
from towns import grid, write_osm

import kcsp_gt as kcsp
from kcsp_gt import transit
from kcsp_gt._cli.main import main

VERTEX_MAPS = ("on_path", "in_neighbourhood", "distance")


def test_a_result_pickled_by_0_1_0():
    result = pickle.loads(data("released/0.1.0-result.pickle").read_bytes())
    assert isinstance(result, kcsp.CentralPath)
    assert (result.centrality, result.optimal, result.bound) == (44, True, 44)
    assert np.flatnonzero(result.on_path.a).tolist() == sorted(result.path)
    assert result.in_neighbourhood.a.sum() == len(result.neighbourhood) == 44
    assert result.path_edges.a.sum() == result.hops
    assert result.distance.a[result.neighbourhood].max() == result.k
    assert str(result).startswith("centrality 44 at k=")
    assert str(pickle.loads(pickle.dumps(result))) == str(result)

    kcsp.draw(result, output="old.svg")
    g = result._graph
    g.gp.crs = g.new_gp("string", val="EPSG:3857")
    route, *points = json.loads(json.dumps(result.__geo_interface__))["features"]
    figures = {"centrality", "hops", "length", "k", "coverage", "optimal", "bound"}
    assert set(route["properties"]) >= {"role", "line", *figures}
    assert set(points[0]["properties"]) >= {"role", "line", "id", "distance"}
    assert len(points) == len(result.path) + 44


def test_a_graph_saved_with_its_maps_by_0_1_0():
    g = kcsp.load_network(data("released/0.1.0-town.gt"))
    assert (g.num_vertices(), g.num_edges()) == (100, 152)
    assert g.ep.path_edges.a.sum() + 1 == g.vp.on_path.a.sum() > 1
    assert kcsp.central_shortest_path(g, 2).centrality == 44


def test_a_detour_pickled_by_0_2_0():
    result = pickle.loads(data("released/0.2.0-detour.pickle").read_bytes())
    assert (result.centrality, result.optimal) == (3033, True)
    assert np.flatnonzero(result.on_path.a).tolist() == sorted(result.path)
    assert str(result).startswith("centrality 3033 at k=")
    for layout in (None, "path"):
        kcsp.draw(result, output="old.svg", layout=layout)


def keys_of(value):
    """Return every key in some JSON, as the keys that lead to it."""
    if isinstance(value, dict):
        return {(k, *rest) for k, x in value.items() for rest in keys_of(x) | {()}}
    return set().union(*map(keys_of, value)) if isinstance(value, list) else set()


def test_a_line_pickled_by_0_2_0_writes_what_it_did():
    line = pickle.loads(data("released/0.2.0-line.pickle").read_bytes())
    assert str(line).startswith("serves 1,681 people")
    assert "nan" not in str(line)
    for name in ("old.png", "old.html"):
        transit.draw(line, name)

    old = json.loads(data("released/0.2.0-plan.geojson").read_text())
    new = json.loads(json.dumps(line.__geo_interface__, allow_nan=False))
    for before, now in zip(old["features"], new["features"], strict=True):
        assert before["geometry"] == now["geometry"]
        assert before["properties"].items() <= now["properties"].items()

    transit.write_gtfs(line, "new.zip", timezone="Etc/UTC")
    for table in zipfile.Path(data("released/0.2.0-plan.zip")).iterdir():
        header = zipfile.Path("new.zip", table.name).read_text().split()[0]
        assert header == table.read_text().split()[0]


def test_a_city_a_feed_and_a_plan_saved_by_0_2_0(capsys):
    city = load_graph(str(data("released/0.2.0-city.gt")))
    old = json.loads(data("released/0.2.0-plan.json").read_text())
    walk = old[0]["corridor"]["k"]
    scores = transit.score_routes(city, data("released/0.2.0-plan.zip"), walk)
    assert scores == {"1": 1681}
    (line,) = transit.plan(city, walk=walk)
    assert line.served >= 1681
    assert main(["plan", write_osm(*grid()), "--json"]) == 0
    assert keys_of(old) <= keys_of(json.loads(capsys.readouterr().out))


def on_a_view():
    g = kcsp.generators.town(100)
    g.gp.crs = g.new_gp("string", val="EPSG:3857")
    shown = np.arange(100) % 7 > 0
    view = GraphView(g, vfilt=shown)
    return shown, kcsp.central_shortest_path(view, 2, reach_graph=g)


def arrays(result):
    return {name: getattr(result, name).a.tolist() for name in VERTEX_MAPS}


@pytest.mark.parametrize("clone", [lambda r: pickle.loads(pickle.dumps(r)), copy.copy])
def test_the_maps_of_a_view_survive_pickling(clone):
    _, result = on_a_view()
    before, again = arrays(result), clone(result)
    assert arrays(again) == arrays(result) == before
    assert again.__geo_interface__ == result.__geo_interface__
    assert not again.path.flags.writeable


@pytest.mark.parametrize("shifted", [False, True])
def test_a_view_pickled_by_0_1_0(shifted):
    """graph-tool 2.45 stored the maps whole, and 2.91 only their visible values."""
    shown, result = on_a_view()
    state = {
        name: value
        for name, value in vars(result).items()
        if name not in ("_size", "_demand", "_closed")
    }
    expected = arrays(result)
    if shifted:
        expected["distance"] = np.where(shown, result.distance.a, np.nan)
        for name in VERTEX_MAPS:
            values = state[name].a
            values[:] = np.pad(values[shown], (0, sum(~shown)))
    old = object.__new__(kcsp.CentralPath)
    old.__setstate__(state)
    for name in VERTEX_MAPS:
        np.testing.assert_array_equal(getattr(old, name).a, expected[name])
    assert ("null" in json.dumps(old.__geo_interface__, allow_nan=False)) == shifted
