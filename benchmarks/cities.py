"""The command plan on real cities: a new process, with all its outputs."""

import json
import subprocess
import sys
import tempfile
from argparse import Namespace
from functools import partial
from typing import Any

from . import graphs
from .measure import (
    medians,
    print_header,
    print_row,
    sampled_yardstick,
    seconds,
    verdict,
)

#: Each city's folder, streets and people.
CITIES = [
    ("porto-alegre", "poa_osm.pbf", "poa_hexgrid.csv"),
    ("helsinki", "Helsinki.osm.pbf", "helsinki_population_grid_2020.gpkg"),
    ("porto", "porto_portugal.osm.pbf", None),
]
_FLAGS = "--max-length 12000 --draw a.png --draw a.html --geojson a.json --gtfs a.zip"
_MOST_MEGABYTES = 1000
#: As kcsp-gt, and then it prints its peak memory.
_COMMAND = f"""
import sys
from kcsp_gt._cli.main import main
assert main() == 0
sys.path.append({str(graphs.ROOT)!r})
from benchmarks.measure import peak_megabytes
print(peak_megabytes())
"""


def _plan(city: str, streets: str, people: str | None) -> tuple[dict[str, Any], float]:
    folder = graphs.DATA.resolve() / "cities" / city
    inputs = [folder / streets, *(["--people", folder / people] if people else [])]
    command = [
        sys.executable,
        "-c",
        _COMMAND,
        "plan",
        *inputs,
        *_FLAGS.split(),
        "--json",
    ]
    with tempfile.TemporaryDirectory() as scratch:
        done = subprocess.run(command, cwd=scratch, check=True, capture_output=True)
    lines, peak = done.stdout.splitlines()
    return json.loads(lines)[0], float(peak)


def report(flags: Namespace) -> None:
    """Print the table. Y is Porto Alegre's, as in the table of metres."""
    if not graphs.is_at_hand("Porto Alegre"):
        return
    g, model = graphs.in_metres("Porto Alegre")
    all_pairs = partial(sampled_yardstick, g, model["weights"])
    _plan(*CITIES[1])  # so that no row includes compiling
    print_header("kcsp-gt plan", "served", "seconds", "Y", "ratio", "peak MB", "goal")
    for city in CITIES:
        line, peak = _plan(*city)
        time, y = medians(
            [partial(seconds, partial(_plan, *city)), all_pairs], flags.repeats
        )
        served, met = (
            f"{line['served']:,} {line['counts']}",
            time <= y and peak < _MOST_MEGABYTES,
        )
        goal = verdict(1, met) if city is CITIES[0] else ""
        print_row(city[0], served, time, y, time / y, round(peak), goal)
