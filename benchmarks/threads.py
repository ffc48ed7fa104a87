"""What a second thread gives to the solves that take more than a second or two."""

import statistics
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

from graph_tool import Graph
from graph_tool.generation import lattice

import kcsp_gt as kcsp

from . import graphs
from .grids import WING, grid_city
from .measure import medians, print_header, print_row, seconds, verdict

#: A graph and the options of a call. "solve" names any function but the usual one.
Question = tuple[Graph, dict[str, Any]]
#: The goal is for solves that take longer than so many seconds on two threads.
_GOAL, _LONG = 1.5, 2


def _in_hops(name: str, k: int) -> Question:
    return graphs.load(name)[0], {"k": k}


def _in_metres(name: str, **options: Any) -> Question:
    g, model = graphs.in_metres(name)
    return g, model | options


def _by_strength() -> Question:
    (g,) = graphs.load("astro-ph")
    return g, {"k": 2, "weights": g.new_ep("double", vals=1 / g.ep.value.a)}


def _closeness() -> Question:
    g = graphs.largest_part(*graphs.load("New York"))
    return g, {"solve": kcsp.closeness_central_shortest_path}


#: For each row: how to make its question, and whether it needs the reference data.
QUESTIONS: dict[str, tuple[Callable[[], Question], bool]] = {
    "email-Enron, k=3": (partial(_in_hops, "email-Enron", 3), False),
    "cond-mat-2005, k=3": (partial(_in_hops, "cond-mat-2005", 3), False),
    "astro-ph, k=2, lengths of 1 / value": (_by_strength, False),
    "Slashdot, k=2": (partial(_in_hops, "Slashdot", 2), True),
    "Barabási-Albert 1,000,000, k=1": (
        lambda: (kcsp.generators.barabasi_albert(10**6, 3), {}),
        False,
    ),
    "a town of 100,000, k=3": (partial(_in_hops, "town of 100,000", 3), False),
    "New York, k=3": (partial(_in_hops, "New York", 3), True),
    "New York, 400 m": (partial(_in_metres, "New York"), True),
    "New York, 400 m, up to 20 km": (
        partial(_in_metres, "New York", max_length=20_000),
        True,
    ),
    "New York, closeness": (_closeness, True),
    "a grid city of 40,000, k=2": (
        lambda: (grid_city(200), {"k": 2, "demand": "population"}),
        False,
    ),
    "a lattice of 1,000,000, k=1": (lambda: (lattice([1000, 1000]), {}), False),
    "wing, k=1": (lambda: (kcsp.load_network(WING), {}), True),
}


def report(flags: Namespace) -> None:
    """Print the table."""
    kcsp.central_shortest_path(kcsp.generators.town(20_000))  # to load the kernels
    columns = "one thread, seconds", "two threads", "speed-up", "cores busy", "goal"
    print_header("question", *columns)
    for name, (make, needs_data) in QUESTIONS.items():
        is_at_hand = graphs.DATA.is_dir() or not needs_data
        if not is_at_hand or flags.only.lower() not in name.lower():
            continue
        g, options = make()
        solve = partial(options.pop("solve", kcsp.central_shortest_path), g, **options)
        busy: list[float] = []
        timers = [partial(_time, solve, 1, []), partial(_time, solve, 2, busy)]
        one, two = medians(timers, flags.repeats)
        goal = verdict(_GOAL, one >= _GOAL * two) if two > _LONG else ""
        print_row(name, one, two, one / two, statistics.median(busy), goal)


def _time(solve: Callable[..., Any], threads: int, busy: list[float]) -> float:
    """Time a solve, and note how many cores it kept busy.

    The speed-up is less than that if the cores slow each other down, as shared ones do.
    """
    before = time.process_time()
    taken = seconds(partial(solve, threads=threads))
    busy.append((time.process_time() - before) / taken)
    return taken
