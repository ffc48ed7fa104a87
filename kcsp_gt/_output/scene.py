"""What a map of some results shows, whichever library draws it."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .._geometry import (
    checked_points,
    crs_of,
    is_in_degrees,
    street_bends,
    to_one_scale,
)
from .._graph_tool import Graph, drawing_module, edge_table
from .._kernels.arrays import Array
from .._result.central_path import CentralPath
from .._result.record import check_unchanged
from .._result.style import NEAR, PATH, REST


class Scene(NamedTuple):
    """Points joined by straight links, with north up and x and y on one scale."""

    points: Array  # the vertices, and after them the bends of streets
    vertex_roles: Array  # one for each of the vertices
    links: Array  # rows of two points
    link_roles: Array


def as_results(result: Any) -> list[CentralPath]:
    """Accept one result, or several such as plan_lines gives."""
    results = list(result) if isinstance(result, Iterable) else [result]
    if not results or not all(isinstance(r, CentralPath) for r in results):
        raise TypeError("result must be a CentralPath, or a list of one or more")
    return results


def positions_for(result: CentralPath, pos: Any) -> Any:
    """Return pos, else the graph's own positions, else a new layout."""
    g = result._graph
    if pos is not None:
        return pos
    for name in ("pos", "_pos"):
        if name in g.vp:
            return g.vp[name]
    return drawing_module().sfdp_layout(g if result._reach_graph is g else g.base)


def build_scene(results: list[CentralPath], pos: Any) -> Scene:
    """Lay out the graph of some results, with all that their reach can use."""
    g, reach_graph = results[0]._graph, results[0]._reach_graph
    if any(result._graph.base is not g.base for result in results):
        raise ValueError("results drawn together must all come from the same graph")
    for result in results:
        check_unchanged(result)
    views = [g] if reach_graph is g else [g, reach_graph]
    shown = np.union1d(g.get_vertices(), reach_graph.get_vertices()).astype(int)
    points = checked_points(views, pos, shown)
    # The streets' shapes and the CRS belong to vp.pos, and to no other layout.
    is_map = "pos" in g.vp and np.array_equal(
        points, checked_points(views, g.vp["pos"], shown[:0]), equal_nan=True
    )
    roles, path_roles = _roles(results)

    links, link_roles = [], []
    for view in views:
        table = edge_table(view)
        edge_roles = NEAR * (roles[table[:, :2]].min(axis=1, initial=PATH) > REST)
        if view is g:
            edge_roles = np.maximum(edge_roles, path_roles[table[:, 2]])
        if is_map and "geometry" in view.ep and len(table):
            points, ends, rows = _follow_streets(view, table, points)
            table, edge_roles = ends, edge_roles[rows]
        links.append(table[:, :2])
        link_roles.append(edge_roles)

    kept = np.append(shown, np.arange(len(roles), len(points)))
    points, ends = points[kept], np.searchsorted(kept, np.concatenate(links))
    if is_map and is_in_degrees(crs_of(g)):
        points = to_one_scale(points)
    return Scene(points, roles[shown], *_once_each(ends, np.concatenate(link_roles)))


def _roles(results: list[CentralPath]) -> tuple[Array, Array]:
    """Return the role of each vertex, and of each edge that is on a path."""
    roles = np.full(len(results[0].on_path.a), REST)
    path_roles = np.full(len(results[0].path_edges.a), REST)
    for result in results:
        roles[result.neighbourhood] = NEAR
    for role, result in reversed(list(enumerate(results, PATH))):
        roles[result.path] = path_roles[result.path_edges.a > 0] = role
    return roles, path_roles


def _once_each(links: Array, roles: Array) -> tuple[Array, Array]:
    """Drop loops, and keep the foremost of the links between any two points."""
    rows = np.flatnonzero(links[:, 0] != links[:, 1])
    rows = rows[np.argsort(-roles[rows], kind="stable")]
    links, first = np.unique(np.sort(links[rows]), axis=0, return_index=True)
    return links, roles[rows[first]]


def _follow_streets(g: Graph, table: Array, points: Array) -> tuple[Array, ...]:
    """Split edges at their bends; return all points, the links and their rows."""
    edges = {g.edge_index[e]: e for e in g.edges()}
    links: list[tuple[int, int]] = []
    pieces, rows, count = [points], [], len(points)
    for row, (tail, head, index) in enumerate(table.tolist()):
        bends = street_bends(g, edges[index], points[tail])
        pieces.append(bends)
        links.extend(pairwise([tail, *range(count, count + len(bends)), head]))
        rows.extend([row] * (len(bends) + 1))
        count += len(bends)
    return np.concatenate(pieces), np.array(links), np.array(rows)
