"""The search for cliffs: every function, by every family of graph, by every option."""

import time
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial, wraps
from inspect import signature
from types import SimpleNamespace
from typing import Any

import numpy as np
from graph_tool import Graph, GraphView
from graph_tool.generation import geometric_graph, lattice

import kcsp_gt as kcsp
from kcsp_gt import generators
from kcsp_gt._core.graph_tool import build_graph, edge_table, new_map, shortest_distance

from .graphs import largest_part
from .measure import print_header, print_row

SIZE, TIME_LIMIT = 20_000, 5
#: These take O(VE) time whatever the limit, or by nature, so they get smaller graphs.
SMALL_SIZE, QUADRATIC = 1500, ("betweenness",)
#: A cell is a cliff if it takes so many times as long as the plain one.
CLIFF = 20
#: A plain time counts as at least this, since less is mostly the cost of any call.
_LEAST_SECONDS = 0.05


def _tree(size: int) -> Graph:
    children = np.arange(1, size)
    parents = np.random.default_rng(0).integers(children)
    return build_graph(size, parents, children, directed=False)


def _geometric(size: int) -> Graph:
    points = np.random.default_rng(0).random((size, 2))
    return largest_part(geometric_graph(points, (8 / np.pi / size) ** 0.5)[0])


def _dag(size: int) -> Graph:
    """Make a citation network, in which each vertex cites three earlier ones."""
    ends = np.sort(edge_table(generators.barabasi_albert(size, 3))[:, :2])
    return build_graph(size, ends[:, 1], ends[:, 0], directed=True)


@wraps(kcsp.through_centrality)
def _near_the_best(g: Graph, **options: Any) -> Any:
    """Map the vertices within 2% of the best, and sum that up as a result would."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        through = kcsp.through_centrality(g, within=0.02, **options)
    is_whole = not any("time ran out" in str(warning.message) for warning in caught)
    most = np.nan_to_num(through.a).max()
    return SimpleNamespace(optimal=is_whole, centrality=most, bound="")


FAMILIES: dict[str, Callable[[int], Graph]] = {
    "streets": generators.town,
    "lattice": lambda size: lattice([int(size**0.5)] * 2),
    "hubs": partial(generators.barabasi_albert, m=3),
    "tree": _tree,
    "small world": generators.watts_strogatz,
    "geometric": _geometric,
    "DAG": _dag,
}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "central": kcsp.central_shortest_path,
    "sweep_k": partial(kcsp.sweep_k, ks=[1, 2]),
    "plan_lines": partial(kcsp.plan_lines, count=2),
    "top": kcsp.top_central_paths,
    "through": _near_the_best,
    "diametral": kcsp.central_diametral_path,
    "closeness": kcsp.closeness_central_shortest_path,
    "betweenness": kcsp.betweenness_central_shortest_path,
}


def _options(g: Graph) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield each option alone, the plain call first."""
    rng, size, edges = np.random.default_rng(1), g.num_vertices(), edge_table(g)
    lengths = partial(new_map, g, "e", "double")
    real = lengths(rng.uniform(1, 10, len(edges)))
    hops = shortest_distance(g, size - 1).a
    far = int(np.where(hops < size, hops, 0).argmax())
    yield "plain", {}
    yield "k=3", {"k": 3}
    yield "closed", {"closed": True}
    yield "whole lengths", {"weights": lengths(rng.integers(1, 6, len(edges)))}
    yield "real lengths", {"weights": real}
    yield "zero lengths", {"weights": lengths(rng.integers(0, 20, len(edges)))}
    yield "demand", {"demand": new_map(g, "v", "double", rng.pareto(2, size))}
    yield "radius", {"k": 8, "reach_weights": real}
    fewer = GraphView(g, efilt=rng.random(len(edges)) < 0.9)
    yield "reach_graph", {"reach_graph": fewer}
    yield "view", {"g": fewer}
    if not g.is_directed():  # a tenth of the arcs go missing
        arcs = np.r_[edges[:, :2], edges[:, 1::-1]][rng.random(2 * len(edges)) < 0.9]
        yield "directed", {"g": largest_part(build_graph(size, *arcs.T, directed=True))}
    yield "source", {"source": size - 1}
    yield "termini", {"source": range(0, size, 7), "target": range(3, size, 11)}
    yield "via", {"via": size // 2}
    yield "avoid", {"avoid": range(0, size, 50)}
    yield "stations", {"k": 2, "stations": range(0, size, 5)}
    yield "decay", {"k": 3, "decay": [3, 2, 1]}
    yield "max_length", {"max_length": hops[far] // 2}
    yield "detour", {"source": size - 1, "target": far, "detour": 0.1}
    yield "one thread", {"threads": 1}


def _time(
    solve: Callable[..., Any], limit: float = TIME_LIMIT, **options: Any
) -> tuple[float, Any]:
    """Return the seconds that a call takes, and its last result."""
    start = time.perf_counter()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "time ran out")
        found = solve(time_limit=limit, **options)
    return time.perf_counter() - start, found[-1] if isinstance(found, list) else found


def _if_faster(
    solve: Callable[..., Any], seconds: float, **options: Any
) -> float | None:
    """Return the time of the paper's rule, if that is allowed and beats the default."""
    if "pruning" not in signature(solve).parameters:
        return None
    with suppress(ValueError, MemoryError):  # the rule does not hold for these options
        taken, result = _time(solve, pruning="suffix", limit=seconds, **options)
        if result.optimal and taken < seconds:
            return taken
    return None


def _cells(function: str, g: Graph) -> Iterator[tuple[str, float, Any, float | None]]:
    """Yield each call's option, seconds and result, and the paper's time if less."""
    solve = FUNCTIONS[function]
    for name, options in _options(g):
        if name == "radius" and "k" not in signature(solve).parameters:
            del options["k"]
        if options.keys() <= signature(solve).parameters.keys():
            try:
                options = {"g": g} | options
                seconds, result = _time(solve, **options)
                yield name, seconds, result, _if_faster(solve, seconds, **options)
            except ValueError as error:  # such as closeness, on a graph in pieces
                if not any(x in str(error) for x in ("every vertex", "length zero")):
                    raise


def report(flags: Namespace) -> None:
    """Print the cells that are unproven, or slower than the paper or the plain call."""
    print_header("function", "family", "option", "seconds", "plain", "found", "bound")
    cells = 0
    for function in FUNCTIONS:
        size = SMALL_SIZE if function in QUADRATIC else SIZE
        for family, make in FAMILIES.items():
            if flags.only.lower() not in f"{function} {family}".lower():
                continue
            g, plain = make(size), None
            for option, seconds, result, paper in _cells(function, g):
                plain, cells = plain or seconds, cells + 1
                if not result.optimal or seconds > CLIFF * max(plain, _LEAST_SECONDS):
                    found = result.k if function == "closeness" else result.centrality
                    bound = "proven" if result.optimal else result.bound
                    print_row(function, family, option, seconds, plain, found, bound)
                if paper is not None:
                    print_row(
                        function, family, option, seconds, plain, "suffix takes", paper
                    )
    print(f"\n{cells} cells were tried, for {TIME_LIMIT} s at most.")
