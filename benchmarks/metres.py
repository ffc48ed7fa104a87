"""The planner's model on whole cities: lengths, a 400 m walk, and people."""

from argparse import Namespace
from functools import partial

import kcsp_gt as kcsp

from . import graphs
from .measure import (
    in_new_process,
    medians,
    peak_megabytes,
    print_header,
    print_row,
    sampled_yardstick,
    seconds,
    verdict,
)

#: The graph, max_length, and the goal in Y.
CASES = [
    ("Porto Alegre", 12_000, 0.07),
    ("Porto", 12_000, 0.01),
    ("New York", None, 0.002),
    ("New York", 20_000, 0.004),
    ("town of 10,000", None, 0.1),
    ("town of 100,000", None, 0.02),
]
_MOST_MEGABYTES = 1500


def _measure(name: str, max_length: int | None, goal: float, repeats: int) -> None:
    g, model = graphs.in_metres(name)
    solve = partial(kcsp.central_shortest_path, g, max_length=max_length, **model)
    result, peak = solve(), peak_megabytes()
    time, y = medians(
        [partial(seconds, solve), partial(sampled_yardstick, g, model["weights"])],
        repeats,
    )
    met = result.optimal and time <= goal * y and peak < _MOST_MEGABYTES
    answer = f"{result.centrality:,}"
    print_row(
        name,
        max_length or "",
        answer,
        time,
        y,
        time / y,
        round(peak),
        verdict(goal, met),
    )


def report(flags: Namespace) -> None:
    """Print the table."""
    g, model = graphs.in_metres("town of 500")
    kcsp.central_shortest_path(g, **model)  # so that no row's memory includes compiling
    print_header(
        "graph", "max_length", "answer", "seconds", "Y", "ratio", "peak MB", "goal"
    )
    for case in CASES:
        if flags.only.lower() in case[0].lower() and graphs.is_at_hand(case[0]):
            in_new_process(_measure, *case, flags.repeats)
