"""Limits, interruptions and threads.

The searches that are cut short here would take hours, so the tests show that they
end, and with what. How promptly they end is measured in benchmarks/.
"""

import random
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count

import pytest
from cases import graph_of, grid_edges, hard_sat_gadget, random_case
from oracle import Oracle
from strategies import each_strategy, forced
from support import ROOT, environment, in_notebook, run, stop_at_check, stop_in_phase

import kcsp_gt as kcsp
from kcsp_gt import generators
from kcsp_gt._api.scoring import Scorer
from kcsp_gt._core.graph_tool import shortest_distance
from kcsp_gt._runtime.progress import Progress
from kcsp_gt._runtime.run import Interrupted, Reason, Run
from kcsp_gt._runtime.threads import ThreadPool


@each_strategy
@pytest.mark.parametrize(
    "function", ["central_shortest_path", "central_diametral_path"]
)
def test_the_bound_is_true_wherever_time_runs_out(function, strategy, monkeypatch):
    solve, useful = forced(getattr(kcsp, function), strategy), 0
    for seed in range(25):
        g, k, options = random_case(seed, never=["target"])
        oracle, optimum = Oracle(g, **options), solve(g, k, **options)
        paths = oracle.paths()
        for number in range(0, 1000, 1 + seed % 7):
            with monkeypatch.context() as patch:
                stop_at_check(patch, number)
                result = solve(g, k, **options)
            assert tuple(result.path) in paths
            assert result.bound >= optimum.centrality
            if result.optimal:
                break
            useful += result.bound < sum(oracle.demand.values())
        assert number > 3
        assert result.path.tolist() == optimum.path.tolist()
    assert useful > 10


@each_strategy
@pytest.mark.parametrize("options", [{}, {"source": 3, "target": 40, "detour": 0.3}])
def test_the_bound_is_true_when_a_kernel_finds_the_flag_raised(
    options, strategy, monkeypatch
):
    """Raise it as each job or phase begins, after the last check in Python."""
    g, pool_run, begin, runs = generators.town(50), ThreadPool.run, Progress.begin, []
    solve = forced(kcsp.central_shortest_path, strategy)
    solve = partial(solve, g, 1, weights="length", **options)
    optimum, start = solve().centrality, Run.__init__

    def tick(*_):
        if next(ticks) == 0:
            runs[-1].halt(Reason.TIME)

    def run(pool, work, *rest):
        pool_run(pool, lambda *job: tick() or work(*job), *rest)

    monkeypatch.setattr(Run, "__init__", lambda *a: runs.append(a[0]) or start(*a))
    monkeypatch.setattr(Progress, "begin", lambda *a: tick() or begin(*a))
    monkeypatch.setattr(ThreadPool, "run", run)
    for number in range(1000):
        ticks = count(-number)
        result = solve()
        assert result.centrality <= optimum <= result.bound
        if result.optimal:
            break
    assert number > 5


def test_closeness_cut_short_brackets_the_optimum(monkeypatch):
    g = generators.town(300)
    optimum, bounds = kcsp.closeness_central_shortest_path(g).k, set()
    for number in range(0, 10**4, 7):
        with monkeypatch.context() as patch:
            stop_at_check(patch, number)
            result = kcsp.closeness_central_shortest_path(g)
        assert result.bound <= optimum <= result.k
        assert result.coverage == 1
        bounds.add(result.bound)
        if result.optimal:
            break
    assert len(bounds) > 2


def test_no_time_at_all_still_gives_an_allowed_path():
    g = graph_of(grid_edges(5, 5))
    result = kcsp.central_shortest_path(g, source=0, target=24, time_limit=0)
    assert (result.path[0], result.path[-1], result.hops, result.optimal) == (
        0,
        24,
        8,
        False,
    )


