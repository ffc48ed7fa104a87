"""Seeded random graphs and options, and a full check of a result."""

import os
import random
from itertools import combinations, pairwise

import numpy as np
import pytest
from graph_tool import Graph, GraphView
from oracle import Oracle

import kcsp_gt as kcsp
from kcsp_gt import generators

SEEDS = range(int(os.environ.get("KCSP_SEEDS", 20)))
MODEL = ("weights", "reach_weights", "reach_graph")
DECAYS = ([1, 0.5], [1, 0.5, 0.25], [6, 3, 2], [1, 1 / 2, 1 / 3], [2, 2, 0], [0.7], [0])
TERMINI = ("source", "target", "max_length")


def graph_of(edges, size=0, directed=False):
    g = Graph(directed=directed)
    g.add_vertex(max([size, *(max(u, v) + 1 for u, v in edges)]))
    for u, v in edges:
        g.add_edge(u, v)
    return g


def edge_map(g, values, value_type="double"):
    prop = g.new_ep(value_type)
    prop.a[:] = values
    return prop


def grid_edges(width, height):
    across = [(v, v + 1) for v in range(width * height) if (v + 1) % width]
    return across + [(v, v + width) for v in range(width * (height - 1))]


def _lattice(rng):
    edges = grid_edges(rng.randint(2, 6), rng.randint(2, 6))
    keep = rng.choice([1, 1, 0.85])
    return [e for e in edges if rng.random() < keep]


def _layered(rng):
    """Stages joined almost fully, so that paths tie, and vertices beside them."""
    width, depth = rng.randint(2, 3), rng.randint(3, 6)
    size = width * depth
    edges = [
        (u, v) for u, v in combinations(range(size), 2) if v // width - u // width == 1
    ]
    edges = [e for e in edges if rng.random() < 0.85]
    for side in range(size, size + rng.randint(3, 12)):
        edges += [(u, side) for u in rng.sample(range(size), rng.randint(1, 3))]
    return edges


def _loops_with_trees(rng):
    edges = []
    for u in range(0, 3 * rng.randint(2, 6), 3):
        edges += [(u, u + 1), (u, u + 2), (u + 1, u + 3), (u + 2, u + 3)]
    size = edges[-1][1] + 1
    return edges + [
        (rng.randrange(v), v) for v in range(size, size + rng.randint(0, 20))
    ]


def _cube(rng):
    bits = rng.randint(2, 4)
    return [
        (v, v | 1 << b) for v in range(2**bits) for b in range(bits) if not v >> b & 1
    ]


def _sparse(rng):
    size = rng.choice([1, 2, 5, 9, 14, 25, 70])  # 70 needs two words and three batches
    count = int(size * rng.uniform(0.7, 2))
    return [(rng.randrange(size), rng.randrange(size)) for _ in range(count)]


FAMILIES = (
    _lattice,
    _lattice,
    _layered,
    _layered,
    _loops_with_trees,
    _cube,
    _sparse,
    _sparse,
)


def random_graph(rng, directed=None):
    """Make a graph or view with loops, parallel edges and gaps in its indices."""
    directed = rng.random() < 0.4 if directed is None else directed
    edges = rng.choice(FAMILIES)(rng) or [(0, 0)]
    if directed:
        both = rng.choice([0, 0.7, 1])
        edges += [(v, u) for u, v in edges if rng.random() < both]
    edges += [*rng.choices(edges, k=2), (0, 0)]
    labels = list(range(max(map(max, edges)) + 1))
    rng.shuffle(labels)
    g = graph_of(
        [(0, 0)] + [(labels[u], labels[v]) for u, v in edges], directed=directed
    )
    g.remove_edge(g.edge(0, 0))
    return random_view(rng, g) if rng.random() < 0.4 else g


def random_view(rng, g, directed=None):
    vertices, edges = g.new_vp("bool"), g.new_ep("bool")
    vertices.a[:] = [rng.random() < 0.92 for _ in vertices.a]
    vertices.a[int(next(g.vertices()))] = True
    edges.a[:] = [rng.random() < 0.92 for _ in edges.a]
    reverse = g.is_directed() and directed is None and rng.random() < 0.5
    return GraphView(
        g, vfilt=vertices, efilt=edges, reversed=reverse, directed=directed
    )


def random_values(rng, prop_of):
    value_type, values = rng.choice(
        [
            ("int32_t", [1, 1, 2]),
            ("int64_t", [0, 1, 2, 3]),
            ("int32_t", [0, 0, 1]),
            ("int64_t", [10**9, 10**9 + 1, 1]),
            ("double", [0.1, 0.2, 0.3]),
            ("double", [0, 0.1, 0.2, 0.3, 0.7]),
            ("double", [rng.randint(1, 9999) / 1000 for _ in range(50)]),
        ]
    )
    prop = prop_of(value_type)
    prop.a[:] = rng.choices(values, k=len(prop.a))
    return prop


