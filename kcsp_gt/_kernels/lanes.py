"""The screen: bounds for LANES nearby sources from one sweep of the graph.

Give each arc the cost ``hop - gain``, where one hop outweighs any sum of gains.
The cheapest way to a vertex is then the heaviest of the shortest paths to it, and
its cost, the key, holds both the hop count and the bound. Nearby sources travel
the graph in nearly the same order, so their keys share vector registers.
"""

from typing import NamedTuple

import numpy as np

from .arrays import Adjacency, Array, Ends, arcs
from .intrinsics import LANES, relax_lanes
from .jit import helper, kernel

#: The best of a lane that reached no end, and of one that went past the horizon.
NO_END, TOO_FAR = -(2**31), 2**31 - 1

_UNSEEN, _WAITING, _SCANNED = 0, 1, 2


class Costs(NamedTuple):
    """Arc costs that keep keys within 32 bits, on paths up to the horizon."""

    arc: Array  # int32: 2**hop_bits - (the gain, in coarse units, rounded up)
    hop_bits: int
    horizon: int  # below 2**(31 - hop_bits) - 2


class Sweep(NamedTuple):
    """The state of one sweep."""

    keys: Array  # int32 per vertex and lane
    state: Array  # uint8 per vertex
    fresh: Array  # uint32: a queue of the vertices seen for the first time
    again: Array  # uint32: a ring of scanned vertices whose keys have since fallen


class Batch(NamedTuple):
    """The sources of one sweep, and what it finds. All int32, one per lane."""

    source: Array
    min_rank: Array
    cap: Array  # the most that a path can gain
    best: Array  # the greatest gain * (horizon + 1) - hops of any end


def new_sweep(size: int) -> Sweep:
    """Allocate the arrays for sweeping a graph of this many vertices."""
    room = np.empty((size + 1) * LANES, np.int32)
    skip = -room.ctypes.data % 64 // 4  # so that rows start on cache lines
    return Sweep(
        keys=room[skip : skip + size * LANES].reshape(size, LANES),
        state=np.empty(size, np.uint8),
        fresh=np.empty(size + 1, np.uint32),
        again=np.empty(1 << size.bit_length(), np.uint32),
    )


@helper
def _settle_keys(graph: Adjacency, costs: Costs, sweep: Sweep, seen: int) -> int:
    """Relax arcs until no key falls; return the number of vertices seen.

    Corrections go first (Pallottino's two queues), so they catch up with the front
    instead of trailing it as a second wave. Queue writes are unconditional, and
    only their ends move, because these branches cannot be predicted.
    """
    ring = len(sweep.again) - 1
    next_fresh = next_again = end_again = 0
    while next_fresh < seen or next_again < end_again:
        if next_again < end_again:
            u = sweep.again[next_again & ring]
            next_again += 1
        else:
            u = sweep.fresh[next_fresh]
            next_fresh += 1
        sweep.state[u] = _SCANNED
        for arc in arcs(graph, u):
            v = graph.head[arc]
            fell, state = relax_lanes(sweep.keys, u, v, costs.arc[arc]), sweep.state[v]
            sweep.fresh[np.uint64(seen)] = sweep.again[end_again & ring] = v
            seen += fell & (state == _UNSEEN)
            end_again += fell & (state == _SCANNED)
            sweep.state[v] = _WAITING if fell else state
    return seen


@kernel
def sweep_lanes(
    graph: Adjacency, costs: Costs, ends: Ends, sweep: Sweep, batch: Batch
) -> None:
    """Fill batch.best."""
    i32 = np.int32  # numba widens all arithmetic; narrowing it again lets it vectorise
    bits, half = costs.hop_bits & 31, 1 << (costs.hop_bits - 1)
    fewest = i32(min(ends.min_length, costs.horizon + 1))
    most = i32(min(ends.max_length, costs.horizon))
    # Keys start just past the longest path allowed, so no sweep goes any farther.
    beyond = ((most + 1) << bits) - half
    for v in range(len(sweep.state)):
        sweep.state[v] = _UNSEEN
        for lane in range(LANES):
            sweep.keys[v, lane] = beyond
    seen = 0
    for lane, source in enumerate(batch.source):
        sweep.keys[source, lane] = 0
        sweep.fresh[seen] = source
        seen += sweep.state[source] == _UNSEEN
        sweep.state[source] = _WAITING
        batch.best[lane] = NO_END

    _settle_keys(graph, costs, sweep, seen)

    horizon = i32(costs.horizon)
    for v in range(len(sweep.state)):
        if sweep.state[v] == _UNSEEN:
            continue
        rank, keys = ends.rank[v], sweep.keys[v]
        for lane in range(len(keys)):
            hops = i32(i32(keys[lane] + half) >> bits)
            gain = min(i32((hops << bits) - keys[lane]), batch.cap[lane])
            is_end = (fewest <= hops) & (hops <= most) & (rank >= batch.min_rank[lane])
            found = i32(gain * (horizon + 1) - hops) if is_end else i32(NO_END)
            found = i32(TOO_FAR) if (hops == horizon) & (hops <= most) else found
            batch.best[lane] = max(batch.best[lane], found)
