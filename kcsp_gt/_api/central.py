"""The k-step-central shortest path, for one k or several."""

from collections.abc import Iterable
from typing import Unpack

from .._engine.census import longest_paths
from .._graph_tool import Graph
from .._problem.options import Options
from .._result.central_path import CentralPath
from .._runtime.run import OutOfTime
from .call import Call, run_call


def central_shortest_path(
    g: Graph, k: float = 1, **options: Unpack[Options]
) -> CentralPath:
    r"""Find the shortest path with the most vertices within k steps.

    Parameters
    ----------
    g : graph_tool.Graph
        Any graph or view. If it is directed, the path and the reach both follow
        out-edges. It is never changed.
    k : int or float, default 1
        The reach: whole hops, or a radius in the units of `reach_weights`.
    source, target : vertex or iterable of vertices, optional
        Where the path may start and end. Either can be given alone.
    closed : bool, default False
        Count the path's own vertices too.
    weights : EdgePropertyMap or str, optional
        Non-negative lengths, which decide which paths are shortest. Like the
        other maps, it can be given by its name in the graph.
    demand : VertexPropertyMap or str, optional
        What covering each vertex is worth, instead of 1.
    reach_graph : graph_tool.Graph, optional
        Another view of the same vertices, along which reach is measured.
    reach_weights : EdgePropertyMap or str, optional
        Lengths for the reach, which is otherwise in hops even with `weights`.
    max_length : float, optional
        The longest path allowed, in the units of `weights`.
    pruning : {"dominance", "suffix", "none"}, default "dominance"
        All give the optimum. The others exist to repeat the paper's experiment.
    time_limit : float, optional
        Seconds after which to return the best path so far, with a proven bound.
    memory_limit : int, optional
        Bytes for the search's arrays. The default is half the machine's memory.
    threads : int, optional
        The default is one for each usable core.
    client : dask.distributed.Client, optional
        Spread the sources over this cluster.
    progress : bool, optional
        Show a bar. By default, long work does at a terminal or in a notebook.

    Returns
    -------
    CentralPath
        Of equally central paths, one with the fewest hops: the same one on every
        run, whatever the number of threads or workers.

    Raises
    ------
    TypeError, ValueError
        For bad input, or if no path meets `source`, `target` and `max_length`.
    MemoryError
        If the search would pass `memory_limit`.

    Notes
    -----
    Over all shortest paths :math:`P`, it maximises

    .. math:: C_k(P) = |\{u : d(P, u) \le k\} \setminus P|.

    For a fixed k this takes polynomial time on an undirected graph without weights
    [1]_, and on street networks about :math:`O(VE)`. With weights the problem is
    NP-hard, and the time is exponential in the worst case.

    References
    ----------
    .. [1] J. Phosavanh and D. Matsypura, "Designing Efficient and Reachable
       Routes: The k-Step-Central Shortest Path Problem".

    Examples
    --------
    >>> import kcsp_gt as kcsp
    >>> from graph_tool.collection import data
    >>> result = kcsp.central_shortest_path(data["dolphins"], k=1)
    >>> result.centrality, result.hops, result.optimal
    (36, 6, True)
    """
    return sweep_k(g, [k], **options)[0]


def sweep_k(
    g: Graph, ks: Iterable[float], **options: Unpack[Options]
) -> list[CentralPath]:
    """Find the central shortest path for each of several k.

    The graph is checked, renumbered and sent to any cluster only once.

    Parameters
    ----------
    g : graph_tool.Graph
    ks : iterable of int or float
    **options
        As for `central_shortest_path`. `time_limit` is for the whole sweep.

    Returns
    -------
    list of CentralPath
        One for each k, in order, and the same as separate calls would give.

    Examples
    --------
    >>> import kcsp_gt as kcsp
    >>> from graph_tool.collection import data
    >>> [result.centrality for result in kcsp.sweep_k(data["dolphins"], range(3))]
    [0, 36, 55]
    """
    if not isinstance(ks, Iterable):
        raise TypeError(f"ks must be several values of k, as in [1, 2], not {ks!r}")

    def work(call: Call) -> list[CentralPath]:
        checked = [call.problem.checked_k(k) for k in ks]
        return [call.best_path(k, call.problem.demand) for k in checked]

    return run_call(g, options, work)


def central_diametral_path(
    g: Graph, k: float = 1, **options: Unpack[Options]
) -> CentralPath:
    """Find the most central of the longest shortest paths.

    Parameters
    ----------
    g : graph_tool.Graph
    k : int or float, default 1
    **options
        As for `central_shortest_path`. The longest is meant by `weights`, among
        the paths that `source`, `target` and `max_length` allow.

    Returns
    -------
    CentralPath
        If `time_limit` cuts the search short, its path may not be a longest one.

    Examples
    --------
    >>> import kcsp_gt as kcsp
    >>> from graph_tool.collection import data
    >>> kcsp.central_diametral_path(data["dolphins"], k=1).hops
    8
    """

    def work(call: Call) -> CentralPath:
        reach, demand = call.problem.checked_k(k), call.problem.demand
        try:
            sources, length = longest_paths(call.engine)
        except OutOfTime:
            return call.report(call.some_path, reach, demand, demand.sum())
        return call.best_path(reach, demand, sources=sources, min_length=length)

    return run_call(g, options, work)
