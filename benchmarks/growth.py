"""How time changes with the size of the graph, and with a second thread."""

from argparse import Namespace
from functools import partial
from typing import Any

import numpy as np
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
)


def _time(g: Graph, **options: Any) -> float:
    return seconds(lambda: kcsp.central_shortest_path(g, **{"k": 3} | options))


def report(flags: Namespace) -> None:
    """Print the tables."""
    _time(kcsp.generators.town(20_000))
    print_header("graph, k=3", "one thread, seconds", "two threads", "speed-up", "goal")
    for name in ("Chicago", "Berlin", "Sydney"):
        (g,) = graphs.load(name)
        one, two = medians(
            [partial(_time, g, threads=n) for n in (1, 2)], flags.repeats
        )
        print_row(
            graphs.label(name), one, two, one / two, verdict(1.7, one >= 1.7 * two)
        )

    sizes = (20_000, 50_000, 100_000, 200_000)
    towns = [graphs.in_metres(f"town of {size}") for size in sizes]
    print_header("seconds on a town of", *(f"{size:,}" for size in sizes), "exponent")
    for name, timers in [
        ("hops, k=3", [partial(_time, g) for g, _ in towns]),
        ("metres, 400 m", [partial(_time, g, **model) for g, model in towns]),
    ]:
        times = medians(timers, flags.repeats)
        print_row(name, *times, np.polyfit(np.log(sizes), np.log(times), 1)[0])

    print_header("graph, k=3", "centrality", "seconds", "peak MB", "goal")
    in_new_process(_a_million)


def _a_million() -> None:
    g, results = kcsp.generators.town(1_000_000), []
    time = seconds(lambda: results.append(kcsp.central_shortest_path(g, 3)))
    figures = results[0].centrality, time, round(peak_megabytes())
    print_row("town of 1,000,000", *figures, verdict(600, time <= 600))
