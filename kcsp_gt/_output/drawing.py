"""A finished picture, through graph_draw."""

import io
import math
import os
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Any

import numpy as np

from .._graph_tool import (
    PropertyMap,
    build_graph,
    drawing_module,
    new_object_map,
    new_vector_map,
)
from .._kernels.arrays import Array
from .._problem.checks import check_count
from .._result.central_path import CentralPath
from .._result.style import (
    NEAR,
    PATH,
    REST,
    edge_colours,
    edge_widths,
    graph_draw_style,
    vertex_colours,
)
from .files import PICTURE_FORMATS, FilePath, check_output, write_whole
from .scene import Scene, as_results, build_scene, positions_for

# The page is laid out this wide or high, and then scaled to the size asked for.
_PAGE, _MARGIN, _FONT = 800, 24, 16


def draw(
    result: CentralPath | Iterable[CentralPath],
    pos: PropertyMap | str | None = None,
    output: FilePath | None = None,
    *,
    size: int = 1200,
    legend: bool = True,
) -> None:
    """Draw the path, its neighbourhood and the uncovered rest.

    North is up, longitude and latitude are not stretched, and streets follow their
    `ep.geometry`. For full control, use `graph_draw` with `CentralPath.style`.

    Parameters
    ----------
    result : CentralPath or list of CentralPath
        Several, as from `plan_lines`, share one map, each in its own colour.
    pos : VertexPropertyMap or str, optional
        The default is the graph's `vp.pos`, or else a new force-directed layout.
    output : path, optional
        A .png, .svg or .pdf file, which needs no display. Without it the picture
        appears in the notebook, or in a window.
    size : int, default 1200
        The longer side of the map, in pixels or points.
    legend : bool, default True
        Add a key below the map.

    Examples
    --------
    >>> import kcsp_gt as kcsp
    >>> result = kcsp.central_shortest_path(kcsp.generators.town(400), k=2)
    >>> kcsp.draw(result, output="route.svg")
    """
    results = as_results(result)
    if check_count(size, "size", least=100) > 10_000:
        raise ValueError("size must be at most 10000; SVG and PDF scale without limit")
    file_format = None if output is None else check_output(output, PICTURE_FORMATS)
    if output is None and not _can_show():
        raise ValueError(
            "there is no display to draw on; give output, such as 'map.png'"
        )
    graph_draw = drawing_module().graph_draw
    scene = build_scene(results, positions_for(results[0], pos))
    arguments = _page(scene, _key(results, scene) if legend else {}, size / _PAGE)
    if output is None and not in_notebook():
        graph_draw(**arguments)
        return
    # Not graph_draw's own inline mode, which scales the ink but not the positions.
    picture = io.BytesIO()
    graph_draw(**arguments, output=picture, fmt=file_format or "png", inline=False)
    if output is None:
        display = import_module("IPython.display")
        display.display(display.Image(picture.getvalue(), retina=True))
    else:
        write_whole(output, picture.getvalue())


def in_notebook() -> bool:
    """Tell whether this process is the kernel of a notebook."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _can_show() -> bool:
    has_screen = sys.platform == "darwin" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(
        os.environ
    )
    return bool(has_screen) or in_notebook()


def _key(results: list[CentralPath], scene: Scene) -> dict[int, str]:
    """Return the legend's text for each role."""
    names = (
        ["path"]
        if len(results) == 1
        else [f"line {i + 1}" for i in range(len(results))]
    )
    key = {
        role: f"{name} ({_extent(result)})"
        for role, (name, result) in enumerate(zip(names, results, strict=True), PATH)
    }
    first = results[0]
    near, rest = (f"{np.sum(scene.vertex_roles == role):,}" for role in (NEAR, REST))
    if first._demand is not None:
        on_path, covered = np.zeros((2, len(first.on_path.a)), bool)
        for result in results:
            on_path[result.path] = covered[result.path] = True
            covered[result.neighbourhood] = True
        near, rest = (
            f"demand {_figure(first._demand[chosen[: len(first._demand)]].sum())}"
            for chosen in (covered if first._closed else covered & ~on_path, ~covered)
        )
    return key | {NEAR: f"within k = {first.k:g} ({near})", REST: f"uncovered ({rest})"}


