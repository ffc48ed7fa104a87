"""The options via, avoid, decay and stations, against enumeration."""

import math
import pickle
from functools import partial

import numpy as np
import pytest
from cases import (
    MODEL,
    SEEDS,
    TERMINI,
    assert_is_best,
    close,
    graph_of,
    grid_edges,
    solvable_cases,
)
from graph_tool.collection import data as bundled
from oracle import Oracle
from strategies import each_strategy, forced

import kcsp_gt as kcsp
from kcsp_gt import generators

solve = kcsp.central_shortest_path


each_option = pytest.mark.parametrize(
    "always",
    [
        ["via"],
        ["avoid"],
        ["decay"],
        ["stations"],
        ["via", "avoid", "decay", "stations"],
    ],
    ids="+".join,
)


@each_strategy
@each_option
def test_the_best_path(always, strategy):
    method = forced(solve, strategy)
    for g, k, options, oracle, paths in solvable_cases(always, method, always=always):
        assert_is_best(method(g, k, **options), g, oracle, paths, k)


@pytest.mark.parametrize("pruning", ["suffix", "none"])
def test_the_papers_pruning(pruning):
    kinds = {
        "always": ["via", "avoid", "decay", "stations"],
        "never": MODEL,
        "directed": False,
    }
    for g, k, options, oracle, paths in solvable_cases(pruning, solve, **kinds):
        assert_is_best(solve(g, k, pruning=pruning, **options), g, oracle, paths, k)


@pytest.mark.parametrize("more", ["decay", "stations"])
def test_a_detour_with_avoid(more):
    solved, kinds = 0, {"always": ["avoid", more], "never": TERMINI}
    for g, k, options, _, paths in solvable_cases("detour", solve, **kinds):
        longest = max(paths, key=len)
        options |= {"source": [longest[0]], "target": [longest[-1]]}
        options["avoid"] = [*options["avoid"], *longest[1:-1][:1]]
        oracle = Oracle(g, **options)
        if g.num_vertices() > 25:
            continue
        if detours := oracle.detours(0.6, 3):
            assert_is_best(solve(g, k, detour=0.6, **options), g, oracle, detours, k)
            solved += 1
        else:
            with pytest.raises(kcsp.NoPathError, match="avoid"):
                solve(g, k, detour=0.6, **options)
    assert solved > len(SEEDS) / 8


def test_no_time_at_all_still_gives_a_path_that_obeys():
    g = graph_of(grid_edges(5, 5))
    for result in kcsp.sweep_k(g, [1, 2], via=[0, 18], avoid=[1, 6], time_limit=0):
        assert {0, 18} <= set(result.path) - {1, 6} == set(result.path)
    with pytest.warns(UserWarning, match="only 0 of 25"):
        assert np.isnan(kcsp.through_centrality(g, time_limit=0).a).all()


def test_avoid_in_closeness_and_betweenness():
    closeness = kcsp.closeness_central_shortest_path
    betweenness = kcsp.betweenness_central_shortest_path
    kinds = {"always": ["avoid"], "never": ["demand", "closed", *MODEL]}
    for g, _, options, oracle, paths in solvable_cases("avoid", betweenness, **kinds):
        every = [set(path[1:-1]) for path in Oracle(g).paths()]
        if len(every) < 2000:
            most = max(sum(not x.isdisjoint(path) for x in every) for path in paths)
            result = betweenness(g, **options)
            assert (result.centrality, tuple(result.path) in paths) == (most, True)
        least, size = min((oracle.eccentricity(path), len(path)) for path in paths)
        if least < math.inf:
            result = closeness(g, **options)
            assert (result.k, result.hops + 1) == (least, size)
            assert tuple(result.path) in paths


def test_lines_add_what_their_shares_exceed_the_earlier_ones_by():
    plan = partial(kcsp.plan_lines, count=2)
    kinds = {"always": ["decay", "avoid", "closed"]}
    for g, k, options, oracle, paths in solvable_cases("lines", plan, **kinds):
        served = ()
        for line in kcsp.plan_lines(g, 2, k, **options):
            before = oracle.centrality(served, k)
            most = max(oracle.centrality(served + path, k) for path in paths)
            assert line.centrality == close(most - before)
            served += tuple(line.path.tolist())


def test_sets_and_given_paths_are_scored_alike():
    kinds = {"always": ["decay"], "never": TERMINI}
    for g, k, options, oracle, paths in solvable_cases("group", None, **kinds):
        group = sorted(oracle.arcs)[::4]
        found = kcsp.group_centrality(g, group, k, **options)
        assert found == close(oracle.centrality(group, k))
        result = kcsp.evaluate_path(g, paths[-1], k, **options)
        assert result.centrality == close(oracle.centrality(paths[-1], k))
    assert kcsp.group_centrality(bundled["karate"], []) == 0


def test_a_result_with_decay_shows_and_keeps_its_shares():
    g = generators.town(100)
    g.gp.crs = g.new_gp("string", val="EPSG:3857")
    result = pickle.loads(pickle.dumps(solve(g, 2, decay=np.array([1, 0.5]))))
    assert result.decay == (1, 0.5)
    assert "k=2 with decay 1, 0.5, optimal" in str(result)
    route, *points = (f["properties"] for f in result.__geo_interface__["features"])
    assert route["decay"] == [1, 0.5]
    assert {(p["distance"], p["share"]) for p in points} == {(0, 1), (1, 1), (2, 0.5)}


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"decay": [0.5, 1]}, ValueError, "must not rise"),
        ({"decay": [1, -0.5]}, ValueError, "non-negative"),
        ({"decay": []}, ValueError, "at least one share"),
        ({"decay": [math.inf]}, ValueError, "finite"),
        ({"decay": 0.5}, TypeError, "shares in order"),
        ({"via": 3, "avoid": [3, 4]}, ValueError, "3 is in both via and avoid"),
        (
            {"via": 1, "source": 0, "target": 8, "detour": 0.5},
            ValueError,
            "via.*detour",
        ),
        ({"via": [0, 2, 6, 8]}, kcsp.NoPathError, "every vertex of via"),
        ({"avoid": 1, "source": 0, "target": 2}, kcsp.NoPathError, "GraphView"),
        ({"avoid": 0, "source": 0}, kcsp.NoPathError, "could be the source"),
    ],
    ids=str,
)
def test_bad_questions_name_their_cause(options, error, cause):
    with pytest.raises(error, match=cause):
        solve(graph_of(grid_edges(3, 3)), **options)
