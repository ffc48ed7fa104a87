"""Which way each edge leads, where a file says so."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from .._core.arrays import Array
from .._core.text import plain_name
from .numbers import numbers_in
from .table import Table

#: A street's ways, as bits.
FORWARD, BACKWARD, BOTH = 1, 2, 3
_UNCLEAR = -1


def _codes(forward: str, backward: str, both: str) -> dict[str, int]:
    groups = {FORWARD: forward, BACKWARD: backward, BOTH: both}
    return {word: ways for ways, words in groups.items() for word in words.split("|")}


_TRUE, _FALSE = "true|yes|y|1|1.0", "false|no|n|0|0.0"
_ONEWAY = _codes(
    f"{_TRUE}|ft|forward",
    "-1|-1.0|tf|reverse|reversed|backward",
    f"{_FALSE}||na|nan|none|null|b|both|unknown|reversible|alternating",
)
_GEPHI = {"directed": FORWARD, "undirected": BOTH, "mutual": BOTH}


def declared_ways(table: Table, ends: str = "") -> tuple[int, Array] | None:
    """Return the column that gives direction, and each row's ways.

    ends is the name of the column of tails.
    """
    at = {plain_name(name): i for i, name in enumerate(table.names)}
    if {"cost", "reversecost"} <= at.keys():  # pgRouting: negative means closed
        ahead, back = (
            ~(numbers_in(x.replace(",", ".") for x in table.texts(at[name])) < 0)
            for name in ("cost", "reversecost")
        )
        return at["reversecost"], FORWARD * ahead + BACKWARD * back
    names = ["oneway", "directed", "dirflag", "type"]
    if plain_name(ends) == "anode":  # AequilibraE's
        names.insert(3, "direction")
    for name in filter(at.__contains__, names):
        rows, cells = pd.factorize(table.texts(at[name]))
        words = [cell.lower() for cell in cells]
        codes = _GEPHI if name == "type" else _ONEWAY
        if {"ft", "tf"} & set(words):  # ArcGIS: no travel
            codes = codes | {"n": 0}
        elif "b" in words and name != "type":
            # Geofabrik's codes. Without a B, F and T may be R's false and true.
            codes = codes | {"f": FORWARD, "t": BACKWARD}
        if name != "type" or set(words) <= codes.keys():
            return at[name], np.array([codes.get(x, _UNCLEAR) for x in words])[rows]
    return None


def check_ways(table: Table, column: int, ways: Array) -> None:
    """Refuse a code that is not understood."""
    if _UNCLEAR in ways:
        cause = f"it is not clear what this {table.names[column]} means"
        raise table.blame(int(ways.argmin()), f"{cause}; write yes, no or -1")


def oneway_tags(table: Table) -> list[str] | None:
    """Return each row's direction as OpenStreetMap's tag oneway, if a column has it."""
    if (declared := declared_ways(table)) is None:
        return None
    check_ways(table, *declared)
    tags = {FORWARD: "yes", BACKWARD: "-1", BOTH: "no", 0: "reversible"}
    pairs = zip(table.texts(declared[0]), declared[1].tolist(), strict=True)
    # Blanks and words keep the meaning that they have in OpenStreetMap.
    return [cell if cell in ("", "reversible") else tags[way] for cell, way in pairs]


def has_both_rows(ends: Array) -> bool:
    """Tell whether each edge is listed in both directions, as OSMnx lists streets."""
    size = ends.max(initial=0) + 1
    return bool(np.isin(ends @ [size, 1], ends @ [1, size]).all())


def as_arcs(
    ends: Array, columns: Mapping[str, Array], ways: Array
) -> tuple[Array, dict[str, Array]]:
    """Return the ends and the columns of the arcs. A two-way row makes two."""
    single, double = np.flatnonzero(ways), np.flatnonzero(ways == BOTH)
    rows = np.append(single, double)
    turned = np.append(ways[single] == BACKWARD, np.ones(len(double), bool))
    values = {}
    for name, ahead in columns.items():
        back = columns[_opposite_column(name, list(columns))]
        values[name] = np.where(turned, back[rows], ahead[rows])
    return np.where(turned[:, None], ends[rows, ::-1], ends[rows]), values


def _opposite_column(name: str, names: Sequence[str]) -> str:
    """Return the column that holds this one's value for the other direction."""
    if name in ("cost", "reverse_cost", "cost_s", "reverse_cost_s"):
        ahead = name.removeprefix("reverse_")
        other = f"reverse_{name}" if name == ahead else ahead
    else:
        other = re.sub(r"_(ab|ba)$", lambda end: f"_{end[1][::-1]}", name)
    return other if other in names else name
