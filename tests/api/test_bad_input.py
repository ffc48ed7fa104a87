"""Each mistake gets an error that names it, before any kernel runs."""

import math

import networkx as nx
import numpy as np
import pytest
from cases import edge_map, graph_of
from graph_tool import Graph, GraphView

import kcsp_gt as kcsp
from kcsp_gt._solvers import engine


@pytest.fixture(autouse=True)
def _no_kernels(monkeypatch):
    """The layout is the first thing that runs one."""
    monkeypatch.setattr(engine, "Layout", lambda _: pytest.fail("the search began"))


G = graph_of([(0, 1), (1, 2), (3, 4)], size=6)
VIEW = GraphView(G, vfilt=np.arange(6) != 5)
ONE_WAY = graph_of([(0, 1)], directed=True)
OTHER = graph_of([(0, 1), (1, 2), (3, 4)], size=6)
ONES = edge_map(G, 1)


@pytest.mark.parametrize(
    ("g", "options", "error", "message"),
    [
        (Graph(), {}, ValueError, "g is empty"),
        (GraphView(G, vfilt=np.zeros(6, bool)), {}, ValueError, "g is empty"),
        ([(0, 1)], {}, TypeError, "graph-tool Graph, not list"),
        (nx.path_graph(2), {}, TypeError, "from_networkx"),
        (G, {"k": -1}, ValueError, "k must be a non-negative"),
        (G, {"k": 1.5}, ValueError, "whole number.*reach_weights"),
        (G, {"k": math.nan}, ValueError, "k must be"),
        (G, {"k": math.inf}, ValueError, "k must be finite"),
        (G, {"k": "2"}, TypeError, "k must be a number"),
        (G, {"k": True}, TypeError, "k must be a number"),
        (G, {"source": 6}, ValueError, "source: unknown vertex 6"),
        (G, {"target": [0, -1]}, ValueError, "target: unknown vertex -1"),
        (G, {"source": 10**30}, ValueError, "unknown vertex"),
        (VIEW, {"source": 5}, ValueError, "vertex 5 is hidden"),
        (G, {"source": []}, ValueError, "source is empty"),
        (G, {"source": "a"}, TypeError, "no vertex map id"),
        (G, {"source": 1.5}, TypeError, "source takes vertices"),
        (G, {"source": np.ones(5, bool)}, ValueError, "needs 6 values"),
        (G, {"source": G.new_vp("bool")}, ValueError, "source is empty"),
        (G, {"source": 0, "target": [3, 5]}, ValueError, "unreachable"),
        (ONE_WAY, {"source": 1, "target": 0}, ValueError, "unreachable.*directions"),
        (G, {"source": 0, "target": 2, "max_length": 1}, ValueError, "has length 2"),
        (G, {"max_length": -1}, ValueError, "max_length"),
        (
            G,
            {"weights": edge_map(G, [1, -1, 1])},
            ValueError,
            "weights.*-1.0 at the edge '1' to '2'",
        ),
        (
            G,
            {"weights": edge_map(G, [1, 1, math.nan])},
            ValueError,
            "NaN at the edge '3' to '4'",
        ),
        (G, {"reach_weights": edge_map(G, math.inf)}, ValueError, "reach_weights.*inf"),
        (G, {"weights": edge_map(G, 1e308)}, ValueError, "too large"),
        (G, {"weights": G.new_ep("string")}, TypeError, "numbers, not string"),
        (G, {"weights": "length"}, ValueError, "no edge property map named 'length'"),
        (G, {"weights": G.new_vp("int")}, TypeError, "edge property map"),
        (G, {"weights": edge_map(OTHER, 1)}, ValueError, "another graph"),
        (G, {"demand": ONES}, TypeError, "vertex property map"),
        (
            G,
            {"demand": G.new_vp("int", val=-2)},
            ValueError,
            "demand.*-2 at vertex '0'",
        ),
        (G, {"demand": G.new_vp("int64_t", val=2**62)}, ValueError, "larger unit"),
        (G, {"reach_graph": ONE_WAY}, ValueError, "share their vertices"),
        (G, {"reach_graph": 3}, TypeError, "reach_graph must be"),
        (G, {"closed": "no"}, TypeError, "True or False"),
        (G, {"pruning": "all"}, ValueError, "pruning must be"),
        (ONE_WAY, {"pruning": "suffix"}, ValueError, "exact only"),
        (G, {"pruning": "suffix", "weights": ONES}, ValueError, "exact only"),
        (G, {"pruning": "suffix", "reach_weights": ONES}, ValueError, "exact only"),
        (G, {"pruning": "suffix", "reach_graph": VIEW}, ValueError, "exact only"),
        (G, {"threads": 0}, ValueError, "threads must be at least 1"),
        (G, {"time_limit": -1}, ValueError, "time_limit"),
        (G, {"memory_limit": "1GB"}, TypeError, "memory_limit"),
        (G, {"memory_limit": 0}, ValueError, "memory_limit"),
        (G, {"client": "localhost"}, TypeError, "Client"),
        (G, {"weight": ONES}, TypeError, "'weight'; try weights"),
    ],
)
def test_central_shortest_path(g, options, error, message):
    with pytest.raises(error, match=message):
        kcsp.central_shortest_path(g, **options)


@pytest.mark.parametrize(
    ("g", "path", "options", "message"),
    [
        (G, [], {}, "path is empty"),
        (G, [0, 2], {}, "no edge leads from vertex 0 to vertex 2"),
        (G, [0, 0], {}, "no edge leads from vertex 0 to vertex 0"),
        (G, [0, 9], {}, "unknown vertex 9"),
        (ONE_WAY, [1, 0], {}, "no edge leads"),
        (G, [0, 1, 2], {"max_length": 1}, "has length 2"),
        (G, [0, 1], {"target": 2}, "from source to target"),
    ],
)
def test_evaluate_path(g, path, options, message):
    with pytest.raises(ValueError, match=message):
        kcsp.evaluate_path(g, path, **options)


def test_the_other_functions():
    with pytest.raises(ValueError, match="k must be"):
        kcsp.sweep_k(G, [1, -2])
    with pytest.raises(TypeError, match="ks must be"):
        kcsp.sweep_k(G, 3)
    with pytest.raises(ValueError, match="count must be at least 1"):
        kcsp.plan_lines(G, 0)
    with pytest.raises(TypeError, match="does not take the option demand"):
        kcsp.closeness_central_shortest_path(G, demand=G.new_vp("int"))
    with pytest.raises(ValueError, match="g is empty"):
        kcsp.graph_summary(Graph())
