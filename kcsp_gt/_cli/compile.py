"""Compiling every kernel ahead of time, by asking one question of each kind."""

import multiprocessing
import tempfile
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import numpy as np

from .. import generators
from .._api.alternatives import through_centrality
from .._api.betweenness import betweenness_central_shortest_path
from .._api.central import central_diametral_path, central_shortest_path
from .._api.closeness import closeness_central_shortest_path
from .._runtime.machine import usable_cores

_STREET = """<osm version="0.6">
  <node id="1" lon="9" lat="0"/> <node id="2" lon="9.018" lat="0"/>
  <way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>
</osm>"""


def compile_all() -> None:
    """Fill numba's cache on all the cores, and say when each part is ready."""
    start, cores = time.monotonic(), min(usable_cores(), len(_PARTS))
    with multiprocessing.get_context("spawn").Pool(cores) as pool:
        for name in pool.imap_unordered(_compile, _PARTS):
            print(f"{name}: ready after {time.monotonic() - start:.0f} s", flush=True)


def _compile(name: str) -> str:
    _PARTS[name]()
    return name


def _streets() -> None:
    g = generators.town(600)
    for weights in (None, "length"):
        central_shortest_path(g, weights=weights, decay=[1, 0.5])
    central_shortest_path(g, pruning="suffix", source=0)
    central_shortest_path(g, source=0, target=99, detour=0.2)
    through_centrality(g, source=0)
    closeness_central_shortest_path(g)
    g.set_directed(True)
    central_diametral_path(g)
    central_diametral_path(g, time_limit=0)


def _hubs() -> None:
    g = generators.barabasi_albert(3000, 3)
    central_shortest_path(g, 3)
    central_shortest_path(g, weights=1 + np.arange(g.num_edges()) % 3)


def _betweenness() -> None:
    for loops in (3, 60):  # the second has too many paths to count in floats
        betweenness_central_shortest_path(generators.loop_chain(loops), max_length=4)


def _bus_lines() -> None:
    with suppress(ImportError), tempfile.TemporaryDirectory() as folder:
        transit, street = import_module("kcsp_gt.transit"), Path(folder, "street.osm")
        street.write_text(_STREET)
        people = Path(folder, "people.csv")
        people.write_text("lon,lat,population\n9,0,300\n9.018,0,200")
        transit.plan(transit.load_city(street, people))


_PARTS = {
    "streets": _streets,
    "graphs with hubs": _hubs,
    "betweenness": _betweenness,
    "bus lines, if their extra is installed": _bus_lines,
}
