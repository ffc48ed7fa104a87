"""The path in a row, and pictures that are framed on it."""

from pathlib import Path

import numpy as np
import pytest
from cases import solvable_cases
from graph_tool.collection import data

import kcsp_gt as kcsp
from kcsp_gt._cli.main import main
from kcsp_gt._output import drawing
from kcsp_gt._output.scene import build_scene, framed, path_scene
from kcsp_gt._result.style import PATH

solve = kcsp.central_shortest_path


def test_each_covered_vertex_stands_by_its_nearest():
    for g, k, options, oracle, _ in solvable_cases(
        "layout", solve, never=["reach_graph"]
    ):
        result = solve(g, k, **options)
        pos, path = kcsp.path_layout(result), result.path.tolist()
        assert [tuple(pos[v]) for v in path] == [(i, 0) for i in range(len(path))]
        assert len({tuple(pos[v]) for v in g.vertices()}) == g.num_vertices()
        for v in result.neighbourhood.tolist():
            below = path[round(pos[v][0])]
            assert oracle.distance([below], v) == oracle.distance(path, v)


def test_the_labels_count_those_nearest_to_each_vertex():
    result = solve(data["dolphins"])
    nearest = result.nearest.a[result.neighbourhood]
    for place, (_, *counted) in path_scene(result).labels:
        count = np.sum(nearest == result.path[place])
        assert counted == [f"{count} nearest"] * bool(count)
    assert len(path_scene(result).labels) == result.hops + 1


def test_a_large_graph_without_positions_is_drawn_in_a_row(monkeypatch):
    monkeypatch.delattr(drawing, "positions_for")
    kcsp.draw(solve(kcsp.generators.barabasi_albert(2500, 2)), output="row.png")
    assert Path("row.png").stat().st_size > 10_000


def test_the_frame_is_on_the_path():
    g = data["email-Enron"]
    result = solve(g)
    scene = framed(build_scene([result], g.vp.pos))
    path = scene.points[scene.vertex_roles == PATH]
    assert len(path) == result.hops + 1
    assert np.ptp(path, axis=0).max() > 0.4 * np.ptp(scene.points, axis=0).max()


def test_the_layout_is_checked(capsys):
    result = solve(data["karate"])
    with pytest.raises(ValueError, match="one result"):
        kcsp.draw([result, result], output="a.png", layout="path")
    with pytest.raises(ValueError, match="layout must be"):
        kcsp.draw(result, output="a.png", layout="sfdp")
    command = ["solve", "collection:karate", "--layout", "path"]
    assert (main(command), main([*command, "--draw", "a.svg"])) == (1, 0)
    assert "needs --draw" in capsys.readouterr().err
