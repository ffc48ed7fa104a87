"""Scoring a path that the user brings."""

from collections.abc import Iterable
from typing import SupportsInt, Unpack

import numpy as np

from .._graph_tool import Graph
from .._kernels.arrays import Array
from .._problem.checks import check_k, check_vertices
from .._problem.options import Options
from .._problem.problem import Problem
from .._result.central_path import CentralPath
from .call import Call, run_call


def evaluate_path(
    g: Graph, path: Iterable[SupportsInt], k: float = 1, **options: Unpack[Options]
) -> CentralPath:
    """Score any path, shortest or not, so as to compare it with the optimum.

    Parameters
    ----------
    g : graph_tool.Graph
    path : iterable of vertices
        Distinct vertices, each joined to the next by an edge.
    k : int or float, default 1
    **options
        As for `central_shortest_path`. The path must meet any `source`, `target`
        and `max_length`.

    Returns
    -------
    CentralPath
        Nothing is searched, so `optimal` is False and `bound` is all the demand.

    Examples
    --------
    >>> import kcsp_gt as kcsp
    >>> from graph_tool.collection import data
    >>> kcsp.evaluate_path(data["karate"], [0, 1, 2], k=1).centrality
    19
    """

    def work(call: Call) -> CentralPath:
        problem = call.problem
        reach = check_k(k, metric=problem.metric)
        vertices = check_vertices(path, "path", problem.on_route)
        _check_allowed(problem, vertices)
        return call.report(vertices, reach, problem.demand, problem.demand.sum())

    return run_call(g, options, work)


def _check_allowed(problem: Problem, path: Array) -> None:
    vertices, visits = np.unique(path, return_counts=True)
    if visits.max() > 1:
        raise ValueError(
            f"path is not a path: it visits vertex {vertices[visits.argmax()]} more "
            "than once; list each vertex once"
        )
    length = problem.route.lengths[
        problem.route.along(path, len(problem.on_route))
    ].sum()
    if length > problem.max_length:
        raise ValueError(
            f"path has length {length:g}; raise max_length, or leave it out"
        )
    if path[0] not in problem.sources or path[-1] not in problem.targets:
        raise ValueError(
            "path does not run from source to target; leave those options out"
        )
