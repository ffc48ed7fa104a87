"""Whole calls against Y, the time of graph-tool's all-pairs distances."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from graph_tool import Graph

import kcsp_gt as kcsp

from . import graphs
from .measure import (
    in_new_process,
    medians,
    peak_megabytes,
    print_header,
    print_row,
    seconds,
    verdict,
    yardstick,
)


class Case(NamedTuple):
    """One row of the table."""

    problem: str
    solve: Callable[[Graph], Any]
    goal: float  # in Y
    weighted: bool = False


def _plain(goal: float, *ks: int) -> list[Case]:
    return [Case(f"k={k}", partial(kcsp.central_shortest_path, k=k), goal) for k in ks]


def _five_calls(g: Graph) -> list[kcsp.CentralPath]:
    return [kcsp.central_shortest_path(g, k) for k in range(1, 6)]


def _by_length(g: Graph) -> kcsp.CentralPath:
    return kcsp.central_shortest_path(g, 3, weights=g.ep.length)


def _planner(g: Graph) -> kcsp.CentralPath:
    metres, people = g.ep.length, g.vp.population
    return kcsp.central_shortest_path(
        g, 100, weights=metres, reach_weights=metres, demand=people
    )


CASES = {
    "20 cities": [Case("k=1..5, 100 calls", _five_calls, 5)],
    "Ahmedabad": [
        *_plain(1, 1),
        *_plain(2, 5),
        *_plain(4, 9),
        Case("closeness", kcsp.closeness_central_shortest_path, 10),
        Case("lengths, k=3", _by_length, 5, weighted=True),
        Case("lengths, 100 m, demand", _planner, 10, weighted=True),
    ],
    "Chicago": _plain(0.5, 1, 3, 5),
    "Berlin": _plain(0.05, 1, 3, 5),
    "Sydney": _plain(0.1, 1, 3, 5),
    "ba-10000": _plain(0.5, 1, 2) + _plain(3, 3),
    "ws-10-10000": _plain(0.5, 1, 2) + _plain(3, 3),
    "100 x 100 lattice": _plain(0.5, 1) + _plain(3, 5),
    "as-22july06": _plain(5, 2),
    "town of 100,000": _plain(0.02, 3),
}


def _measure(name: str, repeats: int) -> None:
    loaded, cases = graphs.load(name), CASES[name]

    def solving(case: Case) -> float:
        return seconds(lambda: [case.solve(g) for g in loaded])

    def all_pairs(weighted: bool) -> float:
        return sum(yardstick(g, g.ep.length if weighted else None) for g in loaded)

    peaks = []
    for case in cases:  # before any n x n array; it also loads the kernels
        solving(case)
        peaks.append(peak_megabytes())
    kinds = sorted({case.weighted for case in cases})
    timers = [partial(solving, c) for c in cases] + [
        partial(all_pairs, w) for w in kinds
    ]
    times = medians(timers, repeats)
    for case, time, peak in zip(cases, times, peaks, strict=False):
        y = times[len(cases) + kinds.index(case.weighted)]
        goal = verdict(case.goal, time <= case.goal * y)
        print_row(
            graphs.label(name),
            case.problem,
            time,
            y,
            f"{time / y:.2g}",
            round(peak),
            goal,
        )


def report(flags: Namespace) -> None:
    """Print the main table."""
    small = kcsp.generators.town(500)
    _five_calls(small), _planner(small)  # so that no row's memory includes compiling
    print_header("graph", "problem", "seconds", "Y", "ratio", "peak MB", "goal")
    for name in CASES:
        if flags.only.lower() in name.lower():
            in_new_process(_measure, name, flags.repeats)
