"""Several lines that share the work of covering a graph."""

from collections.abc import Iterable
from typing import Any

from .._core.checks import check_count
from .._core.errors import warn
from .._core.graph_tool import Graph
from .._problem.options import Map, Options, Pruning, Vertices, suggests_options
from .._result.central_path import CentralPath
from .call import Call, run_call


@suggests_options
def plan_lines(
    g: Graph,
    count: int,
    k: float = 1,
    *,
    source: Vertices | None = None,
    target: Vertices | None = None,
    via: Vertices | None = None,
    avoid: Vertices | None = None,
    decay: Iterable[float] | None = None,
    closed: bool = Options.closed,
    weights: Map | None = None,
    demand: Map | None = None,
    reach_graph: Graph | None = None,
    reach_weights: Map | None = None,
    max_length: float | None = None,
    detour: float | None = Options.detour,
    legs: int | None = Options.legs,
    pruning: Pruning = Options.pruning,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int | None = None,
    client: Any = None,
    progress: bool | None = None,
) -> list[CentralPath]:
    """Choose lines one by one, each the best for what is still uncovered.

    Parameters
    ----------
    g : graph_tool.Graph
    count : int
        The most lines to plan. It stops early when no line would add anything.
    k : int or float, default 1
    source, target, ..., progress
        As for `central_shortest_path`. `time_limit` is for the whole plan.

    Returns
    -------
    list of CentralPath
        Each one's `centrality`, `optimal` and `bound` concern the demand that it
        adds to the lines before it. Its other fields describe it on its own.
        If time runs out, the last one has `optimal` False and may add nothing, and a
        warning says how many lines are missing.

    Notes
    -----
    Each line is exact, but the set is greedy. With ``closed=True`` it covers at
    least 1 - 1/e (63%) of what the best `count` lines would, because coverage is
    monotone and submodular. The open objective has no such guarantee.

    Examples
    --------
    >>> import kcsp_gt as kcsp
    >>> from graph_tool.collection import data
    >>> lines = kcsp.plan_lines(data["dolphins"], 9, k=1, closed=True)
    >>> len(lines), sum(line.centrality for line in lines)
    (5, 62)
    """
    options = Options(
        source=source, target=target, via=via, avoid=avoid, decay=decay, closed=closed,
        weights=weights, demand=demand, reach_graph=reach_graph,
        reach_weights=reach_weights, max_length=max_length, detour=detour, legs=legs,
        pruning=pruning, time_limit=time_limit, memory_limit=memory_limit,
        threads=threads, client=client, progress=progress,
    )  # fmt: skip
    check_count(count, "count")

    def work(call: Call) -> list[CentralPath]:
        reach, left = call.problem.checked_k(k), call.problem.demand
        lines: list[CentralPath] = []
        while len(lines) < count and left.sum() > 0:
            line = call.best_path(reach, left, call.problem.detour)
            if line.centrality > 0 or not line.optimal:
                lines.append(line)
            if line.centrality == 0 or not line.optimal:
                break
            left = left.without(
                call.scorer.covered(line.path, reach), call.problem.waypoints
            )
        if lines and not lines[-1].optimal and len(lines) < count:
            warn(
                f"time ran out at line {len(lines)} of {count}, so the plan is cut "
                "short; raise time_limit"
            )
        return lines

    return run_call(g, options, work, has_many=True)
