"""GIS layers, through pyogrio: lines of streets, and points or areas of people."""

import re
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._files.direction import BACKWARD, BOTH, FORWARD, checked_ways, declared_ways
from ..._files.source import file_error
from ..._kernels.arrays import Array
from .._geography import checked_crs, to_degrees
from .._libraries import need
from .tags import street_of
from .ways import OSM_CREDIT, Ways, check_size

shapely = need("shapely")

_ONEWAY = {FORWARD: "yes", BACKWARD: "-1", BOTH: "no", 0: "reversible"}
#: A key and its value in other_tags, which is how GDAL exports OpenStreetMap.
_OTHER_TAG = re.compile(r'"([^"]+)"=>"((?:[^"\\]|\\.)*)"')


class Layer(NamedTuple):
    """Features that have a shape."""

    path: Path
    shapes: Array  # of shapely, in degrees
    columns: dict[str, Array]  # by their names in lower case
    numbers: Array  # of the features in the file, from 1

    def blame(self, row: int, cause: str) -> ValueError:
        """Make the error for something wrong in a feature."""
        return file_error(self.path, None, f"feature {self.numbers[row]}: {cause}")


def read_layer(path: Path, kinds: Collection[str], crs: str | None) -> Layer:
    """Read a file's one layer of these kinds of shape, such as "Point"."""
    pyogrio, wanted = need("pyogrio"), " or ".join(kinds)
    try:
        names = [
            name
            for name, kind in pyogrio.list_layers(path.resolve())
            if kind and any(word in kind for word in (*kinds, "Unknown"))
        ]
        if len(names) != 1:
            found = f"the layers {', '.join(map(repr, names))}" if names else "no layer"
            raise file_error(path, None, f"it has {found} of {wanted}; save just one")
        about, _, shapes, columns = need("pyogrio.raw").read(
            path.resolve(), layer=names[0], force_2d=True
        )
        shapes = shapely.from_wkb(shapes)
    except (RuntimeError, UnicodeError, shapely.errors.ShapelyError) as error:
        cause = f"it is cut short or damaged ({error}); export it again"
        raise file_error(path, None, cause) from None

    is_lost = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    if path.suffix.lower() == ".shp" and _is_cut_short(path):
        raise file_error(path, None, "it is cut short; export it again")
    types = [getattr(shapely.GeometryType, kind.upper()) for kind in kinds]
    types += [getattr(shapely.GeometryType, f"MULTI{kind.upper()}") for kind in kinds]
    rows = np.flatnonzero(np.isin(shapely.get_type_id(shapes), types) & ~is_lost)
    if not len(rows):
        raise file_error(path, None, f"it holds no {wanted}")
    if len(rows) < len(shapes):
        cause = (
            f"{len(shapes) - len(rows):,} features are no {wanted}, and are left out"
        )
        warnings.warn(f"{path}: {cause}", stacklevel=2)

    own = _own_crs(about["crs"], shapely.get_coordinates(shapes[rows]))
    shapes = shapely.transform(
        shapes[rows], lambda points: to_degrees(points, own or crs, path)
    )
    named = zip(about["fields"], columns, strict=True)
    return Layer(path, shapes, {n.lower(): c[rows] for n, c in named}, rows + 1)


def _is_cut_short(path: Path) -> bool:
    """Compare a shapefile's size with its header's, as GDAL reads on without a word."""
    with path.open("rb") as file:
        return path.stat().st_size < 2 * int.from_bytes(file.read(28)[24:], "big")


def _own_crs(declared: Any, points: Array) -> Any:
    """Return a layer's CRS, unless it is a default that does not fit its points."""
    if not declared or "undefined" in declared.lower():
        return None
    fits = np.all(np.abs(points) <= [180, 90]) or checked_crs(declared).is_projected
    return declared if fits else None


def read_street_layer(path: Path, crs: str | None) -> Ways:
    """Make a way of each line. Lines meet where they share a point."""
    layer = read_layer(path, ["LineString"], crs)
    streets = [street_of(tags) for tags in _tags(layer)]
    lines, feature = shapely.get_parts(layer.shapes, return_index=True)
    degrees = shapely.get_coordinates(lines).round(7)  # about a centimetre
    check_size(path, len(degrees))
    nodes = np.unique(degrees, axis=0, return_inverse=True)[1].ravel()
    is_osm = {"osm_id", "osmid", "@id", "other_tags"} & layer.columns.keys()
    return Ways(
        streets=[streets[i] for i in feature],
        ids=layer.numbers[feature],
        sizes=shapely.get_num_coordinates(lines),
        nodes=nodes,
        degrees=degrees,
        credit=OSM_CREDIT if is_osm else path.name,
    )


def _tags(layer: Layer) -> list[dict[str, str]]:
    """Put each feature's attributes in OpenStreetMap's words."""
    columns = {
        name: ["" if x is None or x != x else str(x) for x in column.tolist()]
        for name, column in layer.columns.items()
    }
    if "highway" not in columns and "fclass" in columns:  # Geofabrik's shapefiles
        columns["highway"] = [x.partition("_grade")[0] for x in columns["fclass"]]
    if "highway" not in columns:
        warnings.warn(
            f"{layer.path}: it has no column highway, so every line is taken for a "
            "main road; add one with OpenStreetMap's classes to tell them apart",
            stacklevel=2,
        )
    if declared := declared_ways(columns, ends=""):
        ways = checked_ways(*declared, layer.blame)
        columns["oneway"] = [
            # Blanks and words keep the meaning that they have in OpenStreetMap.
            cell if cell in ("", "reversible") else _ONEWAY[way]
            for cell, way in zip(columns[declared[0]], ways, strict=True)
        ]
    features = []
    for row in range(len(layer.shapes)):
        tags = {name: cells[row] for name, cells in columns.items() if cells[row]}
        if "highway" in columns:
            tags.setdefault("highway", "no")  # a river or a railway
        features.append(dict(_OTHER_TAG.findall(tags.get("other_tags", ""))) | tags)
    return features
