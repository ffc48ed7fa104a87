"""The search: bound every source, then explore those that could beat the incumbent."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .._kernels.arrays import FAR, Adjacency, Array, Ends, Gains, tails_of
from .._kernels.betweenness.bounds import (
    Bounds,
    Question,
    bound_sources,
    mark_survivors,
)
from .._kernels.betweenness.counting import Table, fill_table, new_dag
from .._kernels.betweenness.gain import Meetings
from .._kernels.betweenness.search import Incumbent, Stack, Workspace, search_source
from .._kernels.graph.adjacency import new_adjacency
from .._kernels.graph.traversal import new_traversal
from .._runtime.run import OutOfTime, Run
from .._runtime.scratch import Scratch
from .._runtime.threads import ThreadPool, slices
from .._search.layout import Layout
from .counts import SOURCES_PER_JOB, PathCounts

#: The first incumbent comes from the heaviest paths of so many sources, spread
#: over the whole range of bounds, since those with the highest tend to be neighbours.
_FIRST_SOURCES = 32
#: So many sources are searched against the same incumbent, so that the order in which
#: threads finish cannot change the answer.
_SOURCES_PER_BATCH = 8
#: A source is hard if it takes more steps than this for each surviving vertex.
_STEPS_PER_SURVIVOR = 20
#: Rows for later sources are filled in the same pass, up to so many bytes in all.
_TABLE_BYTES = 500e6
#: Each thread remembers the extensions of so many pairs of vertices; a prime.
_KNOWN_PAIRS = 262_139


class Candidate(NamedTuple):
    """A source, with its ends and its surviving vertices as packed bits."""

    source: int
    ends: Array
    survivors: Array


class BetweennessSearch:
    """One search. Its attributes are true whenever it stops.

    Attributes
    ----------
    path, score
        The incumbent. Scores are as the kernels define them.
    bound
        A bound on the score of each source's paths that have not been searched.
    """

    def __init__(
        self, layout: Layout, directed: bool, counts: PathCounts, path: Array, run: Run
    ) -> None:
        self._size, self._numbers, self._run = layout.size, counts.numbers, run
        self._question = _question(layout, directed, counts)
        self._pool = ThreadPool(layout.route, run)
        self._table = self._new_table(np.arange(0))
        unit = self._question.unit

        self.path, self.score = path, unit * counts.meeting - len(path)
        for v in np.intersect1d(layout.sources, layout.targets):
            if unit * counts.vertex[v] - 1 > self.score:
                self.path, self.score = np.array([v]), unit * counts.vertex[v] - 1
        self.bound = np.full(layout.size, -unit, object)
        self.bound[self._question.may_start] = unit * counts.total

    def count_of(self, score: int) -> int:
        """Return the number of shortest paths that a score stands for."""
        return score // self._question.unit + 1

    def run(self) -> bool:
        """Search, and tell whether there was time to finish."""
        with suppress(OutOfTime):
            self._bound_all()
            sources = self._unsearched()
            spread = sources[:: len(sources) // _FIRST_SOURCES + 1]
            first = self._candidates(spread, heaviest=True)
            self._search(first, to_the_end=False)
            self._search(self._candidates(self._unsearched()), to_the_end=True)
        # The threads' arrays refer back to this search, which would keep it in memory.
        del self._pool
        return not len(self._unsearched())

    def _unsearched(self) -> Array:
        """Return the sources that could beat the incumbent, the highest bound first."""
        sources = np.flatnonzero(self.bound > self.score)
        return sources[np.argsort(-self.bound[sources], kind="stable")]

    def _bound(self, work: Workspace, sources: Array, best: Array) -> None:
        found, stop = self._numbers.zeros(len(sources)), self._run.stop
        bound_sources(self._question, work.dag, work.bounds, sources, best, found, stop)
        self._run.check()
        self.bound[sources] = self._numbers.decode(found)

    def _bound_all(self) -> None:
        sources = self._unsearched()
        never = self._numbers.encode(2 * self._numbers.decode(self._question.most))

        def work(scratch: Scratch, part: Array) -> tuple[int]:
            self._bound(scratch.arrays(self._new_workspace), part, never)
            return (len(part),)

        self._run.progress.begin("bounds", len(sources))
        jobs = [(part,) for part in slices(sources, SOURCES_PER_JOB)]
        self._pool.run(work, jobs, self._run.progress.add)

    def _candidates(self, sources: Array, heaviest: bool = False) -> list[Candidate]:
        """Tighten some bounds. With heaviest, only paths that attain them survive."""
        found, best = {}, self._numbers.encode([self.score])

        def work(scratch: Scratch, source: int) -> tuple[int]:
            space = scratch.arrays(self._new_workspace)
            self._bound(space, np.array([source]), best)
            if self.bound[source] > self.score:
                floor = (
                    self._numbers.encode([self.bound[source] - 1]) if heaviest else best
                )
                mark_survivors(self._question, space.dag, space.bounds, floor)
                marks = np.packbits(
                    [space.bounds.is_end, space.bounds.survives], axis=1
                )
                found[source] = Candidate(source, *marks)
            return (1,)

        self._run.progress.begin("ends", len(sources))
        self._pool.run(work, [(s,) for s in sources.tolist()], self._run.progress.add)
        return [found[s] for s in self._unsearched().tolist() if s in found]

    def _search(self, candidates: list[Candidate], to_the_end: bool) -> None:
        progress = self._run.progress
        progress.begin("search", len(candidates))
        while candidates := [
            c for c in candidates if self.bound[c.source] > self.score
        ]:
            progress.done = progress.total - len(candidates)
            progress.best = min(self.count_of(self.score), FAR)
            batch, later = (
                candidates[:_SOURCES_PER_BATCH],
                candidates[_SOURCES_PER_BATCH:],
            )
            found: dict[int, Incumbent] = {}
            try:
                while waiting := [c for c in batch if c.source not in found]:
                    if not any(map(self._has_rows, waiting)):
                        self._load_rows(waiting + later)
                    jobs = [(c, to_the_end) for c in waiting if self._has_rows(c)]
                    self._pool.run(self._search_source, jobs, found.__setitem__)
            finally:
                for _, best in sorted(found.items()):
                    (score,) = self._numbers.decode(best.score)
                    if score > self.score:
                        self.path, self.score = best.path[: best.size[0]], score
            if to_the_end:
                self.bound[list(found)] = self.score
            candidates = later

    def _search_source(
        self, scratch: Scratch, candidate: Candidate, to_the_end: bool
    ) -> tuple[int, Incumbent]:
        space, best = scratch.arrays(self._new_workspace), self._new_incumbent()
        space.bounds.is_end[:] = self._unpack(candidate.ends)
        steps = _STEPS_PER_SURVIVOR * int(self._unpack(candidate.survivors).sum())
        about = candidate.source, best, steps, to_the_end, self._run.stop
        search_source(self._question, self._table, space, *about)
        return candidate.source, best

    def _has_rows(self, candidate: Candidate) -> bool:
        return self._table.slot[self._unpack(candidate.survivors)].min() >= 0

    def _load_rows(self, candidates: list[Candidate]) -> None:
        """Fill the table for the first candidate, and for as many more as fit."""
        row_bytes = self._size * (8 + 2 * self._question.most.itemsize)
        room = min(_TABLE_BYTES, self._run.limits.memory / 2) / row_bytes
        wanted = candidates[0].survivors.copy()
        for candidate in candidates[1:]:
            if self._unpack(wanted | candidate.survivors).sum() > room:
                break
            wanted |= candidate.survivors
        chosen = np.flatnonzero(self._unpack(wanted))
        del self._table
        self._table = table = self._new_table(chosen)

        def work(scratch: Scratch, part: Array) -> tuple[()]:
            dag = scratch.arrays(self._new_workspace).dag
            counts, graph = scratch.arrays(self._numbers.new_counts), scratch.route
            fill_table(graph, dag, counts, part, chosen, table, self._run.stop)
            return ()

        jobs = [(part,) for part in slices(np.arange(self._size), SOURCES_PER_JOB)]
        self._pool.run(work, jobs, lambda: None)

    def _unpack(self, bits: Array) -> Array:
        return np.unpackbits(bits, count=self._size).view(bool)

    def _new_table(self, chosen: Array) -> Table:
        slot, shape, zeros = (
            np.full(self._size, -1),
            (len(chosen), self._size),
            self._numbers.zeros,
        )
        slot[chosen] = np.arange(len(chosen))
        # Hop counts are exact in half the room.
        distance = np.empty(shape, "f8" if self._question.graph.weighted else "f4")
        table = Table(slot, distance, zeros(*shape), zeros(*shape))
        return self._run.budget.hold(
            table, "the counts of paths", "lower max_length or give termini"
        )

    def _new_incumbent(self) -> Incumbent:
        score = self._numbers.encode([self.score])
        return Incumbent(score, np.zeros(1, np.int64), np.empty(self._size, np.int64))

    def _new_workspace(self, graph: Adjacency) -> Workspace:
        size, steps, zeros = self._size, len(graph.head) + 1, self._numbers.zeros
        entry, exit_, path = np.empty((3, size), np.int64)
        is_end, survives = np.empty((2, size), bool)
        vertex, depth = np.empty((2, steps), np.int64)
        pairs = min(size * size, _KNOWN_PAIRS)
        return Workspace(
            new_dag(graph),
            Bounds(is_end, survives, zeros(size), zeros(size), new_traversal(graph)),
            Meetings(
                entry,
                zeros(size),
                exit_,
                zeros(size),
                np.zeros(pairs, np.int64),
                zeros(pairs),
            ),
            Stack(path, vertex, depth, zeros(steps)),
            self._new_incumbent(),
        )


def _question(layout: Layout, directed: bool, counts: PathCounts) -> Question:
    graph, unit, encode = layout.route, layout.size + 1, counts.numbers.encode
    tails, heads = tails_of(graph), graph.head.astype(np.int64)
    # A step adds at most the paths through its head that do not have the edge inside.
    edges = np.minimum(tails, heads) * unit + np.maximum(tails, heads)
    edge, both_ways = (
        np.unique(edges, return_inverse=True)[1],
        np.zeros(len(edges), object),
    )
    np.add.at(both_ways, edge, counts.arc)
    steps = counts.vertex[heads] - both_ways[edge]

    vertices, is_inside = np.arange(layout.size), counts.vertex > 0
    is_source, is_target = (
        np.isin(vertices, x) for x in (layout.sources, layout.targets)
    )
    may_start = _useful_ends(is_source, tails, heads, counts)
    may_end = _useful_ends(is_target, heads, tails, counts)
    # Where a path and its reverse are both allowed, only one of them is searched.
    rank = (vertices * layout.symmetric).astype(np.int32)
    return Question(
        graph=graph,
        reverse=new_adjacency(layout.size, heads, tails, graph.length),
        directed=directed,
        ends=Ends(
            np.where(may_end, rank, np.int32(-1)), rank, 0.0, float(layout.max_length)
        ),
        gains=Gains(encode(unit * counts.vertex - 1), encode(unit * steps - 1)),
        unit=unit,
        most=encode([unit * counts.total]),
        may_start=may_start,
        may_prepend=is_source & is_inside,
        may_append=is_target & is_inside,
    )


def _useful_ends(
    allowed: Array, tails: Array, heads: Array, counts: PathCounts
) -> Array:
    """Leave out an end that adds nothing, if a path could as well end beside it."""
    is_needed = counts.vertex > 0
    is_needed[tails[~allowed[heads]]] = True
    return allowed & is_needed
