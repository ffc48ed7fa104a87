"""Screening: an upper bound on the score of every path from a source."""

import math
from typing import NamedTuple

import numpy as np

from .._kernels.arrays import NO_SCORE, Adjacency, Array, Task
from .._kernels.intrinsics import LANES
from .._kernels.lanes import NO_END, TOO_FAR, Batch, Costs, sweep_lanes
from .._kernels.layers import bound_ahead, order_by_length
from .._kernels.reach import spread
from .team import slices
from .workshop import Workshop


class Screen(NamedTuple):
    """A task, and its gains in the form that the lanes take, if they can."""

    task: Task
    costs: Costs | None
    coarseness: int  # the demand that one unit of gain stands for in costs


def new_screen(route: Adjacency, task: Task, horizon: int) -> Screen:
    """Round the gains up, if need be, until a key fits in 32 bits."""
    hop_bits = 31 - (horizon + 3).bit_length()
    levels = (2 ** (hop_bits - 1) - 1) // (horizon + 1)
    if route.weighted or levels < 8:
        return Screen(task, None, 1)
    gains = -(-task.gains.arc // task.objective.unit)  # in demand, without tie-break
    coarseness = max(1, -(-int(np.abs(gains).max(initial=0)) // levels))
    cost = 2**hop_bits + -gains // coarseness
    return Screen(task, Costs(cost.astype(np.int32), hop_bits, horizon), coarseness)


def worthwhile_sources(route: Adjacency, task: Task, sources: Array) -> Array:
    """Leave out the sources at which no best path can start."""
    first, size = task.gains.first, len(route.start) - 1
    allowed, pays = np.zeros((2, size), bool)
    allowed[sources] = True
    tails = np.repeat(np.arange(size), np.diff(route.start))
    # Pruned: if the step s -> v scores no more than v alone, then every path that
    # opens with it does better without s, provided that v may be the source.
    opens = (first[tails] + task.gains.arc > first[route.head]) | ~allowed[route.head]
    pays[tails[opens]] = True
    # That leaves the paths of one vertex, of which only the best can win.
    alone = sources[task.ends.rank[sources] >= 0]
    if len(alone):
        pays[alone[np.argmax(first[alone])]] = True
    return sources[pays[sources]]


def screen_sources(
    shop: Workshop, screen: Screen, sources: Array
) -> tuple[Array, Array]:
    """Return the sources and their bounds. It stops early if the flag is raised."""
    bounds = np.full(len(sources), screen.task.objective.total)
    pending = np.ones(len(sources), bool)
    if screen.costs is not None and not shop.stop[0]:
        bounds, pending = _screen_in_lanes(shop, screen, screen.costs, sources)
    for i in np.flatnonzero(pending):
        if shop.stop[0]:
            break
        bounds[i] = _screen_alone(shop, screen.task, sources[i])
    return sources, bounds


def _screen_in_lanes(
    shop: Workshop, screen: Screen, costs: Costs, sources: Array
) -> tuple[Array, Array]:
    """Return the bounds, and which sources reach too far to have a useful one."""
    (objective, gains, ends), unit = screen.task, screen.task.objective.unit
    # Fill the last batch with repeats of its last source.
    lanes = sources[
        np.minimum(np.arange(-len(sources) % LANES + len(sources)), len(sources) - 1)
    ]
    outside = (objective.total - gains.first[lanes] - objective.toll[lanes]) // unit
    cap = np.minimum(-(-outside // screen.coarseness), 2**30)
    batches = np.array(
        [lanes, ends.min_rank[lanes], cap, np.full_like(cap, TOO_FAR)], np.int32
    )
    for batch in zip(*(slices(row, LANES) for row in batches), strict=True):
        if not shop.stop[0]:
            sweep_lanes(shop.route, costs, ends, shop.sweep, Batch(*batch))

    best = batches[3, : len(sources)].astype(np.int64)
    no_end, too_far = best == NO_END, best == TOO_FAR
    gain, hops = np.divmod(-np.where(no_end | too_far, 0, best), costs.horizon + 1)
    most = objective.total // unit // screen.coarseness + 1  # keeps it within 64 bits
    gain = np.maximum(-gain, -most) * screen.coarseness
    bounds = np.minimum(gains.first[sources] + gain * unit - hops, objective.total)
    bounds[no_end], bounds[too_far] = NO_SCORE, objective.total
    return bounds, too_far


def _screen_alone(shop: Workshop, task: Task, source: int) -> int:
    route, wave = shop.route, shop.wave
    wave.order[0] = source
    reached = spread(
        route, wave, 1, task.ends.max_length if route.weighted else math.inf
    )
    layers = shop.layers._replace(distance=wave.distance)
    if route.weighted:
        order_by_length(route, layers, source, wave.order[:reached])
    else:
        layers = layers._replace(order=wave.order)
    bound = bound_ahead(route, task, layers, reached)
    wave.distance[wave.order[:reached]] = math.inf
    return bound
