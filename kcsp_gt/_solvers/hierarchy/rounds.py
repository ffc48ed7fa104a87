"""Shrinking rounds: bound ever more of the hierarchy, for ever fewer vertices.

A vertex is *surviving* while a path that starts or ends there may beat the incumbent.
Each round sweeps from the top of the hierarchy, and all below inherit its bounds.
"""

from typing import Any

import numpy as np

from ..._core.arrays import NO_SCORE, Array, Balls, Task
from ..._core.lanewise import LANES
from ..._runtime.run import Run
from ..._runtime.scratch import Scratch
from ..._runtime.threads import slices
from ..exact.search import Search
from .build import HELD, Hierarchy
from .phast import (
    MAX_GAIN,
    NO_GAIN,
    HierarchyArcs,
    SweepGraph,
    SweepTargets,
    inherit,
    new_labels,
    pass_up,
    sweep_hierarchy,
)
from .shortcuts import new_listed_bitset, unpack, weigh_arcs

#: A job visits about so many vertices, which hides its own cost. The way up from the
#: sources counts as so many.
_JOB_VERTICES, _CLIMB_COST = 2**16, 2**12


class _PathEnd:
    """One end of the paths, in the hierarchy's numbering.

    bounds[v] limits what a path gains on its way from v to a surviving vertex of the
    other side. That holds whether or not a path may begin at v.
    """

    def __init__(self, graph: SweepGraph, allowed: Array, shared: Any) -> None:
        self.graph, self.surviving, self.shared = graph, allowed, shared
        self.bounds = np.full(len(allowed), graph.total)


