"""The best few paths, and through_centrality, against enumeration."""

import warnings
from functools import partial

import numpy as np
import pytest
from cases import (
    assert_describes_its_path,
    close,
    distinct,
    graph_of,
    grid_edges,
    ranking,
    solvable_cases,
)
from oracle import Oracle, exact
from strategies import each_strategy, forced
from support import stop_at_check

import kcsp_gt as kcsp
from kcsp_gt import generators
from kcsp_gt._api.call import Call

solve = kcsp.central_shortest_path


with_and_without = pytest.mark.parametrize(
    "always", [[], ["via", "stations"], ["avoid", "decay"]], ids="+".join
)


def assert_are_best(results, oracle, paths, k, expected):
    found = [tuple(result.path.tolist()) for result in results]
    assert len(distinct(found)) == len(found)
    assert set(found) <= set(paths)
    assert [(-oracle.centrality(p, k), len(p) - 1) for p in found] == expected
    assert [r.centrality for r in results] == [close(-c) for c, _ in expected]
    assert all(result.optimal for result in results)


@each_strategy
@with_and_without
def test_the_best_few(always, strategy):
    top = forced(kcsp.top_central_paths, strategy)
    cases = solvable_cases(f"top {always}", top, always=always)
    for number, (g, k, options, oracle, paths) in enumerate(cases):
        count, expected = [1, 2, 7, 30][number % 4], ranking(oracle, paths, k)
        results = top(g, k, count, **options)
        assert_are_best(results, oracle, paths, k, expected[:count])
        assert_describes_its_path(results[-1], g, oracle)

        within = [0, 0.1, 0.25][number % 3]
        near = [x for x in expected if x[0] <= expected[0][0] * (1 - exact(within))]
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            results = top(g, k, count, within=within, **options)
        assert_are_best(results, oracle, paths, k, near[:count])
        assert any("raise count" in str(w.message) for w in caught) == (
            len(near) > count
        )


def test_a_count_beyond_all_the_paths_lists_them_all():
    g = graph_of(grid_edges(5, 5))
    oracle = Oracle(g, source=[0, 24])
    paths = oracle.paths()
    results = kcsp.top_central_paths(g, 1, 10**30, source=[0, 24])
    assert_are_best(results, oracle, paths, 1, ranking(oracle, paths, 1))


def test_count_bounds_the_work_among_countless_ties():
    g = graph_of(grid_edges(40, 40))
    with pytest.warns(UserWarning, match="raise count"):
        ties = kcsp.top_central_paths(g, 0, 300, within=0, closed=True)
    assert len(distinct(tie.path for tie in ties)) == 300
    assert len({tie.centrality for tie in ties}) == 1


@pytest.mark.parametrize("family", [generators.town, generators.barabasi_albert])
def test_the_list_is_the_same_on_any_number_of_threads(family):
    top = partial(kcsp.top_central_paths, family(6000), 1, 25)
    assert len({str([r.path.tolist() for r in top(threads=n)]) for n in (1, 2, 5)}) == 1


def best_through(oracle, paths, k, size):
    best = np.full(size, np.nan)
    for path in paths:
        best[list(path)] = np.fmax(best[list(path)], float(oracle.centrality(path, k)))
    return best


@each_strategy
@with_and_without
def test_through_centrality(always, strategy):
    through = forced(kcsp.through_centrality, strategy)
    cases = solvable_cases(f"map {always}", through, always=always)
    for g, k, options, oracle, paths in cases:
        found = np.array(through(g, k, **options).a)
        expected = best_through(oracle, paths, k, len(found))
        np.testing.assert_allclose(found, expected, rtol=1e-12)
        expected[expected < 0.75 * np.nanmax(expected) * (1 - 1e-14)] = np.nan
        near = through(g, k, within=0.25, **options)
        np.testing.assert_allclose(near.a, expected, rtol=1e-12)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_through_centrality_is_what_via_gives_where_many_paths_nearly_tie(k):
    rng = np.random.default_rng(k)
    g = graph_of([e for e in grid_edges(12, 12) if rng.random() < 0.95])
    demand = rng.choice([1, 2, 9], 144)
    through = kcsp.through_centrality(g, k, demand=demand)
    forced_stops = [solve(g, k, via=v, demand=demand).centrality for v in range(144)]
    assert through.a.tolist() == forced_stops


@each_strategy
@pytest.mark.filterwarnings("ignore:time ran out")
def test_what_is_proven_is_true_wherever_time_runs_out(strategy, monkeypatch):
    g, partly = generators.town(60), 0
    functions = kcsp.top_central_paths, kcsp.through_centrality
    top, through = (forced(function, strategy) for function in functions)
    best, values = top(g, 1, 5, avoid=7), np.array(through(g, 1).a)
    for number in range(0, 90, 2):
        with monkeypatch.context() as patch:
            stop_at_check(patch, number)
            results = top(g, 1, 5, avoid=7)
        for result, true in zip(results, best, strict=False):
            assert result.centrality <= true.centrality <= result.bound
            assert 7 not in result.path
        with monkeypatch.context() as patch:
            stop_at_check(patch, number)
            found = np.array(through(g, 1).a)
        assert np.all(np.isnan(found) | (found == values))
        partly += np.isnan(found).any() and not results[-1].optimal
    assert partly


def test_a_list_within_a_margin_says_if_time_ran_out(monkeypatch):
    search = Call.search

    def then_time_runs_out(call, *arguments, **options):
        answer, call.run.deadline = search(call, *arguments, **options), 0
        return answer

    g = generators.town(60)
    best = solve(g).centrality
    monkeypatch.setattr(Call, "search", then_time_runs_out)
    with pytest.warns(UserWarning, match="more paths may be within"):
        (found,) = kcsp.top_central_paths(g, 1, 500, within=0.1)
    assert found.centrality == best
