"""Putting a task in the two-sided form, with a second column of gains if it helps."""

import numpy as np

from .._bounds.gains import build_gains
from .._kernels.arrays import NO_SCORE, Adjacency, Array, Gains, Objective, tails_of
from .._kernels.coverage.balls import demand_of
from .._kernels.graph.adjacency import new_adjacency
from .._kernels.hubs.sides import Side, TwoSidedTask
from .._search.search import Search
from .choice import heaviest_share

#: A core pays only where balls overlap much: where one has this share of all demand.
_LARGE_BALL = 0.1
#: The core is the items that lie in this share of the heaviest balls, or more.
_CORE_SHARE = 0.15
#: So many balls count as the heaviest, and every so many of them is sampled.
_HEAVY_BALLS, _SAMPLE_STEP = 2000, 10


def two_sided(search: Search, *, directed: bool) -> TwoSidedTask:
    """Return the search's task as it looks from a vertex along a path."""
    route, (objective, gains, ends) = search.route, search.task
    granted, columns = [np.zeros(objective.words, np.uint64)], [gains]
    if heaviest_share(search.task) > _LARGE_BALL:
        core = find_core(objective, gains)
        first, arc = build_gains(route, objective, search.pool, search.run, core)
        granted.append(core)
        columns.append(Gains(first + objective.unit * demand_of(objective, core), arc))
    first, gain = (np.stack(arrays) for arrays in zip(*columns, strict=True))

    may_start = search.state.bounds > NO_SCORE
    on = Side(route, gain, may_start if search.symmetric else ends.rank >= 0)
    back = (
        Side(*_turn_round(route, first, gain), may_start)
        if directed
        else on._replace(may_stop=may_start)
    )
    max_hops = int(min(ends.max_length, len(may_start)))
    task = TwoSidedTask(
        objective,
        (back, on),
        np.stack(granted),
        first,
        max_hops,
        directed,
        search.symmetric,
    )
    search.run.budget.hold(
        (first, gain, back if directed else ()), "the gains", "use a smaller graph"
    )
    return task


def find_core(objective: Objective, gains: Gains) -> Array:
    """Return a bitset of the items that many heavy balls share.

    A column that grants them to every path cannot count them over and over.
    """
    balls, counts = objective.balls, np.zeros((objective.words, 64), int)
    sample = np.argsort(-gains.first, kind="stable")[:_HEAVY_BALLS:_SAMPLE_STEP]
    for v in sample:
        ball = slice(balls.start[v], balls.start[v + 1])
        as_bytes = balls.bits[ball].astype("<u8").view(np.uint8)
        counts[balls.word[ball]] += np.unpackbits(as_bytes, bitorder="little").reshape(
            -1, 64
        )
    shared = counts >= _CORE_SHARE * len(sample)
    return np.packbits(shared, bitorder="little").view("<u8").astype(np.uint64)


def _turn_round(route: Adjacency, first: Array, gain: Array) -> tuple[Adjacency, Array]:
    """Reverse the arcs. An arc's two ends score the same, whichever comes first."""
    tails, heads = tails_of(route), route.head.astype(int)
    # Each arc's number rides along as its length, to be read back once they are sorted.
    reverse = new_adjacency(
        first.shape[1], heads, tails, np.arange(len(heads), dtype=float)
    )
    arc = reverse.length.astype(int)
    backwards = gain[:, arc] + first[:, tails[arc]] - first[:, heads[arc]]
    return route._replace(start=reverse.start, head=reverse.head), np.ascontiguousarray(
        backwards
    )
