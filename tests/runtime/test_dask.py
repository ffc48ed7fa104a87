"""A real cluster of worker processes, on loopback."""

import os
import signal
import time
from contextlib import contextmanager

import numpy as np
import pytest
from cases import graph_of, grid_edges, hard_sat_gadget
from distributed import Client, LocalCluster

import kcsp_gt as kcsp
from kcsp_gt import generators
from kcsp_gt._core.adjacency import new_adjacency
from kcsp_gt._runtime import cluster
from kcsp_gt._runtime.limits import Limits
from kcsp_gt._runtime.run import Run, in_thread
from kcsp_gt._solvers.exact.sources import search_sources

pytestmark = pytest.mark.slow


@contextmanager
def loopback(folder, workers, **options):
    with (
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(folder),
            **options,
        ) as local,
        Client(local, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with loopback(tmp_path_factory.mktemp("dask"), 2) as client:
        yield client


def test_a_cluster_gives_the_same_path_as_one_thread(client):
    town = generators.town(1500)
    model = {"weights": town.ep.length, "reach_weights": town.ep.length}
    for g, options in [
        (graph_of(grid_edges(60, 60)), {"k": 2}),
        (town, {"k": 300, "demand": town.vp.population, **model}),
        (town, {"k": 2, "source": 100, "target": 1200, "detour": 0.1}),
        (generators.barabasi_albert(8000, 3), {}),  # by branching
        (generators.loop_chain(8), {"pruning": "suffix"}),
    ]:
        spread = kcsp.central_shortest_path(g, client=client, **options)
        alone = kcsp.central_shortest_path(g, threads=1, **options)
        assert spread.optimal
        assert spread.path.tolist() == alone.path.tolist()


def test_the_graph_is_sent_once_for_a_whole_sweep(client, monkeypatch):
    sent, send = [], cluster.Cluster._send
    monkeypatch.setattr(
        cluster.Cluster, "_send", lambda *a: sent.append(a[1]) or send(*a)
    )
    kcsp.sweep_k(generators.town(900), [1, 2, 3], client=client)
    assert sum(isinstance(value, cluster._WorkerState) for value in sent) == 1


@pytest.mark.parametrize("victims", [1, 2])
def test_workers_may_be_killed_mid_run(client, monkeypatch, victims):
    client.wait_for_workers(2)
    g, pids = generators.town(8000), list(client.run(os.getpid).values())[:victims]
    alone, run = kcsp.central_shortest_path(g, 2, threads=1), cluster.Cluster.run

    def run_and_kill(self, work, jobs, collect):
        def kill_then_collect(*result):
            while pids and work is not search_sources:  # while bounding
                os.kill(pids.pop(), signal.SIGKILL)
            collect(*result)

        run(self, work, jobs, kill_then_collect)

    monkeypatch.setattr(cluster.Cluster, "run", run_and_kill)
    spread = kcsp.central_shortest_path(g, 2, client=client)
    assert not pids
    assert spread.optimal
    assert spread.path.tolist() == alone.path.tolist()


def test_limits_reach_the_workers(client):
    client.wait_for_workers(2)
    g = hard_sat_gadget()
    options = {"weights": g.ep.weight, "client": client}
    with pytest.raises(MemoryError, match="memory_limit"):
        kcsp.central_shortest_path(g, memory_limit=10e6, **options)
    assert not kcsp.central_shortest_path(g, time_limit=2, **options).optimal
    for worker in client.nthreads():  # none is still stuck in the abandoned search
        assert client.submit(time.time, workers=[worker], pure=False).result(timeout=30)


def test_a_frozen_worker_does_not_hold_up_the_time_limit(client):
    client.wait_for_workers(2)
    g, (pid, _) = hard_sat_gadget(), client.run(os.getpid).values()
    options = {"weights": g.ep.weight, "client": client, "time_limit": 2}
    os.kill(pid, signal.SIGSTOP)
    try:  # it would wait for as long as the worker is frozen, which is for ever
        call = in_thread(lambda: kcsp.central_shortest_path(g, **options))
        assert not call.result(timeout=120).optimal
    finally:
        os.kill(pid, signal.SIGCONT)


def test_workers_that_join_are_given_their_share(tmp_path):
    with loopback(tmp_path, 1) as client:
        run = Run(Limits.read(client=client))
        workers = cluster.Cluster(
            new_adjacency(1, *np.zeros((2, 0), int), np.zeros(0)), run
        )
        sent, done, in_flight = [], [], []

        def jobs():
            while max(in_flight, default=0) <= 2 and len(sent) < 3000:
                sent.append(None)
                in_flight.append(len(sent) - len(done))
                if len(sent) == 5:
                    client.cluster.scale(2)
                yield ()

        workers.run(lambda _: (time.sleep(0.02),), jobs(), done.append)
        assert max(in_flight[:5]) == 2 < max(in_flight)


def test_a_small_worker_raises_memory_error_and_lives(tmp_path):
    with loopback(tmp_path, 1, memory_limit="700MB") as client:
        pids, chain = client.run(os.getpid), generators.loop_chain(40)
        with pytest.raises(MemoryError, match="memory_limit"):
            kcsp.central_shortest_path(chain, pruning="none", client=client)
        assert client.run(os.getpid) == pids


def test_a_cluster_answers_the_other_questions_alike(client):
    town, hubs = generators.town(1500), generators.barabasi_albert(6000, 3)

    def answers(**limits):
        return [
            kcsp.through_centrality(town, 2, **limits).a.tolist(),
            np.nan_to_num(
                kcsp.through_centrality(hubs, within=0.01, **limits).a
            ).tolist(),
            [x.ids for x in kcsp.top_central_paths(hubs, 1, 20, avoid=0, **limits)],
            kcsp.closeness_central_shortest_path(town, **limits).ids,
            kcsp.central_diametral_path(town, **limits).ids,
        ]

    assert answers(client=client) == answers(threads=1)
