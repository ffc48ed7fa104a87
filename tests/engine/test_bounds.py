"""The screen and the hierarchy, forced on for graphs that the oracle can take."""

import math
import random
from dataclasses import replace
from itertools import takewhile

import pytest
from cases import (
    MODEL,
    SEEDS,
    TERMINI,
    assert_is_best,
    edge_map,
    graph_of,
    grid_edges,
    solvable_cases,
)
from graph_tool.generation import lattice

import kcsp_gt as kcsp
from kcsp_gt import generators
from kcsp_gt._bounds import hierarchy as contraction
from kcsp_gt._bounds.rounds import Rounds
from kcsp_gt._engine import engine
from kcsp_gt._kernels.hierarchy.contraction import NONE
from kcsp_gt._runtime.scratch import Scratch
from kcsp_gt._search.state import SearchState

solve = kcsp.central_shortest_path


def check_bounds(label, never, bounds, layouts):
    """An early lucky path would hide a bound that is too low, so look at each."""
    checked = 0
    for g, k, options, oracle, paths in solvable_cases(label, solve, never=never):
        bounds.clear()
        assert_is_best(solve(g, k, **options), g, oracle, paths, k)
        if "demand" in options and options["demand"].value_type() == "double":
            continue  # its bounds are in fixed point
        for number, bound in takewhile(bool, bounds):
            source = layouts[-1].vertex[number]
            if source not in oracle.arcs:  # it is in reach_graph only
                continue
            best, _ = oracle.best([p for p in paths if p[0] == source], k)
            assert math.ceil(bound) >= best
            checked += 1
    assert checked > 3 * len(SEEDS)


@pytest.fixture
def little_room(monkeypatch):
    start = Scratch.__init__
    monkeypatch.setattr(
        Scratch, "__init__", lambda s, g: start(s, g) or setattr(s, "_room", 1)
    )


@pytest.fixture
def layouts(monkeypatch):
    made, layout = [], engine.Layout
    monkeypatch.setattr(engine, "Layout", lambda p: made.append(layout(p)) or made[-1])
    return made


@pytest.mark.usefixtures("every_screen")
@pytest.mark.parametrize("never", [(*MODEL, *TERMINI), TERMINI[:2]], ids=str)
def test_the_screen_bounds_every_source(never, layouts, monkeypatch):
    lower, fix_ranks, bounds = SearchState.lower, SearchState.fix_ranks, []

    def record(state, sources, found):
        bounds.extend(zip(sources, found / state._unit, strict=True))
        lower(state, sources, found)

    monkeypatch.setattr(SearchState, "lower", record)
    # Ranking takes ends away, so the list of bounds ends there.
    monkeypatch.setattr(
        SearchState, "fix_ranks", lambda *a: bounds.append(fix_ranks(*a))
    )
    check_bounds("screen", never, bounds, layouts)


@pytest.mark.usefixtures("hierarchy")
@pytest.mark.parametrize("never", [(*MODEL, *TERMINI), TERMINI[:2]], ids=str)
def test_every_round_bounds_every_source(never, layouts, monkeypatch):
    bounds = []

    def record_and_keep_all_live(rounds):
        scores = rounds._scores(rounds.starts) / rounds.search.task.objective.unit
        bounds.extend(zip(rounds.vertex, scores, strict=True))

    start = Rounds.__init__
    monkeypatch.setattr(Rounds, "_drop_beaten", record_and_keep_all_live)
    monkeypatch.setattr(
        Rounds, "__init__", lambda s, *a: start(s, *a) or s.ends.surviving.fill(True)
    )
    check_bounds("rounds", never, bounds, layouts)


@pytest.mark.usefixtures("hierarchy")
@pytest.mark.parametrize(
    "kinds",
    [
        {"never": (*MODEL, *TERMINI)},
        {"always": ["weights"], "never": TERMINI},
        {"always": ["weights", "max_length"], "directed": True},
        {"always": ["weights", "source", "demand"]},
        {},
    ],
    ids=str,
)
def test_the_hierarchy_keeps_the_optimum(kinds):
    for g, k, options, oracle, paths in solvable_cases(f"up {kinds}", solve, **kinds):
        assert_is_best(solve(g, k, **options), g, oracle, paths, k)


