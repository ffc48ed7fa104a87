"""What users stored with an earlier release still opens, whole."""

import json
import pickle

import numpy as np
from support import data

import kcsp_gt as kcsp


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