def _extent(result: CentralPath) -> str:
    if result.length != result.hops or result._demand is not None:
        return f"length {_figure(result.length)}"
    return f"{result.hops} hop{'s' * (result.hops != 1)}"


def _figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 1000 else f"{number:.4g}"


def _fit(points: Array) -> tuple[Array, float, float]:
    """Place points on the page, north up; return them, its width and its height."""
    low, span = points.min(axis=0), np.ptp(points, axis=0)
    zoom = (_PAGE - 2 * _MARGIN) / (span.max() or 1)
    page = np.maximum(span * zoom + 2 * _MARGIN, _PAGE / 3)
    placed = (points - low - span / 2) * [
        zoom,
        -zoom,
    ] + page / 2  # cairo's y points down
    return placed, page[0], page[1]


def _flow(texts: Iterable[str], width: float, top: float) -> Array:
    """Place the legend's marks in as few rows as fit."""
    spots: list[tuple[float, float]] = []
    x, y = 1.5 * _MARGIN, top + _FONT / 2
    for text in texts:
        room = (0.56 * len(text) + 3) * _FONT
        if spots and x + room > width:
            x, y = 1.5 * _MARGIN, y + 1.6 * _FONT
        spots.append((x, y))
        x += room
    return np.array(spots).reshape(-1, 2)


def _street_dots(scene: Scene, points: Array, spacing: float) -> tuple[Array, Array]:
    """Return the bends, and then more dots along the paths, with their roles.

    Each is as wide as its street. They round off the bends, and they keep the paths
    on top, although graph_draw puts every vertex over every edge.
    """
    roles, bends = np.zeros(len(points), int), slice(len(scene.vertex_roles), None)
    np.maximum.at(roles, scene.links, scene.link_roles[:, None])
    dots, dot_roles = [points[bends]], [roles[bends]]
    on_path = scene.link_roles >= PATH
    gap = edge_widths(np.array(PATH), spacing) / 2
    for (u, v), role in zip(
        scene.links[on_path], scene.link_roles[on_path], strict=True
    ):
        count = int(math.dist(points[u], points[v]) / gap)
        dots.append(np.linspace(points[u], points[v], count))
        dot_roles.append(np.full(count, role))
    return np.concatenate(dots), np.concatenate(dot_roles)


def _page(scene: Scene, key: dict[int, str], scale: float) -> dict[str, Any]:
    """Return graph_draw's arguments for a graph of the map's and the key's marks."""
    points, width, height = _fit(scene.points)
    vertices = len(scene.vertex_roles)
    spacing = math.sqrt(width * height / vertices)
    dots, dot_roles = _street_dots(scene, points, spacing)
    spots = _flow(key.values(), width, height)
    if key:
        height = spots[-1, 1] + _MARGIN

    points = np.concatenate([points[:vertices], dots, spots])
    roles = np.concatenate([scene.vertex_roles, dot_roles, np.array(list(key), int)])
    g = build_graph(len(points), *scene.links.T, directed=False)
    style = graph_draw_style(g, roles, scene.link_roles, spacing)
    is_dot, colours = slice(vertices, vertices + len(dots)), vertex_colours(roles)
    colours[is_dot] = edge_colours(dot_roles)
    style["vorder"].a[:] = 2 * roles + (np.arange(len(roles)) < vertices)
    style["vertex_size"].a[is_dot] = edge_widths(dot_roles, spacing)
    style["vertex_size"].a[is_dot.stop :] = 0.75 * _FONT
    texts = [""] * is_dot.stop + [f" {text}" for text in key.values()]
    return style | {
        "g": g,
        "pos": new_vector_map(g, "v", points * scale),
        "output_size": (round(width * scale), round(height * scale)),
        "fit_view": False,
        "ink_scale": scale,
        "bg_color": [1.0, 1.0, 1.0, 1.0],
        "vertex_fill_color": new_vector_map(g, "v", colours),
        "vertex_anchor": 0,  # streets run to the centres of the dots
        "vertex_text": new_object_map(g, "v", "string", texts),
        "vertex_text_position": 0,
        "vertex_text_color": [0.15, 0.15, 0.15, 1.0],
        "vertex_font_family": "sans-serif",
        "vertex_font_size": _FONT,
    }
