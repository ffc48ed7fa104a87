"""How time changes with the size of the graph, and with a second thread."""

import math
from argparse import Namespace
from functools import partial
from typing import Any

from graph_tool import Graph

import kcsp_gt as kcsp

from . import graphs
from .measure import medians, print_header, print_row, seconds, verdict


def _time(g: Graph, **options: Any) -> float:
    return seconds(lambda: kcsp.central_shortest_path(g, 3, **options))


def report(flags: Namespace) -> None:
    """Print both tables, for k=3."""
    _time(kcsp.generators.town(50))
    print_header("graph, k=3", "one thread, seconds", "two threads", "speed-up", "goal")
    for name in ("Chicago", "Berlin", "Sydney"):
        (g,) = graphs.load(name)
        one, two = medians(
            [partial(_time, g, threads=n) for n in (1, 2)], flags.repeats
        )
        print_row(
            graphs.label(name), one, two, one / two, f"1.7: {verdict(one >= 1.7 * two)}"
        )

    sizes = (10_000, 20_000, 50_000, 100_000)
    times = medians(
        [partial(_time, kcsp.generators.town(n)) for n in sizes], flags.repeats
    )
    print_header("town, k=3", "seconds", "exponent since the row above")
    for i, (size, time) in enumerate(zip(sizes, times, strict=True)):
        exponent = math.log(time / times[i - 1], size / sizes[i - 1]) if i else ""
        print_row(f"{size:,}", time, exponent)