@pytest.mark.parametrize("never", [(*MODEL, *TERMINI), TERMINI[:2], ()], ids=str)
@pytest.mark.usefixtures("little_room")
def test_a_warm_cache_keeps_the_optimum(never, monkeypatch):
    """With no screen and no scout, every source inherits from the one before."""
    monkeypatch.setattr(
        engine.Engine,
        "_rule_out_sources",
        lambda _, search: replace(search, method=search.method._replace(warm=True)),
    )
    for g, k, options, oracle, paths in solvable_cases("warm", solve, never=never):
        assert_is_best(solve(g, k, **options), g, oracle, paths, k)


@pytest.mark.usefixtures("little_room")
@pytest.mark.parametrize("pruning", ["dominance", "suffix"])
def test_a_workspace_that_fills_up_keeps_the_optimum(pruning):
    for g, k, options, oracle, paths in solvable_cases(
        "room", solve, never=MODEL, directed=False
    ):
        assert_is_best(solve(g, k, pruning=pruning, **options), g, oracle, paths, k)


def tied_streets(seed, side):
    """A holed lattice whose lengths tie exactly, or up to rounding, or are zero."""
    rng = random.Random(seed)
    edges = [e for e in grid_edges(side, side) if rng.random() < 0.8]
    directed = seed % 2 == 1
    edges += [(v, u) for u, v in edges if directed and rng.random() < 0.8]
    g = graph_of(edges, directed=directed)
    lengths = rng.choices([0, 0.1, 0.2, 0.3, 0.4], [1, 9, 9, 9, 9], k=len(edges))
    weights = edge_map(g, lengths)
    demand = g.new_vp("int", vals=rng.choices([0, 1, 9], k=g.num_vertices()))
    model = {"weights": weights, "reach_weights": weights, "demand": demand}
    return g, model | {"k": 0.4, "max_length": rng.choice([None, 5])}


def figures(g, **options):
    result = solve(g, **options)
    return result.centrality, -result.hops


@pytest.mark.parametrize("seed", range(2))
def test_thousands_of_vertices_agree_with_a_search_from_each_source(seed, monkeypatch):
    g, model = tied_streets(seed, 48)
    contracted = count_contractions(monkeypatch)
    found = figures(g, **model)
    assert contracted == [True]
    monkeypatch.setattr(engine.Engine, "_rule_out_sources", lambda _, search: search)
    assert found == figures(g, **model)


def without_slack(monkeypatch):
    survey = contraction._survey
    monkeypatch.setattr(
        contraction,
        "_survey",
        lambda graph, turns, limits, *rest: survey(
            graph, turns, (0.0, limits[1]), *rest
        ),
    )


def with_one_way_per_arc(monkeypatch):
    assemble = contraction._assemble

    def forgetful(*arguments):
        hierarchy = assemble(*arguments)
        hierarchy.shortcuts.ways["older"] = NONE
        return hierarchy

    monkeypatch.setattr(contraction, "_assemble", forgetful)


def without_stretch(monkeypatch):
    assemble = contraction._assemble
    monkeypatch.setattr(
        contraction, "_assemble", lambda *a: assemble(*a)._replace(stretch=1 + 2**-23)
    )


@pytest.mark.parametrize(
    "damage", [without_slack, with_one_way_per_arc, without_stretch]
)
def test_each_part_of_the_tie_handling_is_needed(damage, monkeypatch):
    """So the graphs above are rich enough in ties to catch a fault in any of them."""

    def changes_the_answer(seed):
        g, model = tied_streets(seed, 24)
        right = figures(g, **model)
        with monkeypatch.context() as patch:
            damage(patch)
            return figures(g, **model) < right

    assert any(map(changes_the_answer, range(100)))


def count_contractions(monkeypatch):
    """Return a list that gets, for each attempt, whether it gave a hierarchy."""
    contract, built = engine.contract, []

    def counted(*arguments):
        hierarchy = contract(*arguments)
        built.append(hierarchy is not None)
        return hierarchy

    monkeypatch.setattr(engine, "contract", counted)
    return built


def test_sweeps_and_plans_contract_once(monkeypatch):
    g, contracted = generators.town(900), count_contractions(monkeypatch)
    assert len(kcsp.sweep_k(g, [1, 2, 3], weights=g.ep.length)) == 3
    assert len(kcsp.plan_lines(g, 3, weights=g.ep.length)) == 3
    assert contracted == [True, True]


def test_contraction_is_left_out_where_it_cannot_pay(monkeypatch):
    g, contracted = generators.town(900), count_contractions(monkeypatch)
    solve(g)
    solve(g, weights=g.ep.length, source=range(20))
    assert contracted == []
    cube = lattice([8, 8, 8])
    kcsp.sweep_k(cube, [0, 1], weights=edge_map(cube, 1))
    assert contracted == [False]
