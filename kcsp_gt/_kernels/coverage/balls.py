"""Balls, what they are worth, and the gains along arcs."""

import numpy as np

from ..arrays import Adjacency, Array, Balls, Gains, Objective, arcs, entries
from ..graph.traversal import Traversal, traverse
from ..intrinsics import count_bits, is_raised, lowest_bit
from ..jit import helper, kernel, signed

ONE = np.uint64(1)


def demand_of(objective: Objective, bitset: Array) -> int:
    """Add up the demand in a little-endian bitset. This one is for Python."""
    items = np.flatnonzero(np.unpackbits(bitset.view(np.uint8), bitorder="little"))
    return int(objective.demand[items].sum()) if len(objective.demand) else len(items)


@helper
def worth(objective: Objective, word: int, bits: np.uint64) -> int:
    """Return the score of covering the items in one word of a bitset."""
    if len(objective.demand) == 0:
        return objective.unit * count_bits(bits)
    demand = 0
    while bits:
        demand += objective.demand[64 * word + lowest_bit(bits)]
        bits &= bits - ONE
    return objective.unit * demand


@helper
def worth_beyond(objective: Objective, v: int, covered: Array) -> int:
    """Return the score of what the ball of v adds to a dense bitset."""
    balls = objective.balls
    total = 0
    for i in entries(balls, v):
        word = balls.word[i]
        total += worth(objective, word, balls.bits[i] & ~covered[word])
    return total


@helper
def worth_within(objective: Objective, balls: Balls, v: int, covered: Array) -> int:
    """Return the score of what one of some balls shares with a dense bitset."""
    total = 0
    for i in entries(balls, v):
        word = balls.word[i]
        total += worth(objective, word, balls.bits[i] & covered[word])
    return total


@helper
def add_ball(balls: Balls, v: int, covered: Array) -> None:
    """Add the ball of v to a dense bitset."""
    for i in entries(balls, v):
        covered[balls.word[i]] |= balls.bits[i]


@helper
def remove_ball(balls: Balls, v: int, covered: Array) -> None:
    """Take the ball of v out of a dense bitset."""
    for i in entries(balls, v):
        covered[balls.word[i]] &= ~balls.bits[i]


@kernel
def fill_balls(
    graph: Adjacency,
    radius: float,
    centres: Array,
    out: Balls,
    traversal: Traversal,
    stop: Array,
) -> int:
    """Write the balls of some vertices while out has room; count them.

    A centre of -1 gets an empty ball. The tail of out.bits comes in as zeros and
    serves as a dense bitset.
    """
    words = (len(traversal.order) + 63) // 64
    room = len(out.bits) - words
    dense = out.bits[room:]
    done = end = 0
    while done + 1 < len(out.start) and end + words <= room and not is_raised(stop):
        traversal.order[0] = max(centres[done], 0)
        for i in range(traverse(graph, traversal, signed(centres[done] >= 0), radius)):
            item = traversal.order[i]
            traversal.distance[item] = np.inf
            out.word[end] = item >> 6
            end += dense[item >> 6] == 0
            dense[item >> 6] |= ONE << np.uint64(item & 63)
        for i in range(out.start[done], end):
            out.bits[i] = dense[out.word[i]]
            dense[out.word[i]] = 0
        done += 1
        out.start[done] = end
    return done


@kernel
def fill_gains(
    graph: Adjacency,
    objective: Objective,
    vertices: Array,
    gains: Gains,
    covered: Array,
    stop: Array,
) -> None:
    """Work out the gains of some vertices and their arcs. covered is all zeros."""
    for u in vertices:
        if is_raised(stop):
            return
        gains.first[u] = worth_beyond(objective, u, covered) - objective.toll[u]
        add_ball(objective.balls, u, covered)
        for arc in arcs(graph, u):
            v = graph.head[arc]
            gains.arc[arc] = worth_beyond(objective, v, covered) - objective.toll[v]
        remove_ball(objective.balls, u, covered)
