"""Counting all the shortest paths exactly, in numbers that are as wide as need be."""

import math
import sys
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..._core.arrays import Adjacency, Array
from ..._runtime.run import Run
from ..._runtime.scratch import Scratch
from ..._runtime.threads import ThreadPool, slices
from .counting import Counts, Totals, add_up_paths, new_dag
from .wide import WideArray

#: Floats hold every whole number of up to so many bits.
_FLOAT_BITS = 53
#: The search adds up a few scores at a time, and needs so many more bits for that.
SPARE_BITS = 3
#: A job takes so many sources: enough to hide the cost of a call from Python.
SOURCES_PER_JOB = 64


class Numbers(NamedTuple):
    """How kernels hold counts: as floats while those are exact, or as wide integers."""

    bits: int = _FLOAT_BITS

    def zeros(self, *shape: int) -> Array:
        """Allocate an array of counts."""
        if self.bits == _FLOAT_BITS:
            return np.zeros(shape)
        return np.zeros(shape, f"V{self.bits // 8}").view(WideArray)

    def encode(self, values: Iterable[int]) -> Array:
        """Return an array of counts that holds some of Python's integers."""
        if self.bits == _FLOAT_BITS:
            return np.array(values, float)
        size = self.bits // 8
        parts = (int(x).to_bytes(size, sys.byteorder, signed=True) for x in values)
        return np.frombuffer(bytearray().join(parts), f"V{size}").view(WideArray)

    def decode(self, counts: Array) -> Array:
        """Return counts as an array of Python's integers."""
        if self.bits == _FLOAT_BITS:
            return counts.astype(np.int64).astype(object)
        values = [
            int.from_bytes(x, sys.byteorder, signed=True) for x in counts.tolist()
        ]
        return np.array(values, object)

    def new_counts(self, graph: Adjacency) -> Counts:
        """Allocate the counts for one DAG of the graph."""
        return Counts(*self.zeros(3, len(graph.start) - 1))


class PathCounts(NamedTuple):
    """Numbers of shortest paths, over ordered pairs, as Python's integers."""

    numbers: Numbers  # wide enough for any score
    total: int
    meeting: int  # those with an inner vertex on the path that was given
    vertex: Array  # those that have each vertex inside
    arc: Array  # those that take each arc, and have both of its ends inside
    pairs: int  # of distinct vertices that a path joins
    most_hops: int


def count_paths(
    graph: Adjacency, path: Array | None, run: Run, spare_bits: int = SPARE_BITS
) -> PathCounts:
    """Count in floats; and if those prove too narrow, again in wide integers.

    With a path, most_hops is left out; without one, meeting, vertex and arc are.
    """
    numbers, size = Numbers(), len(graph.start) - 1
    parts = _totals_by_thread(graph, path, numbers, run)
    bits = math.log2(1 + sum(float(part.paths[0]) for part in parts))
    if math.isinf(bits):  # a path is fixed by the arc that it takes out of each vertex
        bits = np.log2(np.diff(graph.start).clip(1)).sum() + 2 * math.log2(size)
    bits += math.log2(size + 1) + spare_bits
    if bits > _FLOAT_BITS:
        numbers = Numbers(max(128, 2 ** math.ceil(math.log2(bits + 1))))
        parts = _totals_by_thread(graph, path, numbers, run)
    *counts, extents = zip(*parts, strict=True)
    vertex, arc, (total, meeting) = (
        np.sum([numbers.decode(x) for x in arrays], axis=0) for arrays in counts
    )
    pairs, hops = np.transpose(extents)
    all_pairs, most_hops = int(pairs.sum()), int(hops.max())
    return PathCounts(numbers, total, meeting, vertex, arc, all_pairs, most_hops)


def _totals_by_thread(
    graph: Adjacency, path: Array | None, numbers: Numbers, run: Run
) -> list[Totals]:
    size, parts = len(graph.start) - 1, {}
    on_path = np.empty(0, bool) if path is None else np.isin(np.arange(size), path)

    def new_totals(_: Any) -> Totals:
        vertex, arc, paths = map(numbers.zeros, (size, len(graph.head), 2))
        return Totals(vertex, arc, paths, np.zeros(2, int))

    def work(scratch: Scratch, sources: Array) -> tuple[int]:
        totals = parts[id(scratch)] = scratch.arrays(new_totals)
        dag, counts = scratch.arrays(new_dag), scratch.arrays(numbers.new_counts)
        if not add_up_paths(graph, dag, counts, sources, on_path, totals, run.stop):
            raise ValueError(
                "weights has an edge of length zero, or too short to tell from zero; "
                "a path can take such edges at no cost, which makes the count infinite "
                "or ill defined; give it a positive length, or merge its two ends"
            )
        return (len(sources),)

    run.progress.begin("counting", size)
    jobs = [(part,) for part in slices(np.arange(size), SOURCES_PER_JOB)]
    ThreadPool(graph, run).run(work, jobs, run.progress.add)
    return list(parts.values())
