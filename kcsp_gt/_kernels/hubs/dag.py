"""The anchor's DAG, which holds every shortest path through it, and some other walks.

Each candidate has a *copy* on each side of the anchor, at the depth of its distance.
Copy number side * size + v stands for vertex v. The DAG is a list of *links*, each
from an inner copy to an outer one that is a hop farther from the anchor.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import NO_SCORE, Array, Objective, add_bounds, arcs, span
from ..coverage.balls import add_ball, restore_ball, worth_beyond
from ..jit import helper, signed
from .sides import BACK, ON, TwoSidedTask

NO_COPY = -1


class Dag(NamedTuple):
    """A stack of lists of links, and what is known about each copy."""

    inner: Array  # uint32 per link; in a list, nearer links come first on each side
    outer: Array  # uint32 per link
    gain: Array  # int64 per link and column; NO_SCORE in the first, once it is cut
    depth: Array  # int32 per copy
    chosen: Array  # bool per copy: whether every path of the current branch has it
    ahead: Array  # int64 per copy and column: a bound on what lies beyond it
    behind: Array  # the same for all the rest of a path, the copy included
    heaviest: Array  # int32 per copy: the next on the heaviest path, or NO_COPY


def new_dag(size: int, columns: int, room: int) -> Dag:
    """Allocate a DAG for a graph of this size, with room for this many links."""
    return Dag(
        inner=np.empty(room, np.uint32),
        outer=np.empty(room, np.uint32),
        gain=np.empty((room, columns), np.int64),
        depth=np.empty(2 * size, np.int32),
        chosen=np.zeros(2 * size, np.bool_),
        ahead=np.empty((2 * size, columns), np.int64),
        behind=np.empty((2 * size, columns), np.int64),
        heaviest=np.empty(2 * size, np.int32),
    )


@helper
def _columns(dag: Dag) -> range:
    """Return the columns. As there are two at most, LLVM unrolls loops over them."""
    return range(1 + (dag.gain.shape[1] > 1))


@helper
def side_and_vertex(dag: Dag, copy: int) -> tuple[int, int]:
    """Return the side that a copy is on, and the vertex that it stands for."""
    size = len(dag.depth) // 2
    side = signed(copy >= size)
    return side, signed(copy) - side * size


@helper
def list_links(
    task: TwoSidedTask,
    side: int,
    hops: Array,
    order: Array,
    usable: Array,
    dag: Dag,
    end: int,
) -> int:
    """Append the links that a search from the anchor found; return the list's new end.

    That is beyond the DAG's room if they did not fit.
    """
    graph, gain, _ = task.sides[side]
    first_copy = side * len(hops)
    for u in order:
        if not usable[u] or hops[u] >= task.max_hops:
            continue
        if end + len(arcs(graph, u)) > len(dag.inner):
            return len(dag.inner) + 1
        for arc in arcs(graph, u):
            v = graph.head[arc]
            if hops[v] > hops[u] and usable[v]:
                dag.inner[end], dag.outer[end] = first_copy + u, first_copy + v
                for column in _columns(dag):
                    dag.gain[end, column] = gain[column, arc]
                end += 1
    return end


@helper
def _move_link(dag: Dag, link: int, to: int, shift: int) -> None:
    """Copy a link to another place in the stack, and add a shift to both its ends."""
    dag.inner[to], dag.outer[to] = dag.inner[link] + shift, dag.outer[link] + shift
    for column in _columns(dag):
        dag.gain[to, column] = dag.gain[link, column]


@helper
def _is_compatible(
    task: TwoSidedTask, dag: Dag, copy: int, pick: int, hops: Array
) -> bool:
    """Tell whether one shortest path may have both a copy and the pick."""
    side, v = side_and_vertex(dag, copy)
    is_across = side != side_and_vertex(dag, pick)[0]
    inwards = dag.depth[pick] + (dag.depth[copy] if is_across else -dag.depth[copy])
    if inwards < 0 and task.directed:  # the search from the pick went the other way
        return True
    # Pruned: every part of a shortest path is a shortest path.
    return (hops[v] == abs(inwards)) & (inwards <= task.max_hops)


@helper
def keep_compatible(
    task: TwoSidedTask,
    dag: Dag,
    links: tuple[int, int],
    shift: int,
    pick: int,
    hops: Array,
    end: int,
) -> int:
    """Append the links that a path with the pick may take; return the list's new end.

    hops are from the pick, going inwards. A shift of the graph's size mirrors them.
    """
    for link in span(*links):
        inner, outer = dag.inner[link] + shift, dag.outer[link] + shift
        may_leave = _is_compatible(task, dag, inner, pick, hops)
        if may_leave and _is_compatible(task, dag, outer, pick, hops):
            _move_link(dag, link, end, shift)
            end += 1
    return end


@helper
def _reset(task: TwoSidedTask, dag: Dag, copy: int, tips: Array) -> None:
    """Give a copy the bounds of a path that stops there."""
    side, v = side_and_vertex(dag, copy)
    stops = task.sides[side].may_stop[v] and dag.depth[copy] >= dag.depth[tips[side]]
    dag.heaviest[copy] = NO_COPY
    for column in _columns(dag):
        dag.ahead[copy, column] = 0 if stops else NO_SCORE
        dag.behind[copy, column] = NO_SCORE


@helper
def shrink(
    task: TwoSidedTask,
    dag: Dag,
    links: tuple[int, int],
    is_folded: bool,
    roots: Array,
    tips: Array,
    scores: Array,
    floor: int,
) -> int:
    """Keep the links that a path which beats the floor may take; return their end.

    If there is no such path, return -1. On each side, roots has the anchor's copy and
    tips the outermost chosen one. scores has those of the chosen copies, by column.
    If the branch is folded, its links are those of the side BACK.
    """
    (start, end), objective, columns = links, task.objective, _columns(dag)
    for root in roots:
        _reset(task, dag, signed(root), tips)
    for link in span(start, end):
        _reset(task, dag, signed(dag.outer[link]), tips)
        if link == start or dag.inner[link] != dag.inner[signed(link) - 1]:
            _reset(task, dag, signed(dag.inner[link]), tips)

    for link in range(end - 1, start - 1, -1):
        inner, outer = dag.inner[link], dag.outer[link]
        if dag.gain[link, 0] > NO_SCORE and dag.ahead[outer, 0] > NO_SCORE:
            for column in columns:
                ahead = add_bounds(
                    objective, dag.gain[link, column], dag.ahead[outer, column]
                )
                if ahead > dag.ahead[inner, column]:
                    dag.ahead[inner, column] = ahead
                    if column == 0:
                        dag.heaviest[inner] = outer

    for column in columns:
        if is_folded:
            dag.ahead[roots[ON], column] = dag.ahead[roots[BACK], column]
        for side in (BACK, ON):
            other_side = dag.ahead[roots[1 - side], column]
            dag.behind[roots[side], column] = add_bounds(
                objective, scores[column], other_side
            )
        root = roots[ON]
        if (
            add_bounds(objective, dag.behind[root, column], dag.ahead[root, column])
            <= floor
        ):
            return -1

    kept = start
    for link in range(start, end):
        inner, outer, may_win = dag.inner[link], dag.outer[link], True
        if dag.behind[inner, 0] == NO_SCORE:  # no link that is kept leads there
            continue
        for column in columns:
            # Pruned: the heaviest path along this link does not beat the floor.
            behind = add_bounds(
                objective, dag.behind[inner, column], dag.gain[link, column]
            )
            may_win &= add_bounds(objective, behind, dag.ahead[outer, column]) > floor
        if may_win:
            for column in columns:
                behind = add_bounds(
                    objective, dag.behind[inner, column], dag.gain[link, column]
                )
                dag.behind[outer, column] = max(dag.behind[outer, column], behind)
            _move_link(dag, link, kept, signed(0))
            kept += 1
    return kept


@helper
def recount_vertices(
    objective: Objective, dag: Dag, links: tuple[int, int], covered: Array
) -> tuple[int, int]:
    """Lower each link's gain to what its outer vertex adds to the chosen ones.

    Returns how many words of balls it read, and how many recount_links would.
    """
    added, read, per_link = dag.behind, 0, 0  # behind is free until the next shrink
    for link in span(*links):
        added[dag.outer[link], 0] = NO_SCORE
    for link in span(*links):
        outer = dag.outer[link]
        if dag.chosen[outer]:
            continue
        v, is_new = side_and_vertex(dag, outer)[1], added[outer, 0] == NO_SCORE
        words = len(covered) * (objective.balls.start[v + 1] - objective.balls.start[v])
        read, per_link = read + is_new * words, per_link + words
        for column in range(len(covered)):
            if is_new:
                worth = worth_beyond(objective, v, covered[column])
                added[outer, column] = worth - objective.toll[v]
            dag.gain[link, column] = min(dag.gain[link, column], added[outer, column])
    return read, per_link


@helper
def recount_links(
    objective: Objective, dag: Dag, links: tuple[int, int], covered: Array, spare: Array
) -> int:
    """Lower each link's gain to what it adds after its inner vertex; count words."""
    balls, read = objective.balls, 0
    for column in range(len(covered)):
        for word in range(len(spare)):
            spare[word] = covered[column, word]
        last = signed(-1)  # the vertex whose ball has been added to spare
        for link in span(*links):
            if dag.chosen[dag.inner[link]] or dag.chosen[dag.outer[link]]:
                continue
            u = side_and_vertex(dag, dag.inner[link])[1]
            v = side_and_vertex(dag, dag.outer[link])[1]
            if u != last:
                if last >= 0:
                    restore_ball(balls, last, spare, covered[column])
                add_ball(balls, u, spare)
                last = u
            dag.gain[link, column] = (
                worth_beyond(objective, v, spare) - objective.toll[v]
            )
            read += balls.start[v + 1] - balls.start[v]
    return read
