"""A finished picture, through graph_draw."""

from __future__ import annotations

import io
import math
import os
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Any, Literal

import numpy as np

from .._core.arrays import Array
from .._core.checks import check_count
from .._core.graph_tool import (
    Graph,
    PropertyMap,
    build_graph,
    drawing_module,
    new_map,
    new_object_map,
    new_vector_map,
)
from .._core.graph_tool_insides import on_one_thread
from .._core.writing import PICTURE_FORMATS, FilePath, check_output, write_whole
from .._result.central_path import CentralPath
from .._result.style import (
    NEAR,
    PATH,
    edge_colours,
    edge_widths,
    faded,
    graph_draw_style,
    vertex_colours,
)
from .fonts import families_for
from .key import LONGEST_NAME, Entry, captions, key_for
from .scene import (
    END,
    SHORT_PATH,
    STATION,
    Scene,
    arrow_links,
    as_results,
    build_scene,
    framed,
    has_positions,
    path_scene,
    positions_for,
)

# The page is laid out this wide or high, and then scaled to the size asked for.
_PAGE, _MARGIN, _FONT = 800, 24, 16
#: With more vertices, a force-directed layout is slow to find and cannot be read.
_MOST_FOR_FORCES = 2000
#: The usual width of a letter, as a share of the font's size.
_LETTER = 0.6
#: graph_draw's codes for a marker on an edge, and for the shape of a vertex.
_ARROW, _SQUARE = 1, 2


@on_one_thread()
def draw(
    result: CentralPath | Iterable[CentralPath],
    pos: PropertyMap | str | None = None,
    output: FilePath | None = None,
    *,
    size: int = 1200,
    legend: bool = True,
    layout: Literal["path"] | None = None,
    ax: Any = None,
) -> None:
    """Draw the path, its neighbourhood and the uncovered rest.

    North is up, longitude and latitude are not stretched, and streets follow their
    `ep.geometry`. A path's ends are square and its stations hollow, and a short one's
    vertices are named. For full control, use `graph_draw` with `CentralPath.style`.

    Parameters
    ----------
    result : CentralPath or list of CentralPath
        Several, as from `plan_lines`, share one map, each in its own colour. Of
        those from `top_central_paths`, what they all share stands out.
    pos : VertexPropertyMap or str, optional
        The default is the graph's `vp.pos`, or else a new force-directed layout. If
        the path would be lost in the whole, only its surroundings are drawn.
    output : path, optional
        A .png, .svg or .pdf file, which needs no display. Without it the picture
        appears in the notebook, or in a window.
    size : int, default 1200
        The longer side of the map, in pixels or points.
    legend : bool, default True
        Add a key below the map.
    layout : "path", optional
        Draw only the path, in a row, with its neighbourhood as in `path_layout`.
        Under each vertex are its name, and how many are nearest to it. This is the
        default for one result on a graph of over 2,000 vertices with no positions.
    ax : matplotlib.axes.Axes, optional
        Draw the map and its key there, under any backend, in place of `output`.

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
    if ax is not None and output is not None:
        raise ValueError("give ax or output, not both; save the figure with savefig")
    if ax is None and output is None and not _can_show():
        raise ValueError(
            "there is no display to draw on; give output, such as 'map.png'"
        )
    if _is_in_a_row(results, pos, layout):
        scene = path_scene(results[0])
    else:
        scene = framed(build_scene(results, positions_for(results[0], pos)))
    key = key_for(results, scene) if legend else []
    if ax is not None:
        import_module("._output.axes", "kcsp_gt").draw_scene(ax, scene, key)
        return
    graph_draw, arguments = drawing_module().graph_draw, _page(scene, key, size / _PAGE)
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


def _is_in_a_row(results: list[CentralPath], pos: Any, layout: Any) -> bool:
    """Tell whether to use the path layout."""
    if layout is None:
        g = results[0]._graph
        is_large = g.num_vertices() > _MOST_FOR_FORCES and len(results) == 1
        has_reach = results[0].k is not None  # else the layout would be a bare row
        return is_large and has_reach and pos is None and not has_positions(g)
    if layout != "path":
        raise ValueError(f"layout must be 'path' or None, not {layout!r}")
    if pos is not None or len(results) > 1:
        raise ValueError("layout='path' draws one result, and takes no pos")
    return True


def in_notebook() -> bool:
    """Tell whether this process is the kernel of a notebook."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _can_show() -> bool:
    displays = {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ)
    has_screen = sys.platform == "darwin" or displays
    return bool(has_screen) or in_notebook()


