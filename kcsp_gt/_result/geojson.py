"""Results as GeoJSON (RFC 7946)."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .._geometry import checked_points, crs_of, is_wgs84, street_bends, vertex_ids
from .._graph_tool import Graph
from .._kernels.arrays import Array
from .record import PathRecord, check_unchanged

_FIGURES = ("centrality", "hops", "length", "k", "coverage", "optimal", "bound")


def figures_of(result: PathRecord) -> dict[str, Any]:
    """Return a result's numbers, fit for JSON: an infinite one becomes None."""
    figures = {name: getattr(result, name) for name in _FIGURES}
    if result.k is None:
        del figures["k"]
    return {name: x if abs(x) < math.inf else None for name, x in figures.items()}


def projection_to_wgs84(g: Graph) -> Callable[[Array], list[list[float]]]:
    """Return what turns g's points into [longitude, latitude], or say why not."""
    if "pos" not in g.vp:
        raise ValueError(
            "GeoJSON needs coordinates, and the graph has no vp.pos; "
            "give a table of nodes with lon and lat, or x and y"
        )
    crs = crs_of(g)
    if not crs:
        raise ValueError(
            "GeoJSON is in WGS84, and the graph's CRS is unknown; name it with "
            "load_network(..., crs='EPSG:32633'), with --crs, or in g.gp['crs']"
        )
    transformer = None if is_wgs84(crs) else _transformer(crs)

    def project(points: Array) -> list[list[float]]:
        if transformer is not None:
            pairs = transformer.itransform(points.tolist())
            points = np.array(list(pairs))
        if not np.all(np.abs(points) <= [180, 90]):
            raise ValueError(
                f"the coordinates are not on Earth in the CRS {crs!r}; "
                "check the CRS, and that x is the longitude or easting"
            )
        return points.round(7).tolist()  # about a centimetre

    return project


def _transformer(crs: str) -> Any:
    try:
        from pyproj import Transformer
    except ImportError as error:
        raise ImportError(
            f"reprojecting from {crs!r} needs pyproj; install it"
        ) from error
    try:
        return Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except RuntimeError as error:
        raise ValueError(
            f"unknown CRS {crs!r}; use a code such as 'EPSG:32633'"
        ) from error


def feature_collection(results: Sequence[PathRecord]) -> dict[str, Any]:
    """Describe each result by its route, and then a point per covered vertex."""
    features = []
    for line, result in enumerate(results, 1):
        g, shape = result._graph, route_shape(result)
        project = projection_to_wgs84(g)
        covered = np.append(result.path, result.neighbourhood)
        points = checked_points([g, result._reach_graph], g.vp["pos"], covered)
        features.append(feature(*shape, role="route", line=line, **figures_of(result)))

        known = result.distance.a[covered].tolist()  # an old pickle may lack some
        distances = [None if np.isnan(distance) else distance for distance in known]
        rows = zip(
            vertex_ids(g, covered), project(points[covered]), distances, strict=True
        )
        for i, (label, point, distance) in enumerate(rows):
            role = "path" if i <= result.hops else "neighbourhood"
            about = {"role": role, "line": line, "id": label, "distance": distance}
            features.append(feature("Point", point, **about))
    return {"type": "FeatureCollection", "features": features}


def route_shape(result: PathRecord) -> tuple[str, Any]:
    """Return the type and the coordinates of a path, along its streets."""
    check_unchanged(result)
    g, project = result._graph, projection_to_wgs84(result._graph)
    points = checked_points([g], g.vp["pos"], result.path)
    pieces = [points[result.path[:1]]]
    for u, v in pairwise(map(int, result.path)):
        ahead = [e for e in g.vertex(u).out_edges() if int(e.target()) == v]
        back = [e for e in g.vertex(v).out_edges() if int(e.target()) == u]
        edge = next(e for e in ahead + back if result.path_edges[e])
        pieces += [street_bends(g, edge, points[u]), points[[v]]]
    route = project(np.concatenate(pieces))
    return line_shape(route) if result.hops else ("Point", route[0])


def line_shape(points: list[list[float]]) -> tuple[str, Any]:
    """Return a line's type and coordinates, cut at the antimeridian."""
    parts = [points[:1]]  # RFC 7946, 3.1.9
    for (x0, y0), (x1, y1) in pairwise(points):
        if abs(x1 - x0) > 180:
            edge = math.copysign(180, x0)
            share = (edge - x0) / ((x1 + 2 * edge - x0) or 1)
            y = round(y0 + share * (y1 - y0), 7)
            parts[-1].append([edge, y])
            parts.append([[-edge, y]])
        parts[-1].append([x1, y1])
    return ("LineString", points) if len(parts) == 1 else ("MultiLineString", parts)


def feature(kind: str, coordinates: Any, /, **properties: Any) -> dict[str, Any]:
    """Make one feature."""
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
