"""The graphs that are measured, and stand-ins for those of the reference data."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from graph_tool import Graph, GraphView
from graph_tool.generation import lattice

import kcsp_gt as kcsp
from kcsp_gt import generators
from kcsp_gt._core.graph_tool import topology

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("KCSP_DATA", ROOT.parent / "shared" / "data"))

# fmt: off
_CITY_SIZES = (
    2870, 210, 541, 179, 1496, 32, 217, 488, 240, 252,
    248, 335, 697, 169, 584, 869, 1840, 467, 169, 192,
)
# fmt: on
_ROAD_SIZES = {"Chicago": 11_189, "Berlin": 12_116, "Sydney": 29_405}
_FROM_SNAP = {
    "Facebook": "facebook_combined.txt.gz",
    "Slashdot": "soc-Slashdot0902.txt.gz",
}
_IN_METRES = ("New York", "Porto", "Porto Alegre")
_FAMILIES = {
    "ba-10000": generators.barabasi_albert,
    "ws-10-10000": generators.watts_strogatz,
}


def label(name: str) -> str:
    """Mark the name of a graph for which a generated one stands in."""
    replaced = name in ("20 cities", "Ahmedabad", *_ROAD_SIZES, *_FAMILIES)
    return f"generated like {name}" if replaced and not DATA.is_dir() else name


def load(name: str) -> list[Graph]:
    """Return the graph of this name, or the 20 cities."""
    real = DATA.is_dir()
    if name == "20 cities" and real:
        return [kcsp.load_network(f) for f in sorted(DATA.glob("urban-streets/*.net"))]
    if name == "20 cities":
        return [generators.town(size, seed=size) for size in _CITY_SIZES]
    if name == "Ahmedabad":
        return [_ahmedabad() if real else generators.town(2870)]
    if name in _ROAD_SIZES:
        file = DATA / f"roads/{name.lower()}.csv"
        return [kcsp.load_network(file) if real else generators.town(_ROAD_SIZES[name])]
    if name in _FAMILIES:
        file = DATA / f"synthetic/{name}.csv"
        return [kcsp.load_network(file) if real else _FAMILIES[name](10_000)]
    if name in _FROM_SNAP:
        return [kcsp.load_network(DATA / "hubs" / _FROM_SNAP[name], directed=False)]
    if name in _IN_METRES:
        return [GraphView(in_metres(name)[0].base, directed=False)]
    if name == "100 x 100 lattice":
        return [lattice([100, 100])]
    if name.startswith("town of "):
        return [generators.town(int(name.removeprefix("town of ").replace(",", "")))]
    return [kcsp.load_network(f"collection:{name}")]


def is_at_hand(name: str) -> bool:
    """Tell whether a graph can be had as it is, with no stand-in."""
    return DATA.is_dir() or name not in (
        "Ahmedabad",
        *_ROAD_SIZES,
        *_FROM_SNAP,
        *_IN_METRES,
    )


def largest_part(g: Graph) -> Graph:
    """Return a copy of the largest component."""
    return topology.extract_largest_component(g, prune=True)


def in_metres(name: str, least_class: int = 1) -> tuple[Graph, dict[str, Any]]:
    """Return the streets that buses may use, and the options of a 400 m walk."""
    stem = f"metres/{name.lower().replace(' ', '-')}"
    if name.startswith("town of "):
        (g,) = load(name)
    else:
        rows = np.loadtxt(DATA / f"{stem}.csv.gz", delimiter=",", skiprows=1)
        g = Graph(directed=name != "New York")
        g.add_edge_list(rows[:, :2].astype(int))
        for column, values in zip(
            ("length", "class", "walk"), rows.T[2:], strict=False
        ):
            g.ep[column] = g.new_ep("double")
            g.ep[column].a = values
    if (people := DATA / f"{stem}-junctions.csv.gz").exists():
        g.vp.population = g.new_vp("int64_t")
        g.vp.population.a = np.loadtxt(people, delimiter=",", skiprows=1)[:, 3]
    model = {"k": 400, "closed": True, "demand": g.vp.get("population")}
    model["weights"] = model["reach_weights"] = g.ep.length
    if "walk" in g.ep:
        model["reach_graph"] = GraphView(g, efilt=g.ep.walk.a > 0)
        g = GraphView(g, efilt=g.ep["class"].a >= least_class)
    return g, model


def _ahmedabad() -> Graph:
    """Read its streets with their lengths, and give it a random population."""
    rows = np.loadtxt(DATA / "urban-streets/ahmedabad_edge_info.txt")
    g = Graph(directed=False)
    g.ep.length = g.new_ep("double")
    ends = np.unique(rows[:, [1, 4]].ravel(), return_inverse=True)[1].reshape(-1, 2)
    g.add_edge_list(np.column_stack([ends, rows[:, 7]]), eprops=[g.ep.length])
    people = np.random.default_rng(0).integers(100, size=g.num_vertices())
    g.vp.population = g.new_vp("int64_t", vals=people)
    return g