@pytest.mark.parametrize(
    "function", ["central_shortest_path", "central_diametral_path"]
)
@pytest.mark.parametrize("options", [{}, {"max_length": 5}, {"target": [7, 30]}])
def test_no_time_at_all_gives_more_than_a_vertex(function, options):
    g = generators.town(40)
    result = getattr(kcsp, function)(g, time_limit=0, **options)
    assert result.hops >= 3
    assert tuple(result.path) in Oracle(g, **options).paths()


def test_time_limit_ends_a_hard_search(monkeypatch):
    g = hard_sat_gadget()
    result = kcsp.central_shortest_path(g, weights=g.ep.weight, time_limit=1)
    assert not result.optimal
    stop_in_phase(monkeypatch, "searching")
    result = kcsp.central_shortest_path(g, weights=g.ep.weight)
    assert 400 < result.centrality < result.bound <= g.num_vertices()


@pytest.mark.slow
def test_a_million_vertices_give_a_good_route_before_any_bound(monkeypatch):
    stop_in_phase(monkeypatch, "contracting")
    g = generators.town(1_000_000)
    result = kcsp.central_shortest_path(g, 3)
    assert not result.optimal
    assert result.hops == shortest_distance(g, result.path[0], result.path[-1]) > 1000
    assert 4 * result.hops < result.centrality < result.bound


@pytest.mark.slow
def test_memory_limit_names_the_remedy():
    chain = generators.loop_chain(40)
    with pytest.raises(
        MemoryError, match=r"memory_limit of 50 MB; use pruning='dominance'"
    ):
        kcsp.central_shortest_path(chain, pruning="none", memory_limit=50e6)
    assert kcsp.central_shortest_path(
        chain, pruning="suffix", memory_limit=50e6
    ).optimal
    gadget = hard_sat_gadget()
    with pytest.raises(MemoryError, match=r"partial paths.*time_limit"):
        kcsp.central_shortest_path(gadget, weights=gadget.ep.weight, memory_limit=20e6)
    with pytest.raises(MemoryError, match=r"the balls.*smaller k"):
        kcsp.central_shortest_path(generators.town(40_000), 150, memory_limit=20e6)


@pytest.mark.slow
def test_too_little_memory_for_the_hierarchy_leaves_the_screen():
    g = generators.town(2500)
    solve = partial(kcsp.central_shortest_path, g, 1, weights=g.ep.length, threads=2)
    best = solve()
    for limit in range(1_700_000, 2_450_000, 100_000):  # each runs out at another step
        with pytest.warns(UserWarning, match="no room for the hierarchy"):
            result = solve(memory_limit=limit)
        assert (result.centrality, result.optimal) == (best.centrality, True)


def test_the_bound_falls_round_by_round(monkeypatch):
    g, bounds = generators.town(5000), []
    solve = partial(kcsp.central_shortest_path, g, 2, weights=g.ep.length)
    for number in range(0, 1000, 5):
        with monkeypatch.context() as patch:
            stop_at_check(patch, number)
            result = solve()
        bounds.append(result.bound)
        if number == 20:  # still contracting
            early = result
        if result.optimal:
            break
    assert bounds == sorted(bounds, reverse=True)
    assert len(set(bounds)) > 3
    assert early.centrality > 0.7 * result.centrality


