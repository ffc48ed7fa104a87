import random
from itertools import product

import numpy as np
import pytest
from oracle import Oracle

import kcsp_gt as kcsp
from kcsp_gt import generators


@pytest.mark.parametrize(
    ("make", "size", "vertices", "edges"),
    [
        (generators.barabasi_albert, 200, 200, 396),
        (generators.watts_strogatz, 200, 200, 400),
        (generators.loop_chain, 10, 251 + 250, 260 + 250),
    ],
)
def test_random_families_have_the_papers_sizes(make, size, vertices, edges):
    summary = kcsp.graph_summary(make(size, seed=1))
    assert summary[:2] == (vertices, edges)
    assert summary.connected_pairs == vertices * (vertices - 1) // 2


@pytest.mark.parametrize(
    "name", ["barabasi_albert", "watts_strogatz", "loop_chain", "town"]
)
def test_the_seed_decides_the_graph(name):
    first, again, other = (
        getattr(generators, name)(50, seed=s).get_edges() for s in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_a_chain_doubles_its_paths_with_each_loop():
    g = generators.loop_chain(5, side=2, trees=3)
    assert len(Oracle(g, source=[0], target=[25]).paths()) == 2**5


@pytest.mark.parametrize("n", [1, 2, 7, 500])
def test_a_town_is_connected_and_its_lengths_match_its_positions(n):
    g = generators.town(n)
    assert kcsp.graph_summary(g).connected_pairs == n * (n - 1) // 2
    for e in g.edges():
        apart = np.linalg.norm(g.vp.pos[e.source()].a - g.vp.pos[e.target()].a)
        assert g.ep.length[e] == pytest.approx(apart, abs=0.01)


@pytest.mark.parametrize("k", [1, 2, 3, 4, 5])
def test_the_wheels_optimum_is_diametral(k):
    g = generators.subdivided_wheel(k)
    assert g.num_vertices() == 1 + 4 * (k + 1) ** 2
    assert kcsp.central_shortest_path(g, k).hops == kcsp.graph_summary(g).diameter


def test_the_sat_gadget_decides_formulas():
    verdicts = []
    for seed in range(80):
        rng = random.Random(seed)
        variables, k = rng.randint(2, 7), rng.randint(1, 3)
        clauses = [
            [rng.choice([x, -x]) for x in rng.choices(range(1, variables + 1), k=3)]
            for _ in range(5 * variables)
        ]
        n = max(abs(x) for clause in clauses for x in clause)
        satisfiable = any(
            all(any(truth[abs(x) - 1] == (x > 0) for x in clause) for clause in clauses)
            for truth in product([False, True], repeat=n)
        )
        g = generators.sat_gadget(clauses, k)
        best = kcsp.central_shortest_path(g, k, weights=g.ep.weight).centrality
        assert (best == k * (len(clauses) + 4) + n - 1) == satisfiable, seed
        verdicts.append(satisfiable)
    assert 15 < sum(verdicts) < 65


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("barabasi_albert", (2, 2), "n must be at least 3"),
        ("watts_strogatz", (10, 3), "even"),
        ("watts_strogatz", (10, 4, 1.5), "between 0 and 1"),
        ("loop_chain", (0,), "loops"),
        ("subdivided_wheel", (0,), "k must be"),
        ("sat_gadget", ([[1], []],), "empty"),
        ("sat_gadget", ([[1, 0]],), "a variable"),
        ("town", (0,), "n must be"),
    ],
)
def test_bad_arguments(name, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(generators, name)(*arguments)
