"""Vertices by name and by mask, arrays as maps, and networks that are in memory."""

import json
import pickle
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graph_tool import GraphView
from graph_tool.collection import data as bundled
from scipy import sparse

import kcsp_gt as kcsp
from kcsp_gt._cli.main import main

solve = kcsp.central_shortest_path
EDGES = pd.DataFrame({"From": [7, 3, 1], "To": [3, 1, 0], "Cost": [1.5, 2, 4]})


def test_a_mask_marks_vertices():
    g = bundled["dolphins"]
    mask = g.new_vp("bool")
    mask.a[[20, 30]] = True
    as_bool = np.array(mask.a, bool)
    for form in (
        mask,
        mask.a,
        np.array(mask.a),
        as_bool,
        pd.Series(as_bool),
        list(as_bool),
    ):
        assert solve(g, source=form).centrality == 26
    view = GraphView(g, vfilt=np.arange(62) > 2)
    assert solve(view, source=view.own_property(mask).fa).path[0] in (20, 30)
    with pytest.raises(TypeError, match="array > 0"):
        solve(g, source=as_bool.astype(int))
    with pytest.raises(ValueError, match="needs 62 values"):
        solve(g, source=as_bool[:5])


def test_text_is_an_id_a_name_or_a_label():
    g = bundled["lesmis"].copy()
    result = solve(g, source="Valjean", via=["Gavroche"])
    assert g.vp.label[result.path[0]] == "Valjean"
    assert kcsp.evaluate_path(g, ["Myriel", "Valjean"]).hops == 1
    with pytest.raises(ValueError, match="closest are 'Valjean'"):
        solve(g, source="Valjaen")
    g.vp.label[0] = "Valjean"
    with pytest.raises(ValueError, match=r"ambiguous.*\[0, 11\]"):
        solve(g, source="Valjean")


def test_a_number_that_is_another_vertexs_id_gets_a_warning():
    g = kcsp.load_network(EDGES)
    with pytest.warns(UserWarning, match=r"'3' for the id, or g.vertex\(3\)"):
        assert solve(g, source=3).ids[0] == "0"
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert solve(g, source="3").ids[0] == "3"
        assert solve(g, source=g.vertex(3), target=2).ids == ["0", "1"]
        without_that_id = GraphView(g, vfilt=lambda v: g.vp.id[v] != "3")
        assert solve(without_that_id, source=3).ids[0] == "0"


def test_arrays_are_as_good_as_maps():
    g = kcsp.generators.town(200)
    maps = {"weights": g.ep.length, "demand": g.vp.population}
    for form in (np.array, pd.Series, list):
        arrays = {name: form(prop.a) for name, prop in maps.items()}
        assert solve(g, **arrays).to_dict() == solve(g, **maps).to_dict()
    with pytest.raises(ValueError, match="needs 200 values"):
        solve(g, demand=[1, 2])
    with pytest.raises(ValueError, match="labels of its own"):
        solve(g, weights=pd.Series(g.ep.length.a)[::-1])


@pytest.mark.parametrize("G", [nx.grid_2d_graph(3, 3), nx.path_graph([9, 4, 7])])
def test_ids_are_the_original_nodes(G):
    result = pickle.loads(pickle.dumps(solve(kcsp.from_networkx(G), 0, closed=True)))
    assert nx.is_path(G, result.ids)
    assert len(result.ids) > 2


def test_to_dict_is_what_the_command_prints(capsys):
    main(["solve", "collection:karate", "--json", "--decay", "1,0.5", "-k", "2"])
    result = solve(kcsp.load_network("collection:karate"), 2, decay=[1, 0.5])
    assert json.loads(capsys.readouterr().out) == result.to_dict()


def test_the_command_asks_more(capsys):
    def printed(*flags):
        assert main([flags[0], "collection:polbooks", "--json", *flags[1:]]) == 0
        return json.loads(capsys.readouterr().out)

    ties = printed("solve", "--top", "9", "--within", "0")
    assert [tie["centrality"] for tie in ties] == [68] * 6
    through = printed("through")
    lowest = min(through, key=through.get)
    assert printed("solve", "--via", lowest)["centrality"] == through[lowest] < 68
    assert (
        ties[0]["path"][1]
        not in printed("solve", "--avoid", ties[0]["path"][1])["path"]
    )


def test_data_frames():
    nodes = pd.DataFrame({"population": [5, 6, 7, 8]}, index=[0, 1, 3, 7])
    g = kcsp.load_network(EDGES.astype({"To": float}), nodes=nodes, directed=True)
    assert list(g.vp.id) == ["7", "3", "1", "0"]
    assert g.vp.population.a.tolist() == [8, 7, 6, 5]
    assert solve(g, 0, weights="Cost", closed=True).length == 7.5
    assert kcsp.load_network(pd.DataFrame(EDGES.to_numpy()[:, :2])).num_edges() == 3
    assert kcsp.load_network(EDGES.set_index(["From", "To"])).num_edges() == 3
    with pytest.raises(kcsp.FileFormatError, match="row 1: an id is blank"):
        kcsp.load_network(EDGES.assign(To=[3, None, 0]))
    with pytest.raises(TypeError, match="convert it with load_network"):
        solve(EDGES)


def test_matrices_and_igraph():
    G = nx.karate_club_graph()
    matrix = sparse.csr_matrix(nx.to_numpy_array(G))
    for given in (matrix, nx.to_pandas_adjacency(G), igraph.Graph.from_networkx(G)):
        g = kcsp.load_network(given)
        assert (g.is_directed(), g.num_edges(), g.ep.weight.a.sum()) == (False, 78, 231)
    with pytest.warns(kcsp.DataWarning, match="one triangle"):
        assert kcsp.load_network(sparse.triu(matrix)).is_directed()
    with pytest.raises(kcsp.FileFormatError, match="two-mode"):
        kcsp.load_network(matrix[:5])