def _fit(points: Array, margin: float) -> tuple[Array, float, float, float]:
    """Place points on the page, north up; return them, the zoom and the page's size."""
    low, span = points.min(axis=0), np.ptp(points, axis=0)
    room = _PAGE - 2 * np.array([margin, _MARGIN])
    zoom = 1 / ((span / room).max() or 1)
    page = np.maximum(span * zoom + _PAGE - room, _PAGE / 3)
    centred = (points - low - span / 2) * [zoom, -zoom]  # cairo's y axis points down
    return centred + page / 2, zoom, page[0], page[1]


def _flow(texts: Iterable[str], width: float, top: float) -> Array:
    """Place the legend's marks in as few rows as fit."""
    spots: list[tuple[float, float]] = []
    x, y = 1.5 * _MARGIN, top + _FONT / 2
    for text in texts:
        room = (_LETTER * len(text) + 2.6) * _FONT
        if spots and x + room > width:
            x, y = 1.5 * _MARGIN, y + 1.6 * _FONT
        spots.append((x, y))
        x += room
    return np.array(spots).reshape(-1, 2)


def _street_dots(scene: Scene, points: Array, spacing: float) -> tuple[Array, ...]:
    """Return the bends, then more dots along the paths; and their roles and strengths.

    Each is as wide as its street. They round off the bends, and they keep the paths
    on top, although graph_draw puts every vertex over every edge.
    """
    roles, bends = np.zeros(len(points), int), slice(len(scene.vertex_roles), None)
    np.maximum.at(roles, scene.links, scene.link_roles[:, None])
    strengths = np.ones(len(points))
    np.minimum.at(strengths, scene.links, scene.link_strengths[:, None])
    parts = [(points[bends], roles[bends], strengths[bends])]
    gap = edge_widths(np.array(PATH), spacing) / 2
    for link in np.flatnonzero(scene.link_roles >= PATH):
        start, end = points[scene.links[link]]
        count = int(math.dist(start, end) / gap)
        role, strength = scene.link_roles[link], scene.link_strengths[link]
        dots = np.linspace(start, end, count)
        parts.append((dots, np.full(count, role), np.full(count, strength)))
    return tuple(map(np.concatenate, zip(*parts, strict=True)))