def random_case(seed, always=(), never=(), directed=None):
    """Return a graph, a k and a random combination of options."""
    rng = random.Random(seed)
    g = random_graph(rng, directed)
    vertices = [int(v) for v in g.vertices()]

    def lengths():
        prop = random_values(rng, g.new_ep)
        if prop.value_type() == "double" and rng.random() < 0.3:
            prop.a[:] = rng.choices([1 / 3, 2 / 3, 1], k=len(prop.a))
        return prop

    makers = {
        "closed": lambda: True,
        "source": lambda: rng.choices(vertices, k=rng.choice([1, 1, 4])),
        "target": lambda: rng.choices(vertices, k=rng.choice([1, 1, 4])),
        "weights": lengths,
        "reach_weights": lengths,
        "demand": lambda: random_values(rng, g.new_vp),
        "max_length": lambda: rng.choice([0, 0.6, 1, 2, 3, 5]),
        "reach_graph": lambda: random_view(rng, g.base, rng.choice([None, False])),
    }
    chosen = [
        n for n in makers if n in always or (n not in never and rng.random() < 0.27)
    ]
    options = {name: makers[name]() for name in chosen}
    if "source" in options and "target" in options and rng.random() < 0.2:
        options["target"] = options["source"]
    if "via" in always:
        options["via"] = rng.sample(vertices, min(rng.choice([1, 1, 2]), len(vertices)))
    if "avoid" in always:
        others = sorted(set(vertices) - set(options.get("via", ())))
        options["avoid"] = rng.sample(
            others, min(rng.choice([1, 2, 5]), len(others) // 2)
        )
    if "stations" in always:
        options["stations"] = rng.sample(
            vertices, 1 + len(vertices) // rng.randint(2, 5)
        )
    if "decay" in always:
        options["decay"] = rng.choice(DECAYS)
    ks = (
        [0, 0.3, 0.6, 1, 2, 4.5]
        if "reach_weights" in options
        else [0, 1, 1, 1, 2, 2, 3, 50]
    )
    return g, rng.choice(ks), options


def close(number):
    return pytest.approx(float(number), rel=1e-12, abs=1e-12)


def assert_describes_its_path(result, g, oracle):
    """Check every field of a result, but for its centrality, against its path."""
    path = result.path.tolist()
    covered = oracle.covered(path, result.k)
    assert result.neighbourhood.tolist() == sorted(covered - set(path))
    assert result.hops == len(path) - 1
    assert result.length == close(oracle.length(path))
    demand = oracle.options.get("demand")
    worth = {v: 1 if demand is None else float(demand.a[v]) for v in oracle.vertices}
    assert result.coverage == close(
        sum(worth[v] for v in covered) / (sum(worth.values()) or 1)
    )

    assert np.flatnonzero(result.on_path.a).tolist() == sorted(set(path))
    assert np.array_equal(
        np.flatnonzero(result.in_neighbourhood.a), result.neighbourhood
    )
    for v in oracle.vertices:
        assert result.distance.a[v] == close(oracle.distance(path, v))
    assert result.stations.tolist() == oracle.stations(path)
    for v in oracle.vertices:
        nearest = int(result.nearest.a[v])
        assert (nearest in oracle.stations(path)) if v in covered else nearest == -1
        if v in covered:
            assert oracle.distance([nearest], v) == oracle.distance(path, v)
    assert [(int(e.source()), int(e.target())) for e in result.edges] == [
        *pairwise(path)
    ]
    marked = [e for e in g.edges() if result.path_edges[e]]
    step = tuple if g.is_directed() else sorted
    ends = [step((int(e.source()), int(e.target()))) for e in marked]
    steps = [tuple(step(pair)) for pair in pairwise(path)]
    assert sorted(map(tuple, ends)) == sorted(set(steps))
    weights = oracle.options.get("weights")
    assert result.length == close(
        sum(
            steps.count(tuple(pair)) * (1 if weights is None else weights[e])
            for e, pair in zip(marked, ends, strict=True)
        )
    )


def hard_sat_gadget():
    """A random formula of 120 variables, at the density where they are hardest."""
    rng = random.Random(1)
    clauses = [
        [rng.choice([x, -x]) for x in rng.sample(range(1, 121), 3)] for _ in range(511)
    ]
    return generators.sat_gadget(clauses)


def solvable_cases(label, solve, **kinds):
    """Yield the cases that have an answer, and check that the others are refused."""
    solved = 0
    for seed in SEEDS:
        print("seed", seed)
        g, k, options = random_case(f"{label} {seed}", **kinds)
        oracle = Oracle(g, **options)
        paths = oracle.paths()
        if paths:
            solved += 1
            yield g, k, options, oracle, paths
        else:
            with pytest.raises(
                kcsp.NoPathError, match=r"unreachable|max_length|via|avoid"
            ):
                solve(g, **options)
    assert solved > len(SEEDS) / (4 if "via" in kinds.get("always", ()) else 2)


def assert_is_best(result, g, oracle, paths, k):
    centrality, hops = oracle.best(paths, k)
    assert (result.centrality, result.hops) == (close(centrality), hops)
    assert tuple(result.path) in paths
    assert oracle.centrality(result.path.tolist(), k) == centrality
    assert result.optimal
    assert (result.k, result.bound) == (k, result.centrality)
    assert_describes_its_path(result, g, oracle)


def distinct(paths):
    """Count a path and its reverse as one."""
    return {min(tuple(path), tuple(path[::-1])) for path in paths}


def ranking(oracle, paths, k):
    """List minus the centrality and the hops of each distinct path, best first."""
    return sorted((-oracle.centrality(p, k), len(p) - 1) for p in distinct(paths))