class Rounds:
    """Lowers the bounds of a search's sources, and raises its incumbent."""

    def __init__(self, hierarchy: Hierarchy, gain: Array, search: Search) -> None:
        self.hierarchy, self.search, self.vertex = hierarchy, search, hierarchy.vertex
        task, state = search.task, search.state
        self.first = task.gains.first[self.vertex]
        self._probed = np.zeros(len(self.vertex), bool)
        up, down = hierarchy.up, hierarchy.down
        self.step = task.objective.total // MAX_GAIN + 1
        total = task.objective.total // self.step + 1
        limits = hierarchy.stretch, hierarchy.too_long(task.ends.max_length), total

        def side(
            up: HierarchyArcs, down: HierarchyArcs, gain: Array, allowed: Array
        ) -> _PathEnd:
            steps = np.clip(-(-gain // self.step), -MAX_GAIN, MAX_GAIN).astype(np.int32)
            up, down = (half._replace(gain=steps[half.arc]) for half in (up, down))
            graph = search.run.budget.hold(SweepGraph(up, down, *limits), *HELD)
            return _PathEnd(graph, allowed[self.vertex], search.workers.share(graph))

        self.starts = self.ends = side(up, down, gain, state.bounds > NO_SCORE)
        if not search.layout.symmetric:
            arcs, first = hierarchy.shortcuts.arcs, task.gains.first
            backwards = gain + first[arcs["tail"]] - first[arcs["head"]]
            self.ends = side(down, up, backwards, task.ends.rank >= 0)

    def shrink(self, top: int, depth: int) -> tuple[Array, Array]:
        """Return the surviving ends, and the vertices between the starts and them.

        The first round sweeps from the top few vertices, and each next from double.
        """
        pairs = [(self.starts, self.ends), (self.ends, self.starts)]
        pairs = pairs[: 1 if self.starts is self.ends else 2]
        unfinished = True
        while unfinished:
            unfinished = sum(not self._tighten(*pair, top, depth) for pair in pairs) > 0
            self._probe()
            top *= 2

        on_the_way = np.zeros(len(self.vertex), bool)
        on_the_way[self.vertex[self.starts.surviving]] = True
        marked = np.zeros(len(self.hierarchy.shortcuts.arcs), bool)
        targets = self._targets(self.starts, self.ends)
        self._sweep(self.starts, targets, np.flatnonzero(self.starts.surviving), marked)
        unpack(self.hierarchy.shortcuts, marked, on_the_way)
        return self.vertex[self.ends.surviving], np.flatnonzero(on_the_way)

    def _tighten(self, side: _PathEnd, other: _PathEnd, top: int, depth: int) -> bool:
        """Do one round for one side; tell if it swept every surviving vertex itself."""
        surviving, floor = np.flatnonzero(side.surviving), self.search.state.best.score
        # A vertex near the top is worth a sweep only if some surviving vertex climbs to
        # it, and inherits a bound from it that reaches the incumbent. The heaviest such
        # climb is the other side's heaviest descent, taken backwards.
        climbed = _descents(other.graph, side.surviving)[:top]
        through = self.first[:top] + self.step * (climbed + side.bounds[:top])
        sources = np.flatnonzero((climbed > NO_GAIN) & (through >= floor))
        is_last = len(surviving) <= 2 * len(sources) or top >= len(self.vertex)
        if is_last:
            sources = surviving
        targets = self._targets(side, other, None if is_last else depth * top)
        self._sweep(side, targets, sources)
        inherit(side.graph.up, _descents(side.graph, other.surviving), side.bounds)
        self._drop_beaten()
        return is_last

    def _targets(
        self, side: _PathEnd, other: _PathEnd, most: int | None = None
    ) -> SweepTargets:
        """List the other side's survivors and the vertices above, or the top few."""
        above = np.flatnonzero(_descents(side.graph, other.surviving) > NO_GAIN)
        is_cut = most is not None and most < len(above)
        cut = int(above[most]) if is_cut else len(side.surviving)
        beyond = _descents(side.graph, other.surviving, cut)
        return SweepTargets(above[:most], beyond[above[:most]])

    def _sweep(
        self,
        side: _PathEnd,
        targets: SweepTargets,
        sources: Array,
        marked: Array | None = None,
    ) -> None:
        """Lower the bounds of some sources, and mark the arcs of their paths."""
        workers, progress = self.search.workers, self.search.run.progress
        arcs = 0 if marked is None else len(marked)

        def collect(swept: Array, found: Array, traced: Array) -> None:
            side.bounds[swept] = np.minimum(side.bounds[swept], found)
            progress.add(len(swept))
            if marked is not None:
                marked[traced] = True

        # Sources that lie close together reach the same vertices.
        sources = sources[np.argsort(self.vertex[sources])]
        batches = 1 + _JOB_VERTICES // (len(targets.vertex) + _CLIMB_COST)
        size = workers.job_scale * LANES * batches
        shared = side.shared, workers.share(targets)
        progress.begin("sweeping", len(sources))
        jobs = ((*shared, part, arcs) for part in slices(sources, size))
        workers.run(sweep_sources, jobs, collect)

    def _scores(self, side: _PathEnd) -> Array:
        """Return each vertex's bound as a score."""
        scores = self.first + self.step * side.bounds
        return np.where(side.bounds > NO_GAIN, scores, NO_SCORE)

    def _drop_beaten(self) -> None:
        """Drop the vertices that can no longer start or end a best path."""
        state = self.search.state
        for side in (self.starts, self.ends):
            side.surviving &= self._scores(side) >= state.best.score
        scores = np.where(self.starts.surviving, self._scores(self.starts), NO_SCORE)
        state.lower(self.vertex, scores)

    def _probe(self) -> None:
        """Sweep the starts of highest bound in full, and scout from the best."""
        side = self.starts
        fresh = np.flatnonzero(side.surviving & ~self._probed)
        if len(fresh) > LANES:
            scores = self._scores(side)[fresh]
            fresh = fresh[np.argpartition(-scores, LANES)[:LANES]]
        self._probed[fresh] = True
        self._sweep(side, self._targets(side, self.ends), fresh)
        scores = self._scores(side)[fresh]
        if scores.max(initial=NO_SCORE) > self.search.state.best.score:
            self.search.scout(self.vertex[fresh[scores.argmax()]])
        self._drop_beaten()


def sweep_sources(
    scratch: Scratch,
    graph: SweepGraph,
    targets: SweepTargets,
    sources: Array,
    arcs: int,
) -> tuple[Array, Array, Array]:
    """Return the sources swept, their bounds, and the arcs traced, if there are any."""
    batches = np.pad(sources, (0, -len(sources) % LANES), "edge").reshape(-1, LANES)
    best, marked = np.empty(batches.shape, np.int32), np.zeros(arcs, bool)
    labels = scratch.arrays(new_labels)
    rows = sweep_hierarchy(graph, targets, labels, batches, best, marked, scratch.stop)
    swept = sources[: rows * LANES]
    return swept, best.ravel()[: len(swept)], np.flatnonzero(marked)


def _descents(graph: SweepGraph, ends: Array, cut: int = 0) -> Array:
    """Return the most that a descending path to an end gains; see pass_up."""
    descent = np.where(ends, 0, NO_GAIN)
    pass_up(graph.down, descent, cut)
    return descent


def weigh(hierarchy: Hierarchy, task: Task, gain: Array, run: Run) -> None:
    """Fill in the gain of every arc of the hierarchy."""
    count, words = len(hierarchy.shortcuts.arcs), task.objective.words
    scratch = new_listed_bitset(words)
    room, done = 4 * count + 2 * words + 2, 0
    inside = Balls(np.zeros(count + 1, np.int64), np.empty(0), np.empty(0))
    run.progress.begin("shortcuts", count)
    while done < count:
        used, old = inside.start[done], inside
        inside = Balls(old.start, np.empty(room, np.uint32), np.empty(room, np.uint64))
        run.budget.hold(inside[1:], *HELD)
        inside.word[:used], inside.bits[:used] = old.word[:used], old.bits[:used]
        del old
        shortcuts = hierarchy.shortcuts
        done = weigh_arcs(shortcuts, task, done, gain, inside, scratch, run.stop)
        run.progress.done, room = done, 2 * room
        run.check()
