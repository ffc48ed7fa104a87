"""Making graph_draw's marks fit a matplotlib axes.

There graph_draw takes sizes in the units of the positions, which are not known until
it has run. So an invisible artist converts them just before each drawing.

All that relies on matplotlib's insides is here: its cairo renderer, and _rasterized.
"""

import io
import math
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import imread

from .._core.graph_tool_insides import is_graph_artist, with_marks_scaled
from .style import USUAL_SIDE


def fit_next_graph(mplfig: Any) -> Any:
    """Prepare an axes, or a figure's current one, for a graph; return that axes."""
    axes = mplfig.gca() if isinstance(mplfig, Figure) else mplfig
    if not isinstance(axes, Axes):
        raise TypeError(f"mplfig must be matplotlib axes, not {type(mplfig).__name__}")
    axes.add_artist(_SizeConverter())
    return axes


class _SizeConverter(Artist):
    """Goes first, and takes over the drawing of the graph that was added after it."""

    zorder = -math.inf

    def draw(self, renderer: Any) -> None:
        axes: Any = self.axes
        artists = axes.get_children()
        later = artists[artists.index(self) :]
        if graph := next(filter(is_graph_artist, later), None):
            # Some versions leave the limits to the caller, who may have set none.
            has_data = np.isfinite(axes.dataLim.bounds).all()
            is_unset = axes.get_autoscale_on() and not has_data
            if is_unset and hasattr(graph, "fit_view"):
                graph.fit_view()
            graph.draw = partial(_draw_in_proportion, graph)
            graph._rasterized = "Cairo" not in type(renderer).__name__


@allow_rasterization
def _draw_in_proportion(graph: Any, renderer: Any) -> None:
    """Draw a copy, with its sizes turned from pixels into the positions' units."""
    box, matrix = graph.axes.bbox, graph.axes.transData.get_affine().get_matrix()
    pixels_per_unit = np.abs(matrix.diagonal()[:2]).mean()
    scale = math.sqrt(box.width * box.height) / USUAL_SIDE / pixels_per_unit
    _draw_through_cairo(with_marks_scaled(graph, scale), renderer)


def _draw_through_cairo(artist: Any, renderer: Any) -> None:
    """Draw a graph on a cairo image first, if the backend is not cairo's own.

    There graph-tool 2.45 would fail, and 2.98 would darken whatever is transparent.
    """
    backend = import_module("matplotlib.backends.backend_cairo")
    if isinstance(renderer, backend.RendererCairo):
        type(artist).draw(artist, renderer)
        return
    cairo, dpi = import_module("cairo"), artist.axes.figure.dpi
    width, height = map(math.ceil, artist.axes.figure.bbox.size)
    surface = cairo.ImageSurface(cairo.FORMAT_ARGB32, width, height)
    stand_in = backend.RendererCairo(dpi)
    stand_in.gc.ctx = cairo.Context(surface)
    stand_in.width, stand_in.height = width, height
    type(artist).draw(artist, stand_in)
    surface.write_to_png(picture := io.BytesIO())
    picture.seek(0)
    pixels = (255 * imread(picture)).round().astype(np.uint8)
    renderer.draw_image(renderer.new_gc(), 0, 0, pixels[::-1])
