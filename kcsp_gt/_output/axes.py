"""A scene and its key in a matplotlib axes."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from .._core.arrays import Array
from .._result import style
from .fonts import families_for
from .key import Entry, add_key, captions
from .scene import END, STATION, Scene, arrow_links

#: The size of text, in points.
_FONT = 8


def draw_scene(axes: Any, scene: Scene, key: list[Entry]) -> None:
    """Draw with marks in proportion to the axes, and the key below."""
    if not isinstance(axes, Axes):
        raise TypeError(f"ax must be matplotlib axes, not {type(axes).__name__}")
    width, height = np.array(axes.bbox.size) * 72 / axes.figure.dpi
    scale = 1.3 * math.sqrt(width * height) / style.USUAL_SIDE
    size = len(scene.vertex_roles)
    spacing, points = style.USUAL_SIDE / math.sqrt(size), scene.points
    ink = style.link_colours(scene.link_roles, scene.link_strengths, len(points))
    widths = scale * style.edge_widths(scene.link_roles, spacing)
    fill = style.faded(style.vertex_colours(scene.vertex_roles), scene.vertex_strengths)
    sizes = scale * style.vertex_sizes(scene.vertex_roles, spacing)
    zoom = 1 / ((np.ptp(points, axis=0) / (width, height)).max() or 1)
    if scene.spacing is not None:  # dots must not run into each other
        is_near = scene.vertex_roles == style.NEAR
        sizes[is_near] = np.minimum(sizes[is_near], 0.85 * scene.spacing * zoom)
    for layer in (style.REST, style.NEAR, style.PATH):
        links = _in_layer(layer, scene.link_roles, scene.link_strengths)
        segments: Any = points[scene.links[links]]
        streets = LineCollection(segments, colors=ink[links], linewidths=widths[links])
        streets.set(capstyle="round", zorder=layer)
        axes.add_collection(streets)
        dots = _in_layer(layer, scene.vertex_roles, scene.vertex_strengths)
        x, y = points[dots].T
        whole: Any = {"clip_on": False, "zorder": layer + 0.5}
        axes.scatter(x, y, sizes[dots] ** 2, fill[dots], lw=0, **whole)
    for v in np.flatnonzero(scene.vertex_marks):
        look = _look(fill[v], scene.vertex_marks[v], max(sizes[v], 0.6 * _FONT))
        axes.plot(*points[v], **look, clip_on=False, zorder=style.PATH + 1)
    for link in arrow_links(scene):
        start, end = points[scene.links[link]]
        arrow = {"arrowstyle": "-|>", "color": ink[link], "mutation_scale": 16}
        axes.annotate("", 0.4 * start + 0.6 * end, start, arrowprops=arrow)
    placed = captions(scene, points * (zoom, -zoom), 0.7 * _FONT, 1.3 * _FONT)
    for vertex, depth, text in placed:
        offset = 0, -1.3 * _FONT * depth
        label = axes.annotate(text, points[vertex], offset, textcoords="offset points")
        label.set(ha="center", va="center", zorder=style.PATH + 2, **_lettering(text))
        label.set_path_effects([withStroke(linewidth=2, foreground="white")])
    axes.set_aspect("equal")
    axes.margins(0.03)
    axes.set_axis_off()
    if key:
        lowest = max((depth + 0.7 for _, depth, _ in placed), default=0)
        _key_below(axes, key, 1.3 * lowest)


def _in_layer(layer: int, roles: Array, strengths: Array) -> Array:
    """Return the marks of one layer, the faintest first."""
    chosen = np.flatnonzero(np.minimum(roles, style.PATH) == layer)
    return chosen[np.argsort(strengths[chosen], kind="stable")]


def _look(colour: Array, mark: int, size: float) -> dict[str, Any]:
    """Return the style of a dot, an end or a station."""
    return {
        "linestyle": "",
        "marker": "s" if mark & END else "o",
        "markersize": size,
        "markeredgecolor": colour,
        "markerfacecolor": "white" if mark & STATION else colour,
    }


def _key_below(axes: Any, key: list[Entry], gap: float) -> None:
    texts, roles, strengths, kinds = zip(*key, strict=True)
    colours = style.faded(style.vertex_colours(np.array(roles)), np.array(strengths))
    marks = [Line2D([], [], **_look(*x, 6)) for x in zip(colours, kinds, strict=True)]
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": gap}
    add_key(axes, marks, texts, fontsize=_FONT, ncols=2, **place)


def _lettering(text: str) -> dict[str, Any]:
    return {"fontsize": _FONT, "family": families_for(text), "parse_math": False}
