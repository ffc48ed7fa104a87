"""Results as GeoJSON (RFC 7946)."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .._core.arrays import Array
from .._core.extras import need
from .._core.geometry import (
    checked_points,
    crs_of,
    feature,
    has_positions,
    is_wgs84,
    line_shape,
    street_bends,
)
from .._core.graph_tool import Graph
from .._core.naming import vertex_ids
from .record import PathRecord, check_unchanged, edges_of, shares_of

_FIGURES = ("centrality", "hops", "length", "k", "coverage", "optimal", "bound")


def figures_of(result: PathRecord) -> dict[str, Any]:
    """Return a result's numbers, fit for JSON: an infinite one becomes None."""
    figures = {name: getattr(result, name) for name in _FIGURES}
    if result.k is None:
        del figures["k"]
    figures = {name: x if abs(x) < math.inf else None for name, x in figures.items()}
    return figures | ({"decay": list(result.decay)} if result.decay else {})


def projection_to_wgs84(g: Graph) -> Callable[[Array], list[list[float]]]:
    """Return what turns g's points into [longitude, latitude], or say why not."""
    if not has_positions(g):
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
    pyproj = need("pyproj", "geo")
    try:
        return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except RuntimeError as error:
        raise ValueError(
            f"unknown CRS {crs!r}; use a code such as 'EPSG:32633'"
        ) from error


def feature_collection(results: Sequence[PathRecord]) -> dict[str, Any]:
    """Describe each result by its route, and then a point per covered vertex."""
    features = []
    for line, result in enumerate(results, 1):
        features.append(route_feature(result, role="route", line=line))
        g = result._graph
        project = projection_to_wgs84(g)
        covered = np.append(result.path, result.neighbourhood)
        points = checked_points([g, result._reach_graph], g.vp["pos"], covered)

        shares = shares_of(result)
        known = result.distance.a[covered].tolist()  # an old pickle may lack some
        distances = [
            distance if math.isfinite(distance) else None for distance in known
        ]
        ids = vertex_ids(g, covered)
        rows = zip(ids, project(points[covered]), distances, strict=True)
        for i, (label, point, distance) in enumerate(rows):
            role = "path" if i <= result.hops else "neighbourhood"
            about = {"role": role, "line": line, "id": label, "distance": distance}
            if result._stations is not None and i <= result.hops:
                about["station"] = bool(covered[i] in result._stations)
            if result.decay:
                about["share"] = float(shares[covered[i]])
            features.append(feature("Point", point, **about))
    return {"type": "FeatureCollection", "features": features}


def route_feature(result: PathRecord, **properties: Any) -> dict[str, Any]:
    """Describe a path along its streets, with its figures and some more properties."""
    check_unchanged(result)
    g, project = result._graph, projection_to_wgs84(result._graph)
    points = checked_points([g], g.vp["pos"], result.path)
    pieces = [points[result.path[:1]]]
    for (u, v), edge in zip(pairwise(result.path), edges_of(result), strict=True):
        pieces += [street_bends(g, edge, points[u]), points[[v]]]
    route = project(np.concatenate(pieces))
    shape = line_shape(route) if result.hops else ("Point", route[0])
    return feature(*shape, **properties, **figures_of(result))
