"""The betweenness-central path against graph-tool's betweenness, one thread each."""

from argparse import Namespace
from functools import partial

import graph_tool
from graph_tool.centrality import betweenness

import kcsp_gt as kcsp

from .graphs import DATA
from .measure import (
    in_new_process,
    medians,
    peak_megabytes,
    print_header,
    print_row,
    seconds,
    verdict,
)

#: The goal for each graph, as a ratio of times. Those without one get a minute.
GOALS = {
    "networks/USAir97_332_2126.csv": 6,
    "networks/bus_662_906.csv": 6,
    "networks/email_1133.csv": 3,
    "urban-streets/ahmedabad.net": 5,
    "collection:power": 5,
    "synthetic/ba-10000.csv": None,
    "roads/chicago.csv": None,
}
_MOST_MEGABYTES = 1000


def _measure(file: str, repeats: int) -> None:
    graph_tool.openmp_set_num_threads(1)
    g, goal = kcsp.load_network(file if ":" in file else DATA / file), GOALS[file]
    results = []

    def solve() -> None:
        found = kcsp.betweenness_central_shortest_path(g, threads=1, time_limit=60)
        results.append(found)

    kcsp.betweenness_central_shortest_path(
        kcsp.generators.town(25)
    )  # loads the kernels
    timers = [partial(seconds, solve), partial(seconds, partial(betweenness, g))]
    ours, theirs = medians(timers, repeats if goal else 1)
    best, peak = results[-1], round(peak_megabytes())
    gap = "proven" if best.optimal else f"{best.bound / best.centrality - 1:.0%}"
    if goal:
        met = verdict(goal, ours <= goal * theirs)
    else:
        met = verdict(_MOST_MEGABYTES, peak < _MOST_MEGABYTES).replace(":", " MB:")
    print_row(file, f"{best.centrality:,}", gap, ours, ours / theirs, peak, met)


def report(flags: Namespace) -> None:
    """Print the table."""
    kcsp.betweenness_central_shortest_path(kcsp.generators.town(25))  # to compile
    print_header("graph", "answer", "gap", "seconds", "ratio", "peak MB", "goal")
    for file in GOALS:
        if flags.only.lower() in file.lower() and (":" in file or DATA.is_dir()):
            in_new_process(_measure, file, flags.repeats)
