"""From columns of text to property maps."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._graph_tool import Graph, new_map, new_object_map, new_vector_map
from .numbers import decimal_marks, parse_number

#: Makes the error for a cause found in a given row.
Blame = Callable[[int, str], Exception]

_LENGTHS = {"length", "weight"}
_DEGREES = [
    (x, y) for x in ("lon", "lng", "long", "longitude") for y in ("lat", "latitude")
]
_COORDINATES = [("x", "y"), ("easting", "northing"), *_DEGREES]
#: Text in one of these is a mistake. In any other column it makes the column text.
NUMERIC = (
    _LENGTHS | {"demand", "population"} | {n for pair in _COORDINATES for n in pair}
)


def add_columns(
    g: Graph,
    key: str,
    columns: Mapping[str, Sequence[str]],
    blame: Blame,
    delimiter: str | None = None,
) -> None:
    """Store columns, listed by index, as numbers where they are and else as text.

    Only tables, which have a delimiter, may write numbers with a decimal comma.
    """
    marks = {n: decimal_marks(c) if delimiter else {"."} for n, c in columns.items()}
    in_file = set().union(*marks.values())
    for name, cells in columns.items():
        shown = marks[name] or in_file
        numbers = _numbers(name, cells, shown, delimiter, blame)
        if numbers is None:
            prop = new_object_map(g, key, "string", cells)
        else:
            whole = all(isinstance(number, int) for number in numbers)
            prop = new_map(g, key, "int64_t" if whole else "double", numbers)
        if key == "e" and name in _LENGTHS:
            for row in np.flatnonzero(np.isnan(prop.a))[:1]:
                raise blame(int(row), f"the {name} is missing; fill it in")
        g.properties[key, name] = prop


def _numbers(
    name: str,
    cells: Sequence[str],
    shown: set[str],
    delimiter: str | None,
    blame: Blame,
) -> list[Any] | None:
    """Parse a column, given the decimal marks that the file shows; None if text."""
    strict = name in NUMERIC
    if not strict and (name == "id" or not any(cells) or any(map(_is_code, cells))):
        return None
    usual = "," if delimiter == ";" else "."
    decimal = next(iter(shown)) if len(shown) == 1 else usual
    numbers, doubtful = [], None
    for row, cell in enumerate(cells):
        number = parse_number(cell, decimal)
        if number is None and strict:
            cause = f"the {name} {cell[:40]!r} is not a number"
            raise blame(
                row, f"{cause} with {decimal!r} as its decimal mark; correct it"
            )
        if number is None:
            return None
        if len(shown) != 1 and doubtful is None and {".": ",", ",": "."}[usual] in cell:
            doubtful = row
        numbers.append(number)
    if doubtful is not None and len(decimal_marks(cells)) != 1:
        raise blame(
            doubtful,
            f"the {name} {cells[doubtful]!r} may have a decimal mark or a thousands "
            "separator; leave separators out, or add a 0 to the decimals",
        )
    return numbers


def _is_code(cell: str) -> bool:
    """Tell whether a leading zero marks it as a label, such as a postcode."""
    return len(cell) > 1 and cell[0] == "0" and cell.isdigit()


def add_positions(g: Graph, crs: str | None) -> None:
    """Make vp.pos from columns of coordinates, and record their CRS in gp.crs."""
    if "pos" in g.vp and g.vp["pos"].value_type() == "string":  # in GML and dot
        pairs = [text.rstrip("!").partition(",")[::2] for text in g.vp["pos"]]
        points = [[parse_number(x.strip(), ".") for x in pair] for pair in pairs]
        g.vp["pos"] = new_vector_map(g, "v", np.array(points, float))
    names = {name.lower(): name for name in g.vp}
    for pair in _COORDINATES:
        if "pos" not in g.vp and set(pair) <= set(names):
            columns = [g.vp[names[name]].a for name in pair]
            if all(column is not None for column in columns):
                g.vp["pos"] = new_vector_map(g, "v", np.column_stack(columns))
                if pair in _DEGREES and "crs" not in g.gp:
                    crs = crs or "EPSG:4326"
    if crs:
        g.gp["crs"] = g.new_gp("string", val=str(crs))
