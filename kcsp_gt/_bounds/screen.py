"""Screening: an upper bound on the score of every path from a source."""

from typing import NamedTuple

import numpy as np

from .._kernels.arrays import NO_SCORE, Adjacency, Array, Task, tails_of
from .._kernels.graph.traversal import new_traversal
from .._kernels.lanewise import LANES
from .._kernels.screen.lanes import NO_END, Costs, Lanes, new_sweep, sweep_batches
from .._kernels.screen.single import bound_each
from .._kernels.search.layers import new_layers
from .._runtime.scratch import Scratch
from .._search.state import SearchState

#: A key is a signed 32-bit integer.
_KEY_RANGE = 2**31
#: With fewer values than this, rounded gains are too coarse to rule out much.
_FEWEST_LEVELS = 8


class Screen(NamedTuple):
    """A task, and its gains in the form that the lanes take, if they can."""

    task: Task
    opening: Array  # per source: the advance of its first arc; see coverage/turns.py
    costs: Costs | None
    coarseness: int  # the demand that one unit of gain stands for in costs


def new_screen(route: Adjacency, task: Task, opening: Array, horizon: int) -> Screen:
    """Round the gains up, if need be, until a key fits in 32 bits."""
    hop = _KEY_RANGE >> (horizon + 3).bit_length()
    levels = (hop // 2 - 1) // (horizon + 1)  # the values that an arc's gain can take
    if route.weighted or levels < _FEWEST_LEVELS:
        return Screen(task, opening, None, 1)
    gains = -(-task.gains.arc // task.objective.unit)  # in demand, without tie-break
    coarseness = max(1, -(-int(np.abs(gains).max(initial=0)) // levels))
    cost = hop + -gains // coarseness
    return Screen(task, opening, Costs(cost.astype(np.int32), hop, horizon), coarseness)


def drop_idle_starts(route: Adjacency, task: Task, state: SearchState) -> None:
    """Rule out the sources whose first steps add nothing."""
    sources = np.flatnonzero(state.bounds > NO_SCORE)
    first, size = task.gains.first, len(route.start) - 1
    allowed, pays = np.zeros((2, size), bool)
    allowed[sources] = True
    tails = tails_of(route)
    # Pruned: if the step s -> v scores no more than v alone, then every path that
    # opens with it does better without s, provided that v may be the source.
    opens = (first[tails] + task.gains.arc > first[route.head]) | ~allowed[route.head]
    pays[tails[opens]] = True
    # That leaves the paths of one vertex, of which only the best can win.
    alone = sources[task.ends.rank[sources] >= 0]
    if len(alone):
        pays[alone[np.argmax(first[alone])]] = True
    state.bounds[~pays] = NO_SCORE


def screen_sources(
    scratch: Scratch, screen: Screen, sources: Array
) -> tuple[Array, Array]:
    """Return the sources and their bounds. It stops early if the flag is raised."""
    bounds = np.full(len(sources), screen.task.objective.total)
    settled = np.zeros(len(sources), bool)
    if screen.costs is not None:
        found, settled = _screen_in_lanes(scratch, screen, screen.costs, sources)
        bounds[settled] = found[settled]
    if not settled.all():
        _, found = screen_singly(scratch, scratch.route, screen.task, sources[~settled])
        bounds[~settled] = found + screen.opening[sources[~settled]]
    return sources, bounds


def _screen_in_lanes(
    scratch: Scratch, screen: Screen, costs: Costs, sources: Array
) -> tuple[Array, Array]:
    """Return the bounds, and which of them hold."""
    objective, gains, ends = screen.task
    step = screen.coarseness * objective.unit
    lanes = np.append(sources, np.full(-len(sources) % LANES, sources[-1]))
    first = gains.first[lanes] + screen.opening[lanes]
    outside = objective.total - first - objective.toll[lanes]
    cap = np.clip(-(-outside // step), -_KEY_RANGE // 2, _KEY_RANGE // 2)
    table = np.zeros((len(Lanes._fields), len(lanes)), np.int32)
    table[:3] = lanes, ends.min_rank[lanes], cap
    batches = Lanes(*table.reshape(len(table), -1, LANES))
    settled = np.zeros(len(lanes) // LANES, bool)
    sweep_batches(
        scratch.route,
        costs,
        ends,
        scratch.arrays(new_sweep),
        batches,
        settled,
        scratch.stop,
    )

    found = Lanes(*table[:, : len(sources)].astype(np.int64))
    gain = np.maximum(found.gain, -objective.total // step) * step  # within 64 bits
    bounds = first[: len(sources)] + gain - found.depth // costs.hop
    bounds[found.gain == NO_END] = NO_SCORE
    return bounds, np.repeat(settled, LANES)[: len(sources)]


def screen_singly(
    scratch: Scratch, graph: Adjacency, task: Task, sources: Array
) -> tuple[Array, Array]:
    """Return the sources and their bounds, on the route graph or a part of it."""
    bounds = np.full(len(sources), task.objective.total)
    traversal = scratch.arrays(new_traversal)
    layers = scratch.arrays(new_layers)._replace(distance=traversal.distance)
    bound_each(graph, task, traversal, layers, sources, bounds, scratch.stop)
    return sources, bounds
