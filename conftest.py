"""Fixtures for the tests, and for the examples in docstrings."""

import gc
import os
import pkgutil
import signal

import pytest

# Several processes share the cores, so a library's idle threads must not spin.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    """Keep the garbage collector from going over every library while numba compiles."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _only_small_searches_without_the_jit(monkeypatch):
    """Skip a test at a large search, or after 15 s: plain Python might take hours."""
    if os.environ.get("NUMBA_DISABLE_JIT") != "1":
        yield
        return
    signal.signal(signal.SIGALRM, lambda *_: pytest.skip("too slow without the JIT"))
    signal.alarm(15)
    monkeypatch.delenv("NUMBA_DISABLE_JIT")  # for child processes

    def limit(target, most, graph_of):
        function = pkgutil.resolve_name(target)

        def checked(*arguments, **options):
            g = graph_of(*arguments)
            if hasattr(g, "num_vertices") and g.num_vertices() > most:
                pytest.skip("the graph is too large for a run without the JIT")
            return function(*arguments, **options)

        monkeypatch.setattr(target, checked)

    limit("kcsp_gt._problem.problem.Problem.read", 130, lambda g, _: g)
    planner = "kcsp_gt.transit._planning.planner.Planner.__init__"
    limit(planner, 60, lambda _, roads, *__: roads.network.g)
    yield
    signal.alarm(0)


@pytest.fixture
def street_and_people(tmp_path):
    """Write the street and its people as the docstring of kcsp_gt.transit does."""
    (tmp_path / "street.osm").write_text("""<osm version="0.6">
      <node id="1" lon="9" lat="0"/> <node id="2" lon="9.018" lat="0"/>
      <way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>
    </osm>""")
    (tmp_path / "people.csv").write_text("lon,lat,population\n9,0,300\n9.018,0,200")


@pytest.fixture(autouse=True)
def _files_for_examples(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("street_and_people")
