"""Fixtures for the tests, and for the examples in docstrings."""

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def every_screen(monkeypatch):
    """Use on small graphs what pays only on large ones: any separator, and the core."""

    def choose(route, sources):
        rng = np.random.default_rng(len(route.head))
        return np.flatnonzero(rng.random(len(route.start) - 1) < rng.random())

    monkeypatch.setattr("kcsp_gt._bounds.shortlist.choose_separator", choose)
    monkeypatch.setattr("kcsp_gt._bounds.shortlist._MANY_SURVIVORS", 0)


@pytest.fixture
def hierarchy(monkeypatch):
    """Contract even the smallest graph, and give it several rounds with a cut."""
    monkeypatch.setattr(
        "kcsp_gt._engine.engine.contraction_allowance", lambda *_: np.inf
    )
    monkeypatch.setattr("kcsp_gt._bounds.rounds._FIRST_TOP", 1)
    monkeypatch.setattr("kcsp_gt._bounds.rounds._DEPTH", 2)


@pytest.fixture(params=["every_screen", "hierarchy"])
def each_bound(request):
    """Run a test once with each family of bounds forced on."""
    request.getfixturevalue(request.param)
