"""Ruling out LANES nearby sources with one sweep of the graph.

Each lane holds a distance, and the outliers that any shortest path so far has come
near. If no end collects them all, then no one path does. Lengths are rounded, and
ways that may then be tied all count, which can only let more sources pass.
"""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import Adjacency, Array, aligned, arcs
from ..._core.jit import helper, kernel, signed
from ..._core.lanewise import (
    LANES,
    below,
    each,
    either,
    if_below,
    lesser,
    load,
    only,
    plus,
    store,
)
from ..screen.lanes import SCANNED, UNSEEN, WAITING, LaneSweep, fetch_ahead, new_sweep
from .cover import CoverTask

#: With lengths, a sweep may correct itself for long. It gives up after so many passes.
_MOST_PASSES = 32


class Sieve(NamedTuple):
    """One thread's arrays."""

    sweep: LaneSweep
    collected: Array  # int32 per vertex and lane: the outliers so far
    reached: Array  # int64 per vertex: a bit for each lane that has got there
    in_layer: Array  # the same for the latest layer, and in a second row for the next


def new_sieve(graph: Adjacency) -> Sieve:
    """Allocate the arrays for sifting on a graph."""
    size = len(graph.start) - 1
    lanes = np.empty(size, np.int64), np.empty((2, size), np.int64)
    return Sieve(new_sweep(graph), aligned(size, LANES, np.int32), *lanes)


@helper
def _longest(graph: Adjacency, task: CoverTask) -> int:
    """Return the whole length that no wanted path exceeds."""
    longest = task.lengths.longest
    return longest if graph.weighted else min(longest, task.max_hops)


@helper
def _collect_by_layers(
    graph: Adjacency, sources: Array, hops: int, sieve: Sieve
) -> None:
    """Advance all the lanes by one layer at a time, as a breadth-first search does."""
    sweep, collected, reached, in_layer = sieve
    layer, next_layer = sweep.fresh, sweep.again
    lanes, next_lanes, count = in_layer[0], in_layer[1], len(sources)
    for v in range(len(reached)):
        reached[v] = lanes[v] = next_lanes[v] = 0
    for lane, source in enumerate(sources):
        reached[source] = lanes[source] = 1 << lane
        layer[lane] = source
    while count and hops:
        end = 0
        for u in layer[:count]:
            here, bits = lanes[u], load(collected, u)
            lanes[u] = 0
            for arc in arcs(graph, u):
                v = graph.head[arc]
                new = here & ~reached[v]
                if new != 0:
                    store(collected, v, either(load(collected, v), only(new, bits)))
                    next_layer[np.uint64(end)] = v
                    end += next_lanes[v] == 0
                    next_lanes[v] |= new
        for v in next_layer[:end]:
            reached[v] |= next_lanes[v]
        layer, next_layer, lanes, next_lanes = next_layer, layer, next_lanes, lanes
        count, hops = end, hops - 1


@helper
def _collect_by_length(
    graph: Adjacency, task: CoverTask, near: Array, sources: Array, sieve: Sieve
) -> bool:
    """Relax arcs as the screen does, until no lane changes; or give up, with False."""
    (sweep, collected, reached, _), lengths = sieve, task.lengths
    too_long, seen = each(np.int32(1 + _longest(graph, task))), signed(len(sources))
    for v in range(len(near)):
        sweep.state[v] = UNSEEN
        store(sweep.keys, v, too_long)
    for lane, source in enumerate(sources):
        sweep.keys[source, lane], sweep.fresh[lane] = 0, source
        sweep.state[source] = WAITING
    ring, slack = len(sweep.again) - 1, each(np.int32(lengths.slack))
    next_fresh = next_again = end_again = 0
    while next_fresh < seen or next_again < end_again:
        if next_again > _MOST_PASSES * len(near):
            return False
        if next_again < end_again:
            u = sweep.again[next_again & ring]
            next_again += 1
        else:
            u = sweep.fresh[next_fresh]
            next_fresh += 1
            fetch_ahead(graph, sweep.keys, sweep.fresh, next_fresh, seen)
            fetch_ahead(graph, collected, sweep.fresh, next_fresh, seen)
        sweep.state[u] = SCANNED
        here, bits = load(sweep.keys, u), load(collected, u)
        for arc in arcs(graph, u):
            v, there = graph.head[arc], plus(here, each(lengths.arc[arc]))
            known, old = load(sweep.keys, v), load(collected, v)
            tied = if_below(plus(known, slack), there, old, either(old, bits))
            new = if_below(plus(there, slack), known, either(bits, each(near[v])), tied)
            store(sweep.keys, v, lesser(there, known))
            store(collected, v, new)
            changed = below(there, known) | below(old, new) != 0
            state = sweep.state[v]
            sweep.fresh[np.uint64(seen)] = sweep.again[end_again & ring] = v
            seen += changed & (state == UNSEEN)
            end_again += changed & (state == SCANNED)
            sweep.state[v] = WAITING if changed else state
    for v in range(len(near)):
        if task.ends.rank[v] >= 0:
            reached[v] = below(load(sweep.keys, v), too_long)
    return True


@kernel
def sift(
    graph: Adjacency,
    task: CoverTask,
    near: Array,
    wanted: int,
    sources: Array,
    sieve: Sieve,
) -> int:
    """Return a bit for each source from which some end collects the bits wanted.

    near has an int32 of outliers for each vertex, and leaves the sign bit unused.
    """
    for v in range(len(near)):
        store(sieve.collected, v, each(near[v]))
    if task.lengths.has_few_layers:
        _collect_by_layers(graph, sources, _longest(graph, task), sieve)
    elif not _collect_by_length(graph, task, near, sources, sieve):
        return -1

    passed, nearly = 0, each(np.int32(wanted - 1))
    for v in range(len(near)):
        if task.ends.rank[v] >= 0:
            passed |= below(nearly, load(sieve.collected, v)) & sieve.reached[v]
    return passed
