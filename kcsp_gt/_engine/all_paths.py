"""Measuring all the shortest paths: how long they get, and how many there are."""

from typing import NamedTuple

import numpy as np

from .._kernels.arrays import Array
from .._kernels.graph.all_paths import DIGIT_BITS, count_paths, farthest_end
from .._kernels.graph.traversal import new_traversal
from .._runtime.scratch import Scratch
from .._runtime.threads import Job, slices
from .engine import Engine

#: A job visits about so many vertices, which hides its own cost.
_JOB_VERTICES = 2**18


class PathTotals(NamedTuple):
    """Totals over the ordered pairs of distinct, connected vertices."""

    pairs: int
    paths: int
    most_hops: int


def longest_paths(engine: Engine) -> tuple[Array, float]:
    """Return the sources of the longest allowed paths, and the length they reach."""
    layout, limit = engine.layout, engine.layout.max_length
    is_end, farthest = np.zeros(layout.size, bool), np.full(layout.size, -1.0)
    is_end[layout.targets] = True

    def work(scratch: Scratch, sources: Array) -> tuple[int]:
        for source in sources.tolist():
            farthest[source] = farthest_end(
                scratch.route, scratch.arrays(new_traversal), source, is_end, limit
            )
        return (len(sources),)

    engine.pool.run(work, _source_jobs(engine, "measuring"), engine.run.progress.add)
    length = float(farthest.max() * (1 - layout.route.tolerance))
    return np.flatnonzero(farthest >= length), length


def count_all_paths(engine: Engine) -> PathTotals:
    """Count the shortest paths of a graph without weights."""
    parts: list[PathTotals] = []

    def work(scratch: Scratch, sources: Array) -> tuple[list[PathTotals]]:
        digits, found = 1, []
        for source in sources.tolist():
            while True:
                paths, total = (
                    np.empty((scratch.graph.size, digits), int),
                    np.empty(digits, int),
                )
                reached, hops = count_paths(
                    scratch.route, scratch.arrays(new_traversal), source, paths, total
                )
                if reached:
                    break
                digits *= 2
            count = sum(d << DIGIT_BITS * i for i, d in enumerate(total.tolist()))
            found.append(PathTotals(reached - 1, count - 1, hops))
        return (found,)

    def collect(found: list[PathTotals]) -> None:
        parts.extend(found)
        engine.run.progress.add(len(found))

    engine.pool.run(work, _source_jobs(engine, "counting"), collect)
    pairs, paths, hops = zip(*parts, strict=True)
    return PathTotals(sum(pairs), sum(paths), max(hops))


def _source_jobs(engine: Engine, phase: str) -> list[Job]:
    sources, size = engine.layout.sources, 1 + _JOB_VERTICES // engine.layout.size
    engine.run.progress.begin(phase, len(sources))
    return [(part,) for part in slices(sources, size)]
