"""through_centrality against betweenness, and other questions against one solve."""

import warnings
from argparse import Namespace
from functools import partial

import numpy as np
from graph_tool import openmp_get_num_threads, openmp_set_num_threads
from graph_tool.centrality import betweenness

import kcsp_gt as kcsp

from . import graphs
from .measure import medians, print_header, print_row, seconds, verdict

#: The graph, k, and what the values of through_centrality add up to.
SUMS = [
    ("power", 3, 2_843_448),
    ("hep-th", 2, 4_340_858),
    ("Facebook", 1, 8_809_382),
    ("Ahmedabad", 3, 932_629),
]
QUESTIONS = [("email-Enron", 2), ("Sydney", 3)]
_LONGEST = 30


def _measure_through(name: str, k: int, expected: int, repeats: int) -> None:
    (g,) = graphs.load(name)
    through = partial(kcsp.through_centrality, g, k, threads=1)
    total, threads = int(np.nansum(through().fa)), openmp_get_num_threads()
    openmp_set_num_threads(1)
    timers = [partial(seconds, through), partial(seconds, partial(betweenness, g))]
    ours, theirs = medians(timers, repeats)
    openmp_set_num_threads(threads)
    goal = verdict(2, total == expected and ours <= 2 * theirs)
    print_row(name, k, f"{total:,}", ours, ours / theirs, goal)


def _measure_questions(name: str, k: int, repeats: int) -> None:
    (g,) = graphs.load(name)
    solve = partial(kcsp.central_shortest_path, g, k)
    path = solve().path
    # As vertices, since a number that is also another vertex's id draws a warning.
    middle = g.vertex(path[len(path) // 2])
    stop = g.vertex(np.random.default_rng(0).integers(g.num_vertices()))
    through = partial(kcsp.through_centrality, g, k, time_limit=_LONGEST)
    questions = {
        "`via` a random vertex": (partial(solve, via=stop), 2),
        "`decay`, halving": (partial(solve, decay=0.5 ** np.arange(k)), 2),
        "`avoid` the middle": (partial(solve, avoid=middle), 4),
        "the best 100": (partial(kcsp.top_central_paths, g, k, 100), 5),
        "`through_centrality`, `within=0.02`": (partial(through, within=0.02), 20),
    }
    for question, (work, goal) in questions.items():
        with warnings.catch_warnings(record=True) as cut_short:
            warnings.simplefilter("always", UserWarning)
            timers = [partial(seconds, work), partial(seconds, solve)]
            time, plain = medians(timers, repeats)
        met = time <= goal * plain and not cut_short
        print_row(name, k, question, time, time / plain, verdict(goal, met))


def report(flags: Namespace) -> None:
    """Print the two tables."""

    def is_wanted(name: str) -> bool:
        return graphs.is_at_hand(name) and flags.only.lower() in name.lower()

    kcsp.through_centrality(kcsp.generators.town(5000), decay=[1, 0.5], within=0.1)
    print_header("graph", "k", "sum", "seconds", "over `betweenness`", "goal")
    for name, k, expected in SUMS:
        if is_wanted(name):
            _measure_through(name, k, expected, flags.repeats)
    print_header("graph", "k", "question", "seconds", "over one solve", "goal")
    for name, k in QUESTIONS:
        if is_wanted(name):
            _measure_questions(name, k, flags.repeats)
