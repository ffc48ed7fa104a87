"""Building the engine's input: balls, the objective and its gains."""

from collections.abc import Callable

import numpy as np

from .._kernels.arrays import Adjacency, Array, Balls, Gains, Objective, Task, tails_of
from .._kernels.balls import fill_balls, fill_gains
from .._kernels.reach import new_wave
from .._kernels.turns import book_advances, fill_advances
from .run import Run
from .team import Team, slices
from .workshop import Workshop

_SMALLER_K = "use a smaller k"


def build_balls(reach: Adjacency, k: float, team: Team, run: Run) -> Balls:
    """Find the ball of every vertex."""
    size = len(reach.start) - 1
    radius, words = k * (1.0 + reach.tolerance), (size + 63) // 64
    pieces: dict[int, Balls] = {}

    def work(_: Workshop, vertices: Array) -> tuple[dict[int, Balls]]:
        wave, room = new_wave(reach), 2**14 + 4 * words
        first, end, found = int(vertices[0]), int(vertices[-1]) + 1, {}
        while first < end and not run.stop[0]:
            out = _new_balls(end - first, room)
            done = fill_balls(reach, radius, first, out, wave, run.stop)
            used = out.start[done]
            piece = Balls(
                out.start[: done + 1], out.word[:used].copy(), out.bits[:used].copy()
            )
            found[first] = run.budget.hold(piece, "the balls", _SMALLER_K)
            first, room = first + done, min(2 * room, 2**18 + 4 * words)
        return (found,)

    def collect(found: dict[int, Balls]) -> None:
        pieces.update(found)
        run.progress.done += sum(len(piece.start) - 1 for piece in found.values())

    run.progress.begin("balls", size)
    team.run(work, _vertex_jobs(size), collect)

    entries = sum(len(piece.word) for piece in pieces.values())
    balls = run.budget.hold(_new_balls(size, entries), "the balls", _SMALLER_K)
    for first in sorted(pieces):
        run.check()
        start, word, bits = pieces.pop(first)
        start = start + balls.start[first]
        balls.start[first : first + len(start)] = start
        balls.word[start[0] : start[-1]], balls.bits[start[0] : start[-1]] = word, bits
    return balls


def new_objective(balls: Balls, demand: Array, *, closed: bool) -> Objective:
    """Score paths by the demand of the items that they cover.

    Unless closed, the items must be the vertices, each within its own ball.
    """
    size = len(balls.start) - 1
    unit = size + 1
    return Objective(
        balls=balls,
        demand=demand[:0] if np.all(demand == 1) else demand,
        toll=np.ones(size, np.int64) if closed else 1 + unit * demand,
        unit=unit,
        total=unit * int(demand.sum()),
    )


def build_gains(route: Adjacency, objective: Objective, team: Team, run: Run) -> Gains:
    """Work out the gain of every vertex and arc."""
    size = len(route.start) - 1
    gains = Gains(np.empty(size, np.int64), np.empty(len(route.head), np.int64))
    run.budget.hold(gains, "the gains", "use a smaller graph")
    _for_all_vertices(fill_gains, route, objective, (gains,), team, run)
    return gains


def allow_for_turns(
    route: Adjacency, task: Task, team: Team, run: Run
) -> tuple[Task, Array]:
    """Return the task with tighter gains, and the opening that each source adds."""
    advance, arc = np.zeros_like(task.gains.arc), task.gains.arc.copy()
    run.budget.hold((advance, arc), "the gains", "use a smaller graph")
    _for_all_vertices(fill_advances, route, task.objective, (advance,), team, run)
    _for_all_vertices(book_advances, route, task.objective, (advance, arc), team, run)
    opening = np.zeros_like(task.gains.first)
    np.maximum.at(opening, tails_of(route), advance)
    return task._replace(gains=task.gains._replace(arc=arc)), opening


def _for_all_vertices(
    fill: Callable[..., None],
    route: Adjacency,
    objective: Objective,
    arrays: tuple[object, ...],
    team: Team,
    run: Run,
) -> None:
    size = len(route.start) - 1

    def work(_: Workshop, vertices: Array) -> tuple[int]:
        bitset = np.zeros((size + 63) // 64, np.uint64)
        fill(route, objective, vertices, *arrays, bitset, run.stop)
        return (len(vertices),)

    run.progress.begin("gains", size)
    team.run(work, _vertex_jobs(size), run.progress.add)


def _new_balls(vertices: int, entries: int) -> Balls:
    return Balls(
        start=np.zeros(vertices + 1, np.int64),
        word=np.empty(entries, np.uint32),
        bits=np.zeros(entries, np.uint64),
    )


def _vertex_jobs(size: int) -> list[tuple[Array]]:
    return [(part,) for part in slices(np.arange(size), max(1000, size // 64))]
