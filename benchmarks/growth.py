"""How time changes with the size of the graph."""

from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

from graph_tool import Graph
from matplotlib.figure import Figure

import kcsp_gt as kcsp

from .matrix import FAMILIES
from .measure import medians, print_header, print_row, seconds

_SIZES = (1000, 3000, 10_000, 30_000, 100_000, 300_000, 1_000_000)
#: A family stops growing once it takes so many seconds.
_LONG_ENOUGH = 3


def _time(g: Graph, **options: Any) -> float:
    return seconds(lambda: kcsp.central_shortest_path(g, **options))


def report(flags: Namespace) -> None:
    """Time each family at growing sizes, and draw that in output/sizes.png."""
    _time(kcsp.generators.town(20_000))  # to load the kernels
    print_header("seconds at k=1", *(f"{size:,}" for size in _SIZES))
    axes = Figure((7, 4.2), layout="constrained").subplots()
    families = FAMILIES | {"streets in metres": FAMILIES["streets"]}
    for name, make in families.items():
        times: list[float] = []
        while len(times) < len(_SIZES) and max(times, default=0) < _LONG_ENOUGH:
            g = make(_SIZES[len(times)])
            weights = "length" if "metres" in name else None
            times += medians([partial(_time, g, weights=weights)], flags.repeats)
        print_row(name, *times)
        axes.loglog(_SIZES[: len(times)], times, "o-", markersize=4, label=name)
    axes.set(xlabel="vertices", ylabel="seconds to a proven optimum, k=1")
    axes.grid(alpha=0.3)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    Path("output").mkdir(exist_ok=True)
    axes.figure.savefig("output/sizes.png", dpi=120)
