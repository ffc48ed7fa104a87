"""The landmark bound, which holds for all the paths among some candidates at once.

Let a(v) and b(v) be the hops from v to a landmark and back. If v comes i hops before w
on a shortest path, then i <= a(v) + b(w). So its vertices can be given consecutive
*offsets* x with -a(v) <= x <= b(v), and the heaviest such walk bounds it. Hubs are near
the landmark and have few offsets, so no walk can count many of them.

With lengths, offsets count some unit. An arc advances the offset by its length, rounded
down, and a and b are rounded up. The same inequality then holds. Arcs shorter than the
unit do not advance it. They tie vertices into *knots*, in which a path may gain all
that there is at one offset.
"""

from typing import NamedTuple

import numpy as np

from ..._core.arrays import (
    FAR,
    NO_SCORE,
    Adjacency,
    Array,
    Objective,
    add_bounds,
    arcs,
    record_type,
    span,
)
from ..._core.intrinsics import is_raised
from ..._core.jit import helper, kernel
from .sides import Side

#: A vertex's offsets run from low to high, and the bound for x is in cell middle + x.
WINDOW = record_type([("middle", np.int64), ("low", np.int32), ("high", np.int32)])


class Offsets(NamedTuple):
    """The candidates by strong component. No arc leads to a later component."""

    start: Array  # component c is vertex[start[c]:start[c + 1]]
    vertex: Array
    window: Array  # per vertex of the graph; empty unless it is a candidate
    unit: float


class Knots(NamedTuple):
    """The groups of candidates that arcs shorter than the unit join."""

    label: Array  # per vertex: its knot, or -1
    inside: Array  # per vertex: the most that a path gains by such arcs from there
    onward: Array  # per knot: the most that it then gains; must start as NO_SCORE


class OffsetBounds(NamedTuple):
    """What a path can gain on one side of a vertex. All must start as NO_SCORE."""

    cells: Array  # at each of its offsets
    anywhere: Array  # at any of them
    leaving: Array  # by stopping, or by a step into another component
    next_offset: Array  # in hops: a copy of the cells one offset on, by vertex


@kernel
def shortest_arc_among(graph: Adjacency, is_candidate: Array, floor: float) -> float:
    """Return the least length, from a floor up, of an arc between two candidates."""
    least = FAR
    for u in range(len(is_candidate)):
        if is_candidate[u]:
            for arc in arcs(graph, u):
                if is_candidate[graph.head[arc]] and graph.length[arc] >= floor:
                    least = min(least, graph.length[arc])
    return least


@helper
def _heaviest_step(
    side: Side, estimate: int, offsets: Offsets, bounds: OffsetBounds, u: int, at: int
) -> int:
    """Bound what a path gains by an arc out of u, within its component."""
    graph, gain, most = side.graph, side.gain[estimate], NO_SCORE
    for arc in arcs(graph, u):
        if graph.weighted:
            there = at + int(min(graph.length[arc] / offsets.unit, 2.0**40))
            beyond = _cell(offsets, bounds, graph.head[arc], there)
            beyond = beyond if there > at else NO_SCORE
        else:
            beyond = bounds.next_offset[graph.head[arc]]
        most = max(most, gain[arc] + beyond if beyond > NO_SCORE else NO_SCORE)
    return most


@helper
def _cell(offsets: Offsets, bounds: OffsetBounds, v: int, offset: int) -> int:
    """Return the bound for a vertex at an offset, or NO_SCORE if it lacks that."""
    window = offsets.window[v]
    if window.low <= offset <= window.high:
        return bounds.cells[window.middle + offset]
    return NO_SCORE


@helper
def _pass_knots(
    objective: Objective,
    knots: Knots,
    offsets: Offsets,
    bounds: OffsetBounds,
    members: Array,
    offset: int,
) -> None:
    """Let each vertex of a knot go on as any other does, after gaining all inside."""
    for u in members:
        knot = knots.label[u]
        if knot >= 0:
            onward = _cell(offsets, bounds, u, offset)
            knots.onward[knot] = max(knots.onward[knot], onward)
    for u in members:
        window, knot = offsets.window[u], knots.label[u]
        if knot >= 0 and window.low <= offset <= window.high:
            most = add_bounds(objective, knots.inside[u], knots.onward[knot])
            bounds.cells[window.middle + offset] = most
            bounds.anywhere[u] = max(bounds.anywhere[u], most)


@kernel
def bound_by_offsets(
    objective: Objective,
    side: Side,
    estimate: int,
    offsets: Offsets,
    knots: Knots,
    bounds: OffsetBounds,
    stop: Array,
) -> None:
    """Bound what a path gains on one side of each candidate, at each of its offsets."""
    (cells, anywhere, leaving, next_offset), graph = bounds, side.graph
    for component in range(len(offsets.start) - 1):
        first, end = offsets.start[component], offsets.start[component + 1]
        members = offsets.vertex[first:end]
        low = high = 0
        for u in members:
            # A path may stop, or go on to a finished component, at any offset.
            leaving[u] = 0 if side.may_stop[u] else NO_SCORE
            for arc in arcs(graph, u) if component else span(0, 0):
                gain, beyond = side.gain[estimate, arc], anywhere[graph.head[arc]]
                leaving[u] = max(leaving[u], add_bounds(objective, gain, beyond))
            low = min(low, offsets.window[u].low)
            high = max(high, offsets.window[u].high)
        for offset in range(high, low - 1, -1):
            if is_raised(stop):
                return
            for u in members:
                window = offsets.window[u]
                if window.low <= offset <= window.high:
                    onward = _heaviest_step(side, estimate, offsets, bounds, u, offset)
                    most = max(add_bounds(objective, onward, 0), leaving[u])
                    cells[window.middle + offset] = most
                    anywhere[u] = max(anywhere[u], most)
            if len(knots.onward):
                _pass_knots(objective, knots, offsets, bounds, members, offset)
            if not graph.weighted:
                # Later components read what stays here, which their leaving covers.
                for u in members:
                    next_offset[u] = _cell(offsets, bounds, u, offset)


@kernel
def join_sides(
    on: Offsets, ahead: Array, back: Offsets, behind: Array, both: Array
) -> None:
    """Bound both sides of each candidate at once. Going back, offsets change sign."""
    for u in on.vertex:
        window, mirror = on.window[u], back.window[u]
        for offset in range(window.low, window.high + 1):
            pair = ahead[window.middle + offset], behind[mirror.middle - offset]
            if min(pair) > NO_SCORE:
                both[u] = max(both[u], pair[0] + pair[1])
