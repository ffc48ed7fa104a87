"""Gains: bounds on what each step of a path adds."""

from collections.abc import Callable

import numpy as np

from ..._core.arrays import (
    FAR,
    MAX_SCORE,
    Adjacency,
    Array,
    Gains,
    Objective,
    with_lengths,
)
from ..._runtime.run import Run
from ..._runtime.scratch import Scratch
from ..._runtime.threads import ThreadPool, vertex_jobs
from .overlaps import fill_first, fill_gains


def build_gains(
    route: Adjacency,
    objective: Objective,
    pool: ThreadPool,
    run: Run,
    granted: Array | None = None,
    *,
    directed: bool,
) -> Gains:
    """Work out the gain of every vertex and arc, beyond a bitset of granted items."""
    size = len(route.start) - 1
    gains = Gains(np.empty(size, np.int64), np.empty(len(route.head), np.int64))
    run.budget.hold(gains, "the gains", "use a smaller graph")
    if granted is None:
        granted = np.zeros(objective.words, np.uint64)
    for_all_vertices(fill_first, route, objective, (gains.first,), pool, run, granted)
    arrays = gains, not directed, granted
    for_all_vertices(fill_gains, route, objective, arrays, pool, run, granted)
    return gains


def for_all_vertices(
    fill: Callable[..., None],
    route: Adjacency,
    objective: Objective,
    arrays: tuple[object, ...],
    pool: ThreadPool,
    run: Run,
    items: Array | int = 0,
) -> None:
    """Run a kernel on all the threads. Each gets a scratch bitset of these items."""
    size = len(route.start) - 1

    def work(_: Scratch, vertices: Array) -> tuple[int]:
        bitset = np.full(objective.words, items, np.uint64)
        fill(route, objective, vertices, *arrays, bitset, run.stop)
        return (len(vertices),)

    run.progress.begin("gains", size)
    pool.run(work, vertex_jobs(size), run.progress.add)


def bound_by_length(route: Adjacency, gains: Gains, longest: float) -> int:
    """Bound any path up to a length, as if it could pick the steps that pay best.

    Each vertex offers its greatest gain at its shortest arc's length, and the path
    fills its length with those like a knapsack.
    """
    gain, length = np.zeros(len(gains.first)), np.full(len(gains.first), FAR)
    np.maximum.at(gain, route.head, gains.arc.astype(float))
    np.minimum.at(length, route.head, with_lengths(route).length)
    order = np.argsort(length / np.maximum(gain, 1) + np.where(gain == 0, FAR, 0))
    with np.errstate(over="ignore"):
        fitting = np.searchsorted(length[order].cumsum(), longest * (1 + 1e-6), "right")
    most = gain[order[: fitting + 1]].sum() * (1 + 1e-9)  # more, to allow for rounding
    return int(min(most + 1, MAX_SCORE)) + int(gains.first.max())
