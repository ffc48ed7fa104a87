"""People from a table of points, or from a layer of points or areas."""

import re
import warnings
from collections.abc import Collection
from pathlib import Path

import numpy as np

from ..._files.attributes import (
    DEGREES,
    Blame,
    coordinate_names,
    parse_columns,
    plain_name,
)
from ..._files.formats import read_table_text
from ..._files.headers import Kind, read_table
from ..._files.source import file_error
from ..._kernels.arrays import Array
from .._geography import WGS84, to_degrees
from .layers import read_layer, shapely

_PEOPLE = re.compile(
    r"(tot|total)?(pop|population|people|persons|inhabitants|residents)(tot|total)?\d*"
)
_TABLE = Kind(
    what="people",
    keys=2,
    named=lambda names: [names.index(name) for name in coordinate_names(names) or ()],
    unnamed={},
    example="lon,lat,population",
    asked=True,
)


def read_people_table(
    path: Path, column: str | None, crs: str | None
) -> tuple[Array, Array]:
    """Return points, in degrees, and the people at each."""
    table = read_table(path, read_table_text(path), _TABLE)
    in_degrees = coordinate_names(table.names, DEGREES)
    axes = in_degrees or coordinate_names(table.names)
    if axes is None:
        cause = f"it has no coordinates; begin with a header such as {_TABLE.example}"
        raise file_error(path, table.header_line, cause)
    chosen = *axes, _people_column(path, table.names, column)
    cells = [table.columns[table.names.index(name)] for name in chosen]
    columns = dict(zip(("x", "y", "population"), cells, strict=True))
    *xy, counts = parse_columns(columns, table.blame, table.delimiter).values()
    points = np.array(xy, float).T
    for row in np.flatnonzero(~np.isfinite(points).all(axis=1))[:1]:
        raise table.blame(int(row), "a coordinate is missing; give it, or drop the row")
    for row in np.flatnonzero(
        (np.abs(points) > [180, 90]).any(axis=1) & bool(in_degrees)
    )[:1]:
        raise table.blame(
            int(row), "these degrees are not on Earth; if metres, call them x and y"
        )
    degrees = to_degrees(points, WGS84 if in_degrees else crs, path)
    return shapely.points(degrees), _checked(path, np.array(counts, float), table.blame)


def read_people_layer(
    path: Path, column: str | None, crs: str | None
) -> tuple[Array, Array]:
    """Return points or areas, in degrees, and the people in each."""
    layer = read_layer(path, ["Point", "Polygon"], crs)
    values = layer.columns[_people_column(path, layer.columns, column)]
    if values.dtype.kind not in "iuf":
        cells = ["" if value is None else str(value).strip() for value in values]
        values = np.array(
            *parse_columns({"population": cells}, layer.blame, ",").values()
        )
    return layer.shapes, _checked(path, values.astype(float), layer.blame)


def _people_column(path: Path, names: Collection[str], asked: str | None) -> str:
    if asked is None:
        fitting = [name for name in names if _PEOPLE.fullmatch(plain_name(name))]
        cause = "it is not clear which column holds the people"
    else:
        fitting = [name for name in names if name == asked.strip().lower()]
        cause = f"no column is named {asked!r}"
    if len(fitting) != 1:
        listed = ", ".join(repr(name[:40]) for name in list(names)[:40]) or "none"
        remedy = f"choose from {listed} with people_column (--people-column)"
        raise file_error(path, None, f"{cause}; {remedy}")
    return fitting[0]


def _checked(path: Path, counts: Array, blame: Blame) -> Array:
    for row in np.flatnonzero((counts < 0) | (counts > 1e10))[:1]:
        cause = (
            f"the population is {counts[row]:g}; if that means no data, leave it blank"
        )
        raise blame(int(row), cause)
    if blank := np.isnan(counts).sum():
        cause = (
            f"{blank:,} of {len(counts):,} places have no population; they count as 0"
        )
        warnings.warn(f"{path}: {cause}", stacklevel=2)
    return np.nan_to_num(counts)
