"""Gains: bounds on what each step of a path adds, and two ways to tighten them."""

from collections.abc import Callable

import numpy as np

from .._kernels.arrays import Adjacency, Array, Gains, Objective, Task, tails_of
from .._kernels.coverage.balls import demand_of, fill_gains
from .._kernels.coverage.turns import book_advances, fill_advances
from .._runtime.run import Run
from .._runtime.scratch import Scratch
from .._runtime.threads import ThreadPool, vertex_jobs


def build_gains(
    route: Adjacency, objective: Objective, pool: ThreadPool, run: Run
) -> Gains:
    """Work out the gain of every vertex and arc."""
    size = len(route.start) - 1
    gains = Gains(np.empty(size, np.int64), np.empty(len(route.head), np.int64))
    run.budget.hold(gains, "the gains", "use a smaller graph")
    _for_all_vertices(fill_gains, route, objective, (gains,), pool, run)
    return gains


def allow_for_turns(
    route: Adjacency, task: Task, pool: ThreadPool, run: Run
) -> tuple[Task, Array]:
    """Return the task with tighter gains, and the opening that each source adds."""
    advance, arc = np.zeros_like(task.gains.arc), task.gains.arc.copy()
    run.budget.hold((advance, arc), "the gains", "use a smaller graph")
    _for_all_vertices(fill_advances, route, task.objective, (advance,), pool, run)
    _for_all_vertices(book_advances, route, task.objective, (advance, arc), pool, run)
    opening = np.zeros_like(task.gains.first)
    np.maximum.at(opening, tails_of(route), advance)
    return task._replace(gains=task.gains._replace(arc=arc)), opening


def allow_for_core(
    route: Adjacency, task: Task, path: Array, pool: ThreadPool, run: Run
) -> tuple[Task, Array]:
    """Grant every path the *core*: all that this path covers more than once.

    Gains then cannot count the core over and over. Returns the task with the rest
    of each ball, and the core's score as each source's opening.
    """
    balls, _, toll, unit, _, words = task.objective
    covered, core = np.zeros((2, words), "<u8")
    for v in path:
        ball = slice(balls.start[v], balls.start[v + 1])
        core[balls.word[ball]] |= covered[balls.word[ball]] & balls.bits[ball]
        covered[balls.word[ball]] |= balls.bits[ball]

    bits = run.budget.hold(np.empty_like(balls.bits), "the balls", "use a smaller k")
    for start in range(0, len(bits), 2**20):  # in parts, to stop on time
        run.check()
        part = slice(start, start + 2**20)
        bits[part] = balls.bits[part] & ~core[balls.word[part]]
    rest = task.objective._replace(balls=balls._replace(bits=bits))
    gains = build_gains(route, rest, pool, run)
    return Task(rest, gains, task.ends), np.full(
        len(toll), unit * demand_of(task.objective, core)
    )


def _for_all_vertices(
    fill: Callable[..., None],
    route: Adjacency,
    objective: Objective,
    arrays: tuple[object, ...],
    pool: ThreadPool,
    run: Run,
) -> None:
    size = len(route.start) - 1

    def work(_: Scratch, vertices: Array) -> tuple[int]:
        bitset = np.zeros(objective.words, np.uint64)
        fill(route, objective, vertices, *arrays, bitset, run.stop)
        return (len(vertices),)

    run.progress.begin("gains", size)
    pool.run(work, vertex_jobs(size), run.progress.add)
