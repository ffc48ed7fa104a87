"""Loading a long edge list, against pandas.read_csv alone."""

import tempfile
from argparse import Namespace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import kcsp_gt as kcsp

from .measure import medians, print_header, print_row, seconds, verdict


def report(flags: Namespace) -> None:
    """Print the time for a million edges with names and lengths."""
    rng = np.random.default_rng(0)
    names = np.array([f"stop{n}" for n in range(200_000)])
    tails, heads = rng.choice(names, (2, 10**6))
    lengths = rng.uniform(0, 1000, 10**6).round(2)
    edges = pd.DataFrame({"source": tails, "target": heads, "length": lengths})
    with tempfile.TemporaryDirectory() as folder:
        edges.to_csv(file := Path(folder, "edges.csv"), index=False)
        readers = partial(kcsp.load_network, file), partial(pd.read_csv, file)
        ours, bare = medians([partial(seconds, x) for x in readers], flags.repeats)
    print_header("load", "seconds", "over `read_csv`", "goal")
    print_row("a million edges", ours, ours / bare, verdict(4, ours <= 4 * bare))
