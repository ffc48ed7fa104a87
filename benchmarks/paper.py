"""The paper's Algorithm 1 in plain Python, run for every pair, beside ours."""

from argparse import Namespace
from itertools import combinations_with_replacement

from graph_tool import Graph

import kcsp_gt as kcsp

from .measure import medians, print_header, print_row, seconds


def _hops_from(neighbours: list[set[int]], source: int) -> dict[int, int]:
    hops, queue = {source: 0}, [source]
    for u in queue:
        for v in neighbours[u] - hops.keys():
            hops[v] = hops[u] + 1
            queue.append(v)
    return hops


def algorithm_1(g: Graph, k: int) -> int:
    """Return the optimal centrality of a connected, undirected graph."""
    neighbours = [set(g.get_out_neighbors(v).tolist()) for v in g.vertices()]
    d = [_hops_from(neighbours, v) for v in range(len(neighbours))]
    balls = [{v for v, hops in row.items() if hops <= k} for row in d]
    best = 0
    for s, t in combinations_with_replacement(range(len(d)), 2):
        paths = [((s,), balls[s])]
        for step in range(1, d[s][t] + 1):
            layer = {q for q in d[s] if d[s][q] == step and d[t][q] == d[s][t] - step}
            longer = [
                ((*path, q), covered | balls[q])
                for path, covered in paths
                for q in neighbours[path[-1]] & layer
            ]
            longer.sort(key=lambda entry: len(entry[1]))  # so the best per suffix stays
            paths = list({entry[0][-2 * k :]: entry for entry in longer}.values())
        best = max(best, *(len(covered) - len(path) for path, covered in paths))
    return best


def report(flags: Namespace) -> None:
    """Print both times, having checked that both give the same optimum."""
    g = kcsp.generators.town(200)
    print_header(
        "town of 200", "centrality", "Algorithm 1, seconds", "kcsp_gt, seconds", "ratio"
    )
    for k in (1, 3):
        centrality = kcsp.central_shortest_path(g, k).centrality
        if algorithm_1(g, k) != centrality:
            raise AssertionError("the two optima differ")
        timers = [
            lambda solve=solve, k=k: seconds(lambda: solve(g, k))
            for solve in (algorithm_1, kcsp.central_shortest_path)
        ]
        slow, fast = medians(timers, flags.repeats)
        print_row(f"k={k}", centrality, slow, fast, f"{slow / fast:,.0f}")