def _page(scene: Scene, key: list[Entry], scale: float) -> dict[str, Any]:
    """Return graph_draw's arguments for a graph of the map's and the key's marks."""
    widest = max((len(t) for _, lines in scene.labels for t in lines), default=0)
    margin = _MARGIN + _LETTER * _FONT * min(widest, LONGEST_NAME) / 2
    points, zoom, width, height = _fit(scene.points, margin)
    vertices = len(scene.vertex_roles)
    spacing = math.sqrt(width * height / vertices)
    dots, dot_roles, dot_strengths = _street_dots(scene, points, spacing)
    placed = captions(scene, points, _LETTER * _FONT, 1.3 * _FONT)
    labels = [text for *_, text in placed]
    beside = [points[v] + (0, 1.3 * _FONT * y) for v, y, _ in placed]
    label_spots = np.reshape(beside, (-1, 2))
    height = max(height, label_spots[:, 1].max(initial=0) + _MARGIN)
    spots = _flow((entry.text for entry in key), width, height)
    if key:
        height = spots[-1, 1] + _MARGIN

    points = np.concatenate([points[:vertices], dots, label_spots, spots])
    key_roles = np.array([PATH] * len(labels) + [entry.role for entry in key], int)
    roles = np.concatenate([scene.vertex_roles, dot_roles, key_roles])
    key_strengths = [1.0] * len(labels) + [entry.strength for entry in key]
    strengths = np.concatenate([scene.vertex_strengths, dot_strengths, key_strengths])
    g = build_graph(len(points), *scene.links.T, directed=False)
    style = graph_draw_style(
        g, roles, scene.link_roles, spacing, strengths, scene.link_strengths
    )
    if arrows := arrow_links(scene):
        style["edge_mid_marker"] = new_map(g, "e", "int32_t", _ARROW, arrows)
    style["edge_marker_size"].a[:] = np.maximum(style["edge_marker_size"].a, _FONT)
    is_dot, colours = slice(vertices, vertices + len(dots)), vertex_colours(roles)
    colours[is_dot] = edge_colours(dot_roles)
    colours = faded(colours, strengths)
    style["vorder"].a[:] += (np.arange(len(roles)) < vertices) / 4
    style["vertex_size"].a[is_dot] = edge_widths(dot_roles, spacing)
    style["vertex_size"].a[is_dot.stop :] = 0.75 * _FONT
    if scene.spacing is not None:
        near_size = min(0.85 * scene.spacing * zoom, 0.75 * _FONT)
        path_size = np.clip(0.5 * zoom, 3, _FONT)
        is_near = scene.vertex_roles == NEAR
        style["vertex_size"].a[:vertices] = np.where(is_near, near_size, path_size)
    elif len(on_path := np.flatnonzero(scene.vertex_roles >= PATH)) <= SHORT_PATH:
        sizes = style["vertex_size"].a
        sizes[on_path] = np.maximum(sizes[on_path], 0.6 * _FONT)
    is_label = slice(is_dot.stop, is_dot.stop + len(labels))
    colours[is_label] = 0  # a label is the text of a vertex that cannot be seen
    marks = np.zeros(len(points), int)
    marks[:vertices] = scene.vertex_marks
    marks[is_label.stop :] = [entry.mark for entry in key]
    style |= _marked(g, style, marks, colours)
    style["vorder"].a[is_label] = roles.max() + 2
    centred = np.zeros(len(points))
    centred[is_label] = -2  # graph_draw's code for text that is centred on its vertex
    texts = [""] * is_dot.stop + labels + [f" {entry.text}" for entry in key]
    # graph_draw takes one font for each text, so it gets the one that it needs most.
    families = [families_for(text)[:2][-1] for text in texts]
    return style | {
        "g": g,
        "pos": new_vector_map(g, "v", points * scale),
        "output_size": (round(width * scale), round(height * scale)),
        "fit_view": False,
        "ink_scale": scale,
        "bg_color": [1.0, 1.0, 1.0, 1.0],
        "vertex_anchor": 0,  # streets run to the centres of the dots
        "vertex_text": new_object_map(g, "v", "string", texts),
        "vertex_text_position": new_map(g, "v", "double", centred),
        "vertex_text_color": [0.15, 0.15, 0.15, 1.0],
        "vertex_text_out_color": [1.0, 1.0, 1.0, 0.9],
        "vertex_text_out_width": 3.0,
        "vertex_font_family": new_object_map(g, "v", "string", families),
        "vertex_font_size": _FONT,
    }


def _marked(
    g: Graph, style: dict[str, Any], marks: Array, colours: Array
) -> dict[str, Any]:
    """Enlarge the ends and stations, and return the arguments for their look."""
    is_hollow, is_square = marks & STATION > 0, marks & END > 0
    sizes = style["vertex_size"].a
    sizes[marks > 0] = np.maximum(sizes[marks > 0], 0.7 * _FONT)
    sizes[is_square] *= 1.4  # graph_draw measures a square from corner to corner
    style["vorder"].a[marks > 0] += 1
    fill = np.where(is_hollow[:, None], 1, colours)
    return {
        "vertex_shape": new_map(g, "v", "int32_t", _SQUARE * is_square),
        "vertex_fill_color": new_vector_map(g, "v", fill),
        "vertex_color": new_vector_map(g, "v", colours * is_hollow[:, None]),
        "vertex_pen_width": new_map(g, "v", "double", 2.5 * is_hollow),
    }
