"""A sweep over lengths against separate solves, and joint plans against greedy ones."""

from argparse import Namespace
from functools import partial

from graph_tool import Graph

import kcsp_gt as kcsp

from . import graphs
from .graphs import DATA
from .measure import medians, print_header, print_row, seconds, verdict

_FILES = {
    "ieeebus_118": "networks/ieeebus_118.csv",
    "London": "urban-streets/london.net",
    "Venice": "urban-streets/venice.net",
}
#: The graph, k and the lines; a total and a bound to reach; and solves for each line.
PLANS = [
    ("dolphins", 1, 2, 55, 55.1, 15),
    ("ieeebus_118", 1, 3, 99, 99.5, 15),
    ("power", 3, 2, 1322, 1322.3, 15),
    ("power", 3, 4, 2066, 2120.1, 15),
    ("London", 3, 4, 466, 477.5, 15),
    ("Venice", 2, 3, 821, 821.8, 15),
    ("Ahmedabad", 3, 5, 1700, 1873.7, 60),
    ("email-Enron", 1, 3, 8784, 8787.3, 15),
]


def _load(name: str, only: str) -> Graph | None:
    is_at_hand = DATA.is_dir() if name in _FILES else graphs.is_at_hand(name)
    if not is_at_hand or only.lower() not in name.lower():
        return None
    return (
        kcsp.load_network(DATA / _FILES[name])
        if name in _FILES
        else graphs.load(name)[0]
    )


def _one_by_one(g: Graph, limits: range) -> list[float]:
    return [kcsp.central_shortest_path(g, 3, max_length=x).centrality for x in limits]


def report(flags: Namespace) -> None:
    """Print the two tables."""
    print_header("frontier at k=3", "paths", "seconds", "over separate solves", "goal")
    for name in ("power", "Ahmedabad", "Chicago"):
        if (g := _load(name, flags.only)) is not None:
            frontier = kcsp.sweep_length(g, k=3)
            apart = partial(_one_by_one, g, range(frontier[-1].hops + 1))
            is_right = set(apart()) == {x.centrality for x in frontier}
            works = partial(kcsp.sweep_length, g, k=3), apart
            ours, theirs = medians([partial(seconds, x) for x in works], flags.repeats)
            met = verdict(0.5, is_right and ours <= theirs / 2)
            print_row(name, len(frontier), ours, ours / theirs, met)

    columns = "greedy", "joint", "bound", "seconds", "solves for each line", "goal"
    print_header("graph", "k", "lines", *columns)
    for name, k, count, total, bound, goal in PLANS:
        if (g := _load(name, flags.only)) is not None:
            greedy = partial(kcsp.plan_lines, g, count, k, closed=True)
            joint = partial(greedy, joint=True)
            solve, plan = (
                partial(kcsp.central_shortest_path, g, k, closed=True),
                joint(),
            )
            time, one = medians(
                [partial(seconds, x) for x in (joint, solve)], flags.repeats
            )
            is_good = plan.total >= 0.997 * total and plan.bound <= 1.01 * bound
            met = verdict(goal, is_good and time <= goal * count * one)
            figures = greedy().total, plan.total, plan.bound, time, time / one / count
            print_row(name, k, count, *figures, met)
