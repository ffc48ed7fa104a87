"""What users stored with an earlier release still opens, whole."""

import copy
import json
import pickle

import numpy as np
import pytest
from graph_tool import GraphView
from support import data

import kcsp_gt as kcsp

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
