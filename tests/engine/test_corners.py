"""What results mean in the corners, and paths through the engine that are rare."""

import dataclasses
import math
import pickle
from itertools import pairwise

import numpy as np
import pytest
from cases import edge_map, graph_of, grid_edges, random_case
from graph_tool import GraphView
from oracle import Oracle
from strategies import Watch, forced, with_stages

import kcsp_gt as kcsp


def diamond(lengths):
    """From 0 to 2 directly, or by way of 1, which has three leaves."""
    g = graph_of([(0, 1), (1, 2), (0, 2), (1, 3), (1, 4), (1, 5)])
    weights = edge_map(g, [*lengths, 1, 1, 1])
    return kcsp.central_shortest_path(
        g, source=0, target=2, weights=weights
    ).path.tolist()


def test_lengths_tie_up_to_rounding_and_no_further():
    assert diamond([0.1, 0.2, 0.3]) == [0, 1, 2]
    assert diamond([math.sqrt(2), math.sqrt(8), math.sqrt(18)]) == [0, 1, 2]
    assert diamond([0.1, 0.2 + 1e-9, 0.3]) == [0, 2]
    assert diamond([1e14, 1e14 + 1, 2e14]) == [0, 2]


def test_a_zero_length_edge_is_very_short_but_not_free():
    assert diamond([0, 1, 2]) == [0, 1, 2]
    assert diamond([0, 1, 1]) == [0, 2]
    assert diamond([1e-30, 1, 1]) == [0, 1, 2]  # a real step from 0, if not from 1


def test_float_demands_that_tie_go_to_the_fewest_hops():
    g = graph_of([(0, 1)], size=3)
    demand = g.new_vp("double", vals=[0.1, 0.2, 0.3])
    assert kcsp.central_shortest_path(
        g, 0, demand=demand, closed=True
    ).path.tolist() == [2]


def test_one_vertex():
    g = graph_of([], size=1)
    result = kcsp.central_shortest_path(g, 0)
    assert (result.path.tolist(), result.centrality, result.coverage) == ([0], 0, 1)
    assert kcsp.closeness_central_shortest_path(g).k == 0
    assert math.isnan(kcsp.graph_summary(g).paths_per_pair)


def test_the_result_has_plain_types_and_is_immutable():
    g = graph_of(grid_edges(4, 4))
    result = kcsp.central_shortest_path(g, np.int64(1), source=g.vertex(0), target={15})
    assert {
        type(getattr(result, n)) for n in ("k", "hops", "length", "centrality")
    } == {int}
    assert GraphView(g, vfilt=result.on_path).num_vertices() == 7
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.k = 2
    with pytest.raises(ValueError, match="read-only"):
        result.path[0] = 1


def test_maps_can_be_given_by_name():
    g = kcsp.generators.town(200)
    names = {"weights": "length", "reach_weights": "length", "demand": "population"}
    maps = dict.fromkeys(names, g.ep.length) | {"demand": g.vp.population}
    by_name, by_map = (kcsp.central_shortest_path(g, 250, **o) for o in (names, maps))
    assert str(by_name) == str(by_map)


def test_the_callers_graph_is_untouched():
    for seed in range(10):
        g, k, options = random_case(seed, never=["target"])
        maps = [prop for prop in options.values() if hasattr(prop, "a")]
        before = pickle.dumps(g.base), g.num_edges(), [prop.a.tolist() for prop in maps]
        kcsp.plan_lines(g, 2, k, **options)
        kcsp.central_shortest_path(g, k, **options).style()
        assert before == (
            pickle.dumps(g.base),
            g.num_edges(),
            [p.a.tolist() for p in maps],
        )


def test_paths_far_longer_than_the_undirected_diameter():
    """They pass the horizon of the lanes, and the screen must still keep them."""
    edges = [
        *pairwise(range(1, 90)),
        *((v, 0) for v in range(1, 90)),
        (80, 90),
        (3, 91),
    ]
    g = graph_of(edges, directed=True)
    horizons = []
    watch = Watch(lambda search: horizons.append(search.layout.horizon))
    result = forced(kcsp.central_shortest_path, with_stages(watch))(g, 2)
    oracle = Oracle(g)
    assert (result.centrality, result.hops) == oracle.best(oracle.paths(), 2)
    assert result.hops > horizons[0]


def test_a_graph_too_long_for_32_bit_keys():
    size = 30_000
    g = graph_of([*pairwise(range(size)), (20, size), (size - 30, size + 1)])
    result = kcsp.central_shortest_path(g, source=range(40))
    assert (result.centrality, result.hops) == (4, size - 50)


def test_closeness_with_more_witnesses_than_one_word_holds():
    """Each loop has a long tail on one side, and a path must pass every tail."""
    edges, tails = [], 90
    for u in range(0, 5 * tails, 5):
        edges += [(u, u + 1), (u, u + 2), (u + 1, u + 5), (u + 2, u + 5)]
        edges += [(u + 2, u + 3), (u + 3, u + 4)]
    result = kcsp.closeness_central_shortest_path(graph_of(edges))
    assert (result.k, result.hops) == (2, 2 * tails - 2)


def test_path_counts_are_exact_beyond_64_bits():
    side = 40
    expected = sum(
        math.comb(dx + dy, dx) * (side - dx) * (side - dy) * (2 if dx and dy else 1)
        for dx in range(side)
        for dy in range(side)
        if dx or dy
    )
    assert (
        kcsp.graph_summary(graph_of(grid_edges(side, side))).shortest_paths
        == expected
        > 2**64
    )


@pytest.mark.slow
def test_path_counts_on_a_100_by_100_lattice():
    summary = kcsp.graph_summary(graph_of(grid_edges(100, 100)))
    assert summary.diameter == 198
    assert 2 < summary.shortest_paths / math.comb(198, 99) < 40


def test_a_hub_with_more_neighbours_than_a_cluster_looks_at():
    star = graph_of([(0, leaf) for leaf in range(1, 601)] + [(600, 601), (601, 602)])
    result = kcsp.central_shortest_path(star, closed=True)
    assert (result.centrality, sorted(result.path)) == (603, [0, 600, 601])
