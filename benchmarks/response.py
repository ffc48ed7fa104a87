"""How soon things happen: starting up, meeting a time limit, and Ctrl-C."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from argparse import Namespace
from contextlib import suppress
from functools import partial

from graph_tool import Graph

import kcsp_gt as kcsp

from . import graphs
from .measure import medians, print_header, print_row, seconds, verdict

_SMALL_JOB = (
    "import kcsp_gt as k; k.central_shortest_path(k.generators.subdivided_wheel(3))"
)


def _python(*arguments: str, **environment: str) -> float:
    command, environment = [sys.executable, *arguments], os.environ | environment
    return seconds(
        lambda: subprocess.run(
            command, env=environment, cwd=graphs.ROOT, check=True, capture_output=True
        )
    )


def _first_run() -> float:
    with tempfile.TemporaryDirectory() as empty:
        return _python("-c", _SMALL_JOB, NUMBA_CACHE_DIR=empty)


def _delay_of_ctrl_c(g: Graph, after: float) -> float:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(after, os.kill, [os.getpid(), signal.SIGINT]).start()
    start = time.perf_counter()
    with suppress(KeyboardInterrupt):
        kcsp.central_shortest_path(g, 3)
    return time.perf_counter() - start - after


def report(flags: Namespace) -> None:
    """Print the times of start-up, and then those of long runs that are cut short."""
    _python("-c", _SMALL_JOB)
    million = kcsp.generators.town(1_000_000)
    kcsp.central_shortest_path(kcsp.generators.town(20_000))
    print_header("event", "seconds", "goal")
    for name, timer, goal in [
        ("kcsp-gt --help", partial(_python, "-m", "kcsp_gt", "--help"), 0.5),
        ("import and solve a small graph", partial(_python, "-c", _SMALL_JOB), 1.5),
        ("the same, compiling first", _first_run, 20),
    ]:
        (median,) = medians([timer], flags.repeats)
        print_row(name, median, verdict(goal, median < goal))
    worst = max(
        _delay_of_ctrl_c(million, after) for after in (0.1, 0.3, 0.7, 1.5, 3, 8, 20, 30)
    )
    print_row("Ctrl-C on a town of 1,000,000, worst of 8", worst, verdict(1, worst < 1))

    cases = [("town of 1,000,000, k=3", million, {"k": 3}, (0, 3, 30))]
    if graphs.is_at_hand("New York"):
        cases.append(("New York, 400 m", *graphs.in_metres("New York"), (1, 2, 3, 4)))
    print_header("graph", "time_limit", "seconds", "centrality", "bound")
    for name, g, options, limits in cases:
        for limit in limits:
            start = time.perf_counter()
            result = kcsp.central_shortest_path(g, time_limit=limit, **options)
            taken = time.perf_counter() - start
            print_row(name, limit, taken, result.centrality, result.bound)
