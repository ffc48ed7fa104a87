"""Betweenness against an enumeration, a formula and the reference table."""

import json
import pickle
import random
from collections import defaultdict
from math import comb
from pathlib import Path

import pytest
from cases import SEEDS, edge_map, graph_of, grid_edges, random_graph
from graph_tool.collection import data as collection
from oracle import Oracle
from support import data, expected, stop_at_check

import kcsp_gt as kcsp
from kcsp_gt import betweenness_central_shortest_path as solve
from kcsp_gt._cli.main import main
from kcsp_gt._solvers.betweenness.search import Effort

LENGTHS = [[1, 1, 2], [0.1, 0.2, 0.3], [1, 2, 1e12], [0.5 + i / 7 for i in range(9)]]


def random_case(seed):
    rng = random.Random(seed)
    g, options = random_graph(rng), {}
    vertices = g.get_vertices().tolist()
    if rng.random() < 0.5:
        options["weights"] = lengths = g.new_ep("double")
        lengths.a[:] = rng.choices(rng.choice(LENGTHS), k=len(lengths.a))
    for end in ("source", "target"):
        if rng.random() < 0.25:
            options[end] = rng.choices(vertices, k=rng.choice([1, 3, 20]))
    if rng.random() < 0.25:
        options["max_length"] = rng.choice([0, 0.6, 2, 4])
    return g, options


class Enumeration:
    def __init__(self, g, options):
        every = Oracle(g, weights=options.get("weights")).paths()
        self.total = sum(len(path) > 1 for path in every)
        self.allowed, self.through = Oracle(g, **options).paths(), defaultdict(int)
        for number, path in enumerate(every):
            for v in path[1:-1]:
                self.through[v] |= 1 << number

    def score(self, path):
        met = 0
        for v in path:
            met |= self.through[v]
        return met.bit_count()

    def best(self):
        return max((self.score(path), 1 - len(path)) for path in self.allowed)


def check(seed, effort=None):
    g, options = random_case(seed)
    truth = Enumeration(g, options)
    if not truth.allowed:
        with pytest.raises(kcsp.NoPathError):
            solve(g, **options)
        return
    with pytest.MonkeyPatch.context() as patch:
        if effort is not None:
            patch.setattr("kcsp_gt._api.betweenness.Effort", lambda: effort)
        result = solve(g, **options)
    assert (result.centrality, -result.hops) == truth.best()
    assert tuple(result.path) in truth.allowed
    assert result.centrality == result.bound == truth.score(result.path)
    assert result.coverage == result.centrality / (truth.total or 1)
    assert result.optimal
    other, weights = random.Random(seed).choice(truth.allowed), options.get("weights")
    assert kcsp.path_betweenness(g, other, weights=weights) == truth.score(other)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("hard", [False, True])
def test_against_enumeration(seed, hard):
    # When hard, every source gets suffix bounds, and a table of its own.
    effort = Effort(steps_per_survivor=0, table_bytes=0) if hard else None
    check(seed + 1000 * hard, effort)


def diamonds(count):
    sides = [(u, u + side) for u in range(0, 3 * count, 3) for side in (1, 2)]
    return graph_of(sides + [(v, u + 3) for u, v in sides])


@pytest.mark.parametrize(
    "count", [3, 30, 45, 70, pytest.param(300, marks=pytest.mark.slow)]
)
def test_counts_are_exact_however_large(count):
    g = diamonds(count)
    result = solve(g)
    assert result.centrality == 2 ** (count + 5) - 26 * count - 32
    assert result.optimal
    assert kcsp.path_betweenness(g, result.path) == result.centrality
    assert str(result.centrality) in str(result)


@pytest.mark.slow
def test_wide_integers_agree_with_the_enumeration():
    for seed in range(40):
        check(seed, Effort(spare_bits=60))


def test_a_grid_out_of_time_has_an_exact_count_and_a_bound():
    side = 34
    g = graph_of(grid_edges(side, side))
    result = solve(g, time_limit=0)
    total = sum(
        comb(x + y, x) * (side - x) * (side - y) * (4 if x and y else 2)
        for x in range(side)
        for y in range(side)
        if x or y
    )
    assert not result.optimal
    assert 2**63 < result.centrality < result.bound <= total
    assert result.coverage == result.centrality / total


def test_the_bound_holds_wherever_time_runs_out(monkeypatch):
    g = graph_of(grid_edges(5, 6))
    truth, stopped = Enumeration(g, {}), 0
    for number in range(2, 90, 3):  # the first two are those of the count
        with monkeypatch.context() as patch:
            stop_at_check(patch, number)
            result = solve(g)
        assert truth.score(result.path) == result.centrality
        assert result.centrality <= truth.best()[0] <= result.bound
        stopped += not result.optimal
    assert stopped > 5


def test_the_path_is_the_same_whatever_the_threads(monkeypatch):
    monkeypatch.setattr("kcsp_gt._runtime.threads._SIZE_PER_THREAD", 1)
    g = graph_of(grid_edges(8, 8))
    assert len({tuple(solve(g, threads=n).path) for n in (1, 2, 5)}) == 1


@pytest.mark.parametrize("length", [0, 1e-17])
def test_an_edge_of_no_length_is_refused(length):
    g = graph_of([(0, 1), (1, 2), (2, 3)])
    with pytest.raises(ValueError, match=r"length zero.*infinite or ill defined"):
        solve(g, weights=edge_map(g, [1.5, length, 1.5]))


def test_a_loop_of_no_length_counts_for_nothing():
    g = graph_of([(0, 1), (1, 1), (1, 2)])
    assert solve(g, weights=edge_map(g, [1, 0, 1])).centrality == 2


def test_bad_input():
    g = collection["dolphins"]
    with pytest.raises(MemoryError, match="memory_limit"):
        solve(g, memory_limit=10_000)
    with pytest.raises(ValueError, match="no edge leads"):
        kcsp.path_betweenness(g, [0, 1])


def test_no_output_speaks_of_k(capsys):
    g = kcsp.generators.town(100)
    g.gp["crs"] = g.new_gp("string", val="EPSG:32631")
    result = pickle.loads(pickle.dumps(solve(g)))
    assert "k=" not in f"{result} {result!r}"
    assert "k" not in result.__geo_interface__["features"][0]["properties"]
    assert result.style()["vorder"].a.sum() == 2 * len(result.path)
    assert (
        main(["betweenness", "collection:dolphins", "--json", "--draw", "a.png"]) == 0
    )
    record = json.loads(capsys.readouterr().out)
    assert (record["centrality"], "k" in record) == (7434, False)
    assert Path("a.png").stat().st_size > 1000


@pytest.mark.slow
def test_the_reference_table():
    rows = expected("betweenness")
    for row in rows:
        g = kcsp.load_network(data(row["file"]), directed=row["directed"] == "1")
        result = solve(g, weights="weight" if row["weighted"] == "1" else None)
        found = result.centrality, result.hops, result.optimal
        assert found == (int(row["optimum"]), int(row["hops"]), True), row["file"]
    assert len(rows) == 195
