"""Every function on graph-tool's bundled networks, which need no outside data."""

import pytest
from cases import assert_is_best
from graph_tool.collection import data
from oracle import Oracle

import kcsp_gt as kcsp
from kcsp_gt._core.graph_tool import topology


@pytest.mark.parametrize(
    ("name", "weights", "centrality"),
    [("karate", None, 30), ("dolphins", None, 36), ("lesmis", "value", 64)],
)
def test_each_function_against_enumeration(name, weights, centrality):
    g = data[name]
    model = {"weights": g.ep[weights]} if weights else {}
    oracle = Oracle(g, **model)
    paths = oracle.paths()
    scores = {path: oracle.centrality(path, 1) for path in paths}
    best = kcsp.central_shortest_path(g, **model)
    assert best.centrality == centrality
    assert_is_best(best, g, oracle, paths, 1)
    assert_is_best(kcsp.sweep_k(g, [2], **model)[0], g, oracle, paths, 2)
    assert_is_best(kcsp.plan_lines(g, 1, **model)[0], g, oracle, paths, 1)
    assert kcsp.evaluate_path(g, best.path, **model).centrality == centrality
    assert kcsp.group_centrality(g, best.on_path) == centrality

    diameter = max(map(oracle.length, paths))
    longest = [path for path in paths if oracle.length(path) == diameter]
    assert_is_best(kcsp.central_diametral_path(g, **model), g, oracle, longest, 1)
    closest = kcsp.closeness_central_shortest_path(g, **model)
    assert closest.k == min(map(oracle.eccentricity, paths))
    busiest = kcsp.betweenness_central_shortest_path(g, **model)
    met = sum(not set(busiest.path).isdisjoint(path[1:-1]) for path in paths)
    assert busiest.centrality == kcsp.path_betweenness(g, busiest.path, **model) == met

    ranked = sorted(
        (x for path, x in scores.items() if path <= path[::-1]), reverse=True
    )
    assert [x.centrality for x in kcsp.top_central_paths(g, **model)] == ranked[:10]
    through = kcsp.through_centrality(g, **model)
    assert through.a.tolist() == [
        max(x for path, x in scores.items() if v in path) for v in range(len(through.a))
    ]
    ends = {"source": [best.path[0]], "target": [best.path[-1]]} | model
    (detour,) = kcsp.sweep_detour(g, [0.3], legs=2, **ends)
    oracle = Oracle(g, **ends)
    assert_is_best(detour, g, oracle, oracle.detours(0.3, 2), 1)


def test_larger_networks():
    power = data["power"]
    assert kcsp.graph_summary(power)[:3] == (4941, 6594, 46)
    assert kcsp.central_shortest_path(power, 3).centrality == 706
    assert kcsp.central_shortest_path(power, 3, decay=[6, 3, 2]).centrality == 2166
    assert kcsp.through_centrality(power, 3).a.sum() == 2_843_448
    assert kcsp.central_diametral_path(data["email-Enron"]).centrality == 1911
    authors = topology.extract_largest_component(data["cond-mat"])
    assert kcsp.closeness_central_shortest_path(authors).k == 8
