"""Branching on heavy vertices, forced on for graphs that the oracle can take."""

import math

import numpy as np
import pytest
from cases import MODEL, SEEDS, TERMINI, assert_is_best, graph_of, solvable_cases
from graph_tool.collection import data as bundled
from support import data, run_python, stop_at_check

import kcsp_gt as kcsp
from kcsp_gt import generators
from kcsp_gt._engine import engine
from kcsp_gt._hubs import anchors

solve = kcsp.central_shortest_path


@pytest.fixture
def survivors(monkeypatch):
    """Count, for each solve, the sources that branching leaves to the screen."""
    counts, search_all = [], anchors.Anchors.search_all

    def counted(self, allowance):
        search_all(self, allowance)
        counts.append(len(self.state.survivors()))

    monkeypatch.setattr(anchors.Anchors, "search_all", counted)
    return counts


@pytest.mark.usefixtures("branching")
@pytest.mark.parametrize(
    "kinds",
    [
        {"never": (*MODEL, *TERMINI)},
        {"never": ["weights"], "directed": True},
        {"never": ["weights"], "always": ["max_length", "demand"]},
        {"never": ["weights"], "always": ["source", "target", "reach_graph"]},
    ],
    ids=str,
)
def test_branching_alone_finds_the_optimum(kinds, survivors):
    for g, k, options, oracle, paths in solvable_cases(f"hub {kinds}", solve, **kinds):
        assert_is_best(solve(g, k, **options), g, oracle, paths, k)
    assert len(survivors) > len(SEEDS) / 2
    assert not any(survivors)


@pytest.mark.usefixtures("branching")
@pytest.mark.parametrize("allowance", [1, 1000, 5000])
def test_the_screen_finishes_what_branching_leaves(allowance, survivors, monkeypatch):
    monkeypatch.setattr(engine, "branching_allowance", lambda *_: allowance)
    cases = solvable_cases("hand over", solve, never=["weights"])
    for g, k, options, oracle, paths in cases:
        assert_is_best(solve(g, k, **options), g, oracle, paths, k)
    assert any(survivors)


@pytest.mark.usefixtures("branching")
def test_the_landmark_bound_holds_for_every_candidate(monkeypatch):
    bound_candidates, layout, seen, layouts = (
        anchors.bound_candidates,
        engine.Layout,
        [],
        [],
    )

    def record(task, landmarks, candidates, column, run):
        through, starting = bound_candidates(task, landmarks, candidates, column, run)
        seen.append((candidates, through / task.objective.unit))
        return through, starting

    monkeypatch.setattr(anchors, "bound_candidates", record)
    monkeypatch.setattr(
        engine, "Layout", lambda p: layouts.append(layout(p)) or layouts[-1]
    )
    # That rule bars some starts, which the oracle does not know of.
    monkeypatch.setattr(engine, "drop_idle_starts", lambda *_: None)
    checked = 0
    cases = solvable_cases("landmarks", solve, never=["weights", "demand"])
    for g, k, options, oracle, paths in cases:
        seen.clear()
        solve(g, k, **options)
        scores = {path: oracle.centrality(path, k) for path in paths}
        for candidates, through in seen:
            bound = dict(
                zip(layouts[-1].vertex[candidates], through[candidates], strict=True)
            )
            for path in filter(set(bound).issuperset, paths):
                assert math.ceil(min(bound[v] for v in path)) >= scores[path]
                checked += 1
    assert checked > 50 * len(SEEDS)


#: For each rule: its module, a piece of it, and that piece made slightly too eager.
DAMAGE = [
    ("dag", "hops[v] == abs(inwards)", "hops[v] <= abs(inwards)"),
    ("dag", "hops[v] == abs(inwards)", "hops[v] == inwards"),
    ("dag", "inwards < 0 and task.directed", "False"),
    ("dag", "if is_folded:", "if False:"),
    ("branching", "range(1 + is_folded)", "range(1)"),
    ("dag", "column]) > floor", "column]) > floor + objective.unit"),
    ("dag", "added[outer, column] = worth -", "added[outer, column] = worth // 2 -"),
    ("dag", "restore_ball(balls, last, spare, covered[column])", "pass"),
]


def test_breaking_any_rule_changes_an_answer():
    """So graphs of this kind would catch a fault in it. The kernels run as Python."""
    code = f"""
        import inspect
        from importlib import import_module
        import kcsp_gt as kcsp
        from kcsp_gt._engine import engine
        from kcsp_gt._hubs import anchors

        def answer(seed):
            g = kcsp.generators.barabasi_albert(24 + seed % 20, 2, seed=seed)
            g.set_directed(seed % 3 == 0)
            sources = range(10, 24) if seed % 2 else None
            result = kcsp.central_shortest_path(g, 1, source=sources, threads=1)
            return result.centrality, result.hops

        right = {{}}
        for module, old, new in {DAMAGE!r}:
            module = import_module("kcsp_gt._kernels.hubs." + module)
            (function,) = [
                f for f in vars(module).values()
                if inspect.isfunction(f) and old in inspect.getsource(f)
            ]
            names, sound = dict(vars(module)), function.__code__
            exec(inspect.getsource(function).replace(old, new), names)
            engine.may_branch = lambda *_: True
            engine.branching_allowance = lambda *_: 2**60
            vars(import_module("kcsp_gt._kernels.hubs.branching"))["_PATIENCE"] = 2**30
            for seed in range(300):
                function.__code__ = sound
                right[seed] = right.get(seed) or answer(seed)
                function.__code__ = names[function.__name__].__code__
                if answer(seed) != right[seed]:
                    break
            else:
                raise AssertionError(new)
            function.__code__ = sound
        print("all caught")
    """
    assert "all caught" in run_python(code, NUMBA_DISABLE_JIT="1").stdout


def test_the_path_is_the_same_for_any_number_of_threads(survivors):
    g = generators.barabasi_albert(6000, 2)
    paths = {tuple(solve(g, 2, threads=threads).path) for threads in (1, 2, 5)}
    assert (len(paths), survivors) == (1, [0, 0, 0])


def test_a_search_that_is_cut_short_has_a_true_bound(monkeypatch):
    g = generators.barabasi_albert(6000, 2)
    best, bounds = solve(g).centrality, []
    for number in range(0, 24, 2):
        with monkeypatch.context() as patch:
            stop_at_check(patch, number)
            result = solve(g)
        assert result.centrality <= best <= result.bound
        bounds += [result.bound] * (not result.optimal)
    assert min(bounds) < 1.5 * best


def test_a_chain_too_deep_for_branching_goes_to_the_screen(survivors):
    size = 66_000
    chain = np.column_stack([np.arange(size - 1), np.arange(1, size)])
    g = graph_of([], size + 1000, directed=True)
    g.add_edge_list(np.r_[chain, [(size - 1, v) for v in range(size, size + 1000)]])
    assert (solve(g, source=range(600)).centrality, survivors) == (1000, [])


@pytest.mark.parametrize(("k", "answer"), [(1, 3844), (2, 24644)])
@pytest.mark.slow
def test_email_enron(k, answer, survivors):
    assert (solve(bundled["email-Enron"], k).centrality, survivors) == (answer, [0])


@pytest.mark.parametrize(("directed", "answer"), [(False, 5689), (True, 5391)])
@pytest.mark.slow
def test_slashdot_as_published(directed, answer, survivors):
    g = kcsp.load_network(data("hubs/soc-Slashdot0902.txt.gz"), directed=directed)
    assert (solve(g).centrality, survivors) == (answer, [0])
