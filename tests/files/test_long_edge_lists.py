"""The quick reader of long edge lists gives what the general one does."""

from pathlib import Path

import numpy as np
import pytest

import kcsp_gt as kcsp
from kcsp_gt._files import load

PAIRS = np.random.default_rng(0).integers(2000, size=(4000, 2))


def read(**options):
    try:
        g = kcsp.load_network("edges.txt", **options)
    except kcsp.FileFormatError as error:
        return str(error)
    return list(g.vp.id), g.get_edges().tolist(), g.is_directed()


@pytest.mark.parametrize(
    ("top", "gap", "last", "is_quick"),
    [
        ("# Directed graph: a.txt\n# FromNodeId\tToNodeId\n", "\t", "", True),
        ("# Undirected graph: a.txt\n", "\t", "", False),
        ("% asym unweighted\n", " ", "5\t7\n", True),
        ("target,source\n", ",", "\n\n", True),
        ("", " ", "007 7\n", False),
        ("", " ", "1 2 3\n", False),
        ("", " ", "1 99999999999999999999\n", False),
        ("", ",", "1 2\n", False),
    ],
)
def test_both_readers_agree(top, gap, last, is_quick, monkeypatch):
    Path("edges.txt").write_text(
        top + "".join(f"{u}{gap}{v}\n" for u, v in PAIRS) + last
    )
    quick, found = load.read_number_pairs, []
    monkeypatch.setattr(
        load, "read_number_pairs", lambda *a: found.append(quick(*a)) or found[0]
    )
    first = read(directed=True)
    assert (found[0] is not None) == is_quick
    monkeypatch.setattr(load, "read_number_pairs", lambda *_: None)
    assert first == read(directed=True)
