"""Building adjacency arrays, and numbering vertices so that neighbours sit close."""

import numpy as np

from .arrays import Adjacency, Array, arc_length, arcs, tails_of
from .intrinsics import prefetch
from .jit import kernel, signed
from .lanewise import LANES


def new_adjacency(
    size: int, tails: Array, heads: Array, lengths: Array | None, two_way: bool = False
) -> Adjacency:
    """Build a graph from its arcs, in any order. With two_way, each is an edge."""
    graph = new_multigraph(size, tails, heads, lengths, two_way)
    kept = _simplify(graph, np.zeros(size, np.uint32))
    return graph._replace(head=graph.head[:kept], length=graph.length[:kept])


def new_multigraph(
    size: int, tails: Array, heads: Array, lengths: Array | None, two_way: bool
) -> Adjacency:
    """Do the same but keep loops and parallel arcs, which distances do not mind."""
    count, weighted = len(tails) * (1 + two_way), lengths is not None
    start, head = np.zeros(size + 1, np.uint32), np.empty(count, np.uint32)
    graph = Adjacency(start, head, np.empty(count * weighted), weighted, 0.0)
    tails, heads = (np.ascontiguousarray(ends, np.int32) for ends in (tails, heads))
    lengths = np.ascontiguousarray([] if lengths is None else lengths, np.float64)
    _sort_by_tail(tails, heads, lengths, two_way, graph)
    return graph


def file_arcs(size: int, tails: Array, heads: Array) -> tuple[Adjacency, Array]:
    """Sort distinct arcs by tail; return them, and the place that each came from."""
    # Each arc's place rides along as its length, to be read back once they are sorted.
    filed = new_adjacency(size, tails, heads, np.arange(len(tails), dtype=float))
    return filed, filed.length.astype(np.int64)


def reverse(graph: Adjacency) -> tuple[Adjacency, Array]:
    """Turn every arc round; return that graph, and the original of each of its arcs."""
    filed, arc = file_arcs(len(graph.start) - 1, graph.head, tails_of(graph))
    length = graph.length[arc] if len(graph.length) else graph.length
    return graph._replace(start=filed.start, head=filed.head, length=length), arc


def renumbered(graph: Adjacency, number: Array) -> Adjacency:
    """Return the same graph with a new number for each vertex."""
    start = np.zeros_like(graph.start)
    start[number + 1] = np.diff(graph.start)
    head, length = np.empty_like(graph.head), np.empty_like(graph.length)
    new = graph._replace(start=start.cumsum(dtype=np.uint32), head=head, length=length)
    _copy_rows(graph, number.astype(np.uint32), new)
    return new


@kernel
def _copy_rows(graph: Adjacency, number: Array, new: Adjacency) -> None:
    for u in range(len(number)):
        if u + 16 < len(number):  # the new rows lie all over the memory
            prefetch(new.start, number[u + 16])
            prefetch(new.head, new.start[number[u + 8]])
        to = signed(new.start[number[u]])
        for arc in arcs(graph, u):
            new.head[to] = number[graph.head[arc]]
            if graph.weighted:
                new.length[to] = graph.length[arc]
            to += 1


@kernel
def _sort_by_tail(
    tails: Array, heads: Array, lengths: Array, two_way: bool, graph: Adjacency
) -> None:
    """File the arcs, and keep their order within a row. graph.start must be zeros."""
    for i in range(len(tails)):
        graph.start[np.uint32(tails[i])] += 1
        graph.start[np.uint32(heads[i])] += two_way
    for u in range(len(graph.start) - 1):
        graph.start[u + 1] += graph.start[u]
    for turned in range(signed(two_way), -1, -1):
        froms, tos = (heads, tails) if turned else (tails, heads)
        for i in range(len(tails) - 1, -1, -1):
            tail = np.uint32(froms[i])
            graph.start[tail] -= 1
            graph.head[graph.start[tail]] = tos[i]
            if graph.weighted:
                graph.length[graph.start[tail]] = lengths[i]


@kernel
def _simplify(graph: Adjacency, latest: Array) -> int:
    """Drop loops, and all but the lightest of parallel arcs; count the arcs kept.

    latest must start as zeros. It gets one more than the last arc kept to each vertex.
    """
    kept = 0
    for u in range(len(latest)):
        row = arcs(graph, u)
        graph.start[u] = kept
        for arc in row:
            v, length = graph.head[arc], arc_length(graph, arc)
            if v == u:
                continue
            is_new = latest[v] <= graph.start[u]
            if is_new:
                graph.head[kept] = v
                kept += 1
                latest[v] = kept
            if graph.weighted and (is_new or length < graph.length[latest[v] - 1]):
                graph.length[latest[v] - 1] = length
    graph.start[-1] = kept
    return kept


@kernel
def breadth_first_forest(graph: Adjacency, order: Array, depth: Array) -> None:
    """List the vertices, one breadth-first tree at a time. depth must start as -1."""
    at = end = 0
    for seed in range(len(order)):
        if depth[seed] < 0:
            depth[seed], order[end] = 0, seed
            end += 1
        while at < end:
            u = order[at]
            at += 1
            if at + 16 < end:  # a large graph's queue leads all over the memory
                prefetch(graph.start, order[at + 16])
                prefetch(graph.head, graph.start[order[at + 8]])
            for arc in arcs(graph, u):
                v = graph.head[arc]
                if depth[v] < 0:
                    depth[v], order[end] = depth[u] + 1, v
                    end += 1


@kernel
def number_in_clusters(
    graph: Adjacency, seeds: Array, number: Array, seen: Array, queue: Array
) -> None:
    """Put the vertices in compact clusters of LANES, grown from seeds in turn.

    A cluster is one batch of sources for the screen, and half a word of a ball.
    It looks no further than the queue has room. number and seen must start as -1.
    """
    numbered = 0
    for seed in seeds:
        if number[seed] >= 0:
            continue
        seen[seed], queue[0] = seed, seed
        at, end = 0, 1
        while at < end:
            u = queue[at]
            at += 1
            if number[u] < 0:
                number[u] = numbered
                numbered += 1
                if numbered % LANES == 0:
                    break
            for arc in arcs(graph, u):
                v = graph.head[arc]
                if end == len(queue):
                    break
                if seen[v] != seed:
                    seen[v], queue[end] = seed, v
                    end += 1
