"""Lines as GeoJSON (RFC 7946)."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..._output.files import FilePath, check_output, write_json
from ..._result.geojson import feature, figures_of, line_shape, route_shape
from .._line import Line, as_lines, stops_of


def write_geojson(lines: Line | Iterable[Line], output: FilePath) -> None:
    """Write corridors, trips and stops for a GIS.

    Parameters
    ----------
    lines : Line or list of Line
        The features of each carry its number, from 1, as `line`.
    output : path

    Notes
    -----
    A feature's `role` is "corridor", "trip" or "stop". Trips follow the streets in
    the direction of travel. They and the stops have a `direction`, 0 or 1.
    """
    check_output(output)
    numbered = enumerate(as_lines(lines), 1)
    features = [x for number, line in numbered for x in _features(line, number)]
    write_json(output, {"type": "FeatureCollection", "features": features})


def _features(line: Line, number: int) -> Iterator[dict[str, Any]]:
    shape, figures = route_shape(line.corridor), figures_of(line.corridor)
    yield feature(*shape, role="corridor", line=number, **figures)
    for direction, trip in enumerate(line.trips):
        about = {"line": number, "direction": direction, "heuristic": True}
        figures = {"length": trip.length, "served": line.served, "added": line.added}
        yield feature(
            *line_shape(trip._shape.tolist()), role="trip", **about, **figures
        )
        for sequence, (name, point) in enumerate(stops_of(trip), 1):
            stop = {"sequence": sequence, "name": name}
            yield feature("Point", point.tolist(), role="stop", **about, **stop)
