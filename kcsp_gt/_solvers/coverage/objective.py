"""Building the engine's input: the balls and the objective."""

import mmap
import threading
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..._core.arrays import Adjacency, Array, Balls, Objective
from ..._core.balls import common_demand, copy_band, fill_balls, widen_balls
from ..._core.traversal import new_traversal
from ..._problem.demand import Demand
from ..._runtime.run import Run
from ..._runtime.scratch import Scratch
from ..._runtime.threads import ThreadPool, vertex_jobs

_SMALLER_K = "use a smaller k"

#: Widening the balls takes a round for each hop, and a search does not. Beyond this
#: many hops, a search is the quicker.
_MOST_WIDENINGS = 12

#: The balls' size is not known beforehand, so they are found in pieces, which double
#: from the first number of entries to the second. Each has room for a few dense balls.
_FIRST_PIECE, _LARGEST_PIECE = 2**14, 2**18


def build_balls(
    reach: Adjacency,
    k: float,
    wanted: Array,
    pool: ThreadPool,
    run: Run,
    widen: bool = False,
) -> Balls:
    """Find the balls of the vertices wanted, and leave the others empty.

    widen is for graphs with hubs, where a search for each ball would read much of the
    graph. Each is then the union of some balls of one hop less.
    """
    size = len(reach.start) - 1
    centres = np.full(size, -1)
    centres[wanted] = wanted
    may_widen = widen and not reach.weighted and 2 * len(wanted) > size
    if may_widen and 2 < k <= _MOST_WIDENINGS:
        smaller = build_balls(reach, k - 1, np.arange(size), pool, run, widen)
        widening = partial(widen_balls, reach, smaller, stop=run.stop)
        return _gather(centres, widening, pool, run)

    radius, local = k * (1.0 + reach.tolerance), threading.local()

    def search(some: Array, out: Balls) -> int:
        if not hasattr(local, "traversal"):
            local.traversal = new_traversal(reach)
        return fill_balls(reach, radius, some, out, local.traversal, run.stop)

    return _gather(centres, search, pool, run)


def _gather(
    centres: Array, fill: Callable[[Array, Balls], int], pool: ThreadPool, run: Run
) -> Balls:
    """Have the threads fill pieces of the balls, and put those together."""
    size, words = len(centres), (len(centres) + 63) // 64
    pieces: dict[int, Balls] = {}

    def work(_: Scratch, vertices: Array) -> tuple[dict[int, Balls]]:
        room = _FIRST_PIECE + 4 * words
        first, end, found = int(vertices[0]), int(vertices[-1]) + 1, {}
        while first < end and not run.stop[0]:
            out = _new_balls(end - first, room)
            done = fill(centres[first:end], out)
            used = out.start[done]
            piece = Balls(out.start[: done + 1], *(_mapped(x[:used]) for x in out[1:]))
            found[first] = run.budget.hold(piece, "the balls", _SMALLER_K)
            first, room = first + done, min(2 * room, _LARGEST_PIECE + 4 * words)
        return (found,)

    def collect(found: dict[int, Balls]) -> None:
        pieces.update(found)
        run.progress.done += sum(len(piece.start) - 1 for piece in found.values())

    run.progress.begin("balls", size)
    pool.run(work, vertex_jobs(size), collect)

    firsts = sorted(pieces)
    ends = np.cumsum([len(pieces[first].word) for first in firsts])
    balls = run.budget.hold(_new_balls(size, ends[-1]), "the balls", _SMALLER_K)

    def put_in_place(_: Scratch, first: int, end: int) -> tuple[()]:
        start, word, bits = pieces.pop(first)
        begin = end - len(word)
        balls.start[first + 1 : first + len(start)] = begin + start[1:]
        balls.word[begin:end], balls.bits[begin:end] = word, bits
        return ()

    pool.run(put_in_place, list(zip(firsts, ends, strict=True)), lambda: None)
    return balls


def _mapped(values: Array) -> Array:
    """Copy an array to pages of its own, which go back to the system when it dies.

    malloc would keep a thread's freed pieces, and the balls would take twice the room.
    """
    if values.nbytes < mmap.PAGESIZE * 4:
        return values.copy()
    copy = np.frombuffer(mmap.mmap(-1, values.nbytes, mmap.MAP_PRIVATE), values.dtype)
    copy[:] = values
    return copy


def stack_bands(bands: Sequence[Balls], run: Run) -> Balls:
    """Join each vertex's balls of several radii, each on its own run of words."""
    if len(bands) == 1:
        return bands[0]
    size, start = len(bands[0].start) - 1, np.sum([band.start for band in bands], 0)
    balls = _new_balls(size, int(start[-1]))._replace(start=start)
    run.budget.hold(balls, "the balls", "use fewer shares in decay")
    free = start[:-1].copy()
    for number, band in enumerate(bands):
        copy_band(band, number * ((size + 63) // 64), free, balls)
    return balls


def new_objective(balls: Balls, demand: Array, *, closed: bool) -> Objective:
    """Score paths by the demand that they cover, given a row of it for each band.

    Unless it is closed, each vertex that has a ball is charged its own demand.
    """
    size = len(balls.start) - 1
    unit = size + 1
    # No ball has the items that fill up a band's last word.
    items = np.pad(demand, [(0, 0), (0, -size % 64)], "edge").ravel()
    own = 0 if closed else demand.sum(axis=0) * (np.diff(balls.start) > 0)
    return Objective(
        balls=balls,
        demand=np.empty(0, np.int64) if np.all(items == 1) else items,
        common=common_demand(items),
        toll=np.ones(size, np.int64) + unit * own,
        unit=unit,
        total=unit * int(demand.sum()),
        words=len(items) // 64,
    )


def with_waypoints(objective: Objective, via: Array, avoid: Array) -> Objective:
    """Reward each vertex of via, and charge each of avoid, more than all the demand.

    Only the paths that obey both then cover as much as the objective's bonus.
    """
    toll, stake = objective.toll.copy(), objective.total + objective.unit
    toll[via] -= stake
    toll[avoid] += stake
    bonus = stake * len(via)
    return objective._replace(toll=toll, total=objective.total + bonus, bonus=bonus)


def closed_objective(balls: Balls, demand: Array) -> Objective:
    """Score paths by all that they cover, given a demand that may be fractional."""
    return new_objective(balls, Demand.of(demand[None]).fixed, closed=True)


def _new_balls(vertices: int, entries: int) -> Balls:
    return Balls(
        start=np.zeros(vertices + 1, np.int64),
        word=np.empty(entries, np.uint32),
        bits=np.zeros(entries, np.uint64),
    )
