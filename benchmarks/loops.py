"""What each call costs in a loop, as for a null model of thousands of graphs."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

from graph_tool.generation import lattice

import kcsp_gt as kcsp
from kcsp_gt._core.graph_tool import build_graph, shortest_distance

from .measure import medians, print_header, print_row, seconds, verdict


def _in_a_loop(work: Callable[[], Any]) -> float:
    return seconds(lambda: [work() for _ in range(20)]) / 20


def report(flags: Namespace) -> None:
    """Print each call's time over one BFS, or over the plain solve."""
    enron, karate = (
        kcsp.load_network(f"collection:{x}") for x in ("email-Enron", "karate")
    )
    solve, path = kcsp.central_shortest_path, kcsp.central_shortest_path(enron).path
    search = partial(shortest_distance, enron, int(path[0]))
    rows = {
        "`group_centrality` on Enron": (
            partial(kcsp.group_centrality, enron, path),
            search,
            4,
        ),
        "`evaluate_path` on Enron": (
            partial(kcsp.evaluate_path, enron, path),
            search,
            4,
        ),
        "a solve on karate": (
            partial(solve, karate),
            partial(shortest_distance, karate, 0),
            30,
        ),
    }
    isolated = build_graph(20_000, [], [], directed=False)
    for name, g in (("a path", lattice([20_000])), ("isolated vertices", isolated)):
        best = partial(kcsp.top_central_paths, g, 1, 3)
        rows[f"the best 3 on {name}, over a solve"] = best, partial(solve, g), 10
    print_header("call", "seconds", "over one BFS", "goal")
    for name, (work, base, goal) in rows.items():
        work()
        ours, theirs = medians(
            [partial(_in_a_loop, x) for x in (work, base)], flags.repeats
        )
        print_row(name, ours, ours / theirs, verdict(goal, ours <= goal * theirs))
