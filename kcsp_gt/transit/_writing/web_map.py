"""A map to explore in a browser or a notebook, through folium."""

from typing import Any

import numpy as np

from ..._text import printable
from .._geography import WGS84, transform, unwrapped
from .._libraries import need
from .._line import Line, stops_of
from .._network import Network
from . import looks

_KEY_STYLE = (
    "position:absolute;top:10px;right:10px;z-index:1000;max-width:17em;padding:.6em;"
    "background:#fffe;border-radius:4px;font:13px/1.4 sans-serif"
)


def web_map(lines: list[Line]) -> Any:
    """Return a folium.Map with a layer for each line."""
    folium, network = need("folium"), Network.of(lines[0]._city)
    chart = folium.Map(control_scale=True)
    # Of all that folium would load, this map needs Leaflet alone.
    chart.default_js, chart.default_css = chart.default_js[:1], chart.default_css[:1]
    origin, key = lines[0].trips[0]._shape[:1], []

    def on_map(degrees: Any) -> Any:
        return unwrapped(np.vstack([origin, degrees]))[1:, ::-1].round(6).tolist()

    for number, line in enumerate(lines, 1):
        layer, colours = folium.FeatureGroup(f"Line {number}"), looks.colours_of(number)
        for area in looks.shapely.get_parts(looks.catchment_of(line, network)):
            rings = [
                on_map(transform(np.array(ring.coords), network.plane, WGS84))
                for ring in (area.exterior, *area.interiors)
            ]
            fill = {
                "color": colours[1],
                "weight": 1,
                "fill": True,
                "fill_opacity": 0.15,
            }
            folium.Polygon(rings, **fill).add_to(layer)
        key.append(f"<b>{_text(looks.headline(line, number))}</b>")
        for way in (1, 0):
            label = f"Line {number} {looks.trip_label(line, way)}"
            shape, pen = on_map(line.trips[way]._shape), {"weight": 3 + 3 * way}
            folium.PolyLine(shape, tooltip=label, color=colours[way], **pen).add_to(
                layer
            )
        for way, (trip, colour) in enumerate(zip(line.trips, colours, strict=True)):
            key.append(
                f'<b style="color:{colour}">&#9473;</b> {looks.trip_label(line, way)}'
            )
            for name, point in stops_of(trip):
                dot = {"color": colour, "fill_color": "white", "fill_opacity": 1}
                marker = folium.CircleMarker(*on_map(point), 4, weight=2, **dot)
                marker.add_child(folium.Tooltip(_text(name))).add_to(layer)
        layer.add_to(chart)

    corners = np.vstack([on_map(trip._shape) for line in lines for trip in line.trips])
    bounds = [corners.min(axis=0).tolist(), corners.max(axis=0).tolist()]
    chart.fit_bounds(bounds, padding=(40, 40))
    folium.LayerControl(position="topleft").add_to(chart)
    walk = f"Shaded: within {lines[0].corridor.k:g} m of a stop in both directions."
    notes = "<br>".join(map(_text, [walk, *looks.notes_on(lines)]))
    box = (
        f'<div style="{_KEY_STYLE}">{"<br>".join(key)}<br><small>{notes}</small></div>'
    )
    chart.get_root().html.add_child(folium.Element(box))
    return chart


def _text(name: str) -> str:
    """Keep a name mere text to HTML, to JavaScript and to folium's templates."""
    return "".join(
        c if c.isalnum() or c in " ,." else f"&#{ord(c)};" for c in printable(name)
    )
