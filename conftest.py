"""Fixtures for the tests, and for the examples in docstrings."""

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _files_for_examples(request, tmp_path):
    """Write the street and its people as the docstring of kcsp_gt.transit does."""
    if isinstance(request.node, pytest.DoctestItem):
        (tmp_path / "street.osm").write_text("""<osm version="0.6">
          <node id="1" lon="9" lat="0"/> <node id="2" lon="9.018" lat="0"/>
          <way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>
        </osm>""")
        (tmp_path / "people.csv").write_text("lon,lat,population\n9,0,300\n9.018,0,200")


@pytest.fixture
def every_screen(monkeypatch):
    """Use on small graphs what pays only on large ones: a separator."""

    def choose(route, sources):
        rng = np.random.default_rng(len(route.head))
        return np.flatnonzero(rng.random(len(route.start) - 1) < rng.random())

    monkeypatch.setattr("kcsp_gt._bounds.shortlist.choose_separator", choose)
    monkeypatch.setattr("kcsp_gt._engine.engine.may_branch", lambda *_: False)


@pytest.fixture
def hierarchy(monkeypatch):
    """Contract even the smallest graph, and give it several rounds with a cut."""
    monkeypatch.setattr(
        "kcsp_gt._engine.engine.contraction_allowance", lambda *_: np.inf
    )
    monkeypatch.setattr("kcsp_gt._engine.engine.has_hubs", lambda _: False)
    monkeypatch.setattr("kcsp_gt._bounds.rounds._FIRST_TOP", 1)
    monkeypatch.setattr("kcsp_gt._bounds.rounds._DEPTH", 2)


@pytest.fixture
def branching(monkeypatch):
    """Branch on any graph in hops, to the end, with a core and with little room."""
    for name, value in {
        "_engine.engine.may_branch": lambda route, _: not route.weighted,
        "_engine.engine.branching_allowance": lambda *_: 2**60,
        "_engine.objective.has_hubs": lambda graph: not graph.weighted,
        "_hubs.anchors._HEAVY_FEW": 3,
        "_hubs.anchors._BRANCHES": 2,
        "_hubs.columns._LARGE_BALL": 0.3,
    }.items():
        monkeypatch.setattr(f"kcsp_gt.{name}", value)


@pytest.fixture(params=["every_screen", "hierarchy", "branching"])
def each_bound(request):
    """Run a test once with each family of bounds forced on."""
    request.getfixturevalue(request.param)