def test_ctrl_c_ends_the_search_and_its_threads():
    code = """if True:
        import threading, cases, kcsp_gt as kcsp
        g = cases.hard_sat_gadget()
        kcsp.central_shortest_path(g, weights=g.ep.weight, max_length=1)
        try:
            kcsp.central_shortest_path(g, weights=g.ep.weight, progress=True)
        except KeyboardInterrupt:
            for thread in threading.enumerate():
                if thread.name == "kcsp_gt":
                    thread.join()
            print("stopped")
    """
    with subprocess.Popen(
        [sys.executable, "-c", code],
        env=environment(PYTHONPATH=f"{ROOT}:{ROOT / 'tests'}"),
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        try:
            assert any("searching" in line and "best" in line for line in child.stderr)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "stopped\n"
        finally:
            child.kill()


def test_progress_is_silent_away_from_a_terminal(capsys):
    import ipykernel  # noqa: F401  (a script that imports it is still no notebook)

    g = hard_sat_gadget()
    kcsp.central_shortest_path(g, weights=g.ep.weight, time_limit=1.5)
    assert capsys.readouterr() == ("", "")


def test_progress_shows_in_a_notebook():
    shown = in_notebook("""
        from kcsp_gt._runtime.progress import Progress
        Progress(None)._shown
    """)
    assert shown == [{"text/plain": "True"}]


@pytest.mark.parametrize("closed", [False, True])
def test_every_thread_count_gives_the_same_path(closed):
    for g in (graph_of(grid_edges(70, 70)), generators.town(5000)):
        results = [
            kcsp.central_shortest_path(g, 2, closed=closed, threads=n)
            for n in (1, 2, 5)
        ]
        assert len({tuple(result.path) for result in results}) == 1


def test_solving_from_several_threads_at_once():
    g, ks = generators.town(2500), random.Random(0).choices(range(5), k=12)
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda k: kcsp.central_shortest_path(g, k), ks))
    assert [r.path.tolist() for r in together] == [
        r.path.tolist() for r in kcsp.sweep_k(g, ks)
    ]


@pytest.mark.slow
def test_every_public_function_after_a_fork(street_and_people):
    done = run(
        sys.executable, ROOT / "tests/runtime/after_a_fork.py", OMP_NUM_THREADS="2"
    )
    assert done.stdout.split() == ["all", "returned"]


def test_a_plan_that_is_cut_short_says_so():
    g = kcsp.generators.town(400)
    with pytest.warns(UserWarning, match="time ran out at line 1 of 3") as caught:
        (line,) = kcsp.plan_lines(g, 3, 0, time_limit=0)
    assert (line.optimal, caught[0].filename) == (False, __file__)


def test_ctrl_c_is_not_taken_for_the_time_limit(monkeypatch, recwarn):
    check = Run.check

    def interrupting(run):
        if run.progress.phase == "gains":
            run.halt(Reason.INTERRUPT)
        check(run)

    monkeypatch.setattr(Run, "check", interrupting)
    with pytest.raises(Interrupted):
        kcsp.through_centrality(generators.town(200))
    assert not recwarn.list


def test_ctrl_c_ends_the_making_of_results(monkeypatch):
    made, runs, start, result = [], [], Run.__init__, Scorer.result

    def interrupting(*arguments):
        runs[-1].halt(Reason.INTERRUPT)
        return made.append(1) or result(*arguments)

    monkeypatch.setattr(Run, "__init__", lambda *a: runs.append(a[0]) or start(*a))
    monkeypatch.setattr(Scorer, "result", interrupting)
    with pytest.raises(Interrupted):
        kcsp.top_central_paths(generators.town(200), count=50)
    assert len(made) == 1


@pytest.mark.parametrize("size", [1e-301, 5e-324, 1e-20, 1e280])
def test_demand_in_any_unit_gives_the_same_path(size):
    g = generators.town(200)
    result = kcsp.central_shortest_path(g, demand=[size] * 200)
    plain = kcsp.central_shortest_path(g)
    assert (result.path.tolist(), result.optimal) == (plain.path.tolist(), True)
    assert result.centrality / size == pytest.approx(plain.centrality)


def test_demand_that_is_rounded_away_is_not_called_optimal():
    g, demand = graph_of([(1, 2), (2, 3), (3, 4)]), [1e30, 1.0, 2.0, 3.0, 4.0]
    with pytest.warns(UserWarning, match="smallest values were not counted"):
        result = kcsp.central_shortest_path(g, demand=demand)
    assert not result.optimal
    assert result.bound >= 6
    lines = kcsp.plan_lines(g, 2, 0, closed=True, demand=demand)
    assert [(line.centrality, line.optimal) for line in lines] == [
        (1e30, True),
        (10, True),
    ]
