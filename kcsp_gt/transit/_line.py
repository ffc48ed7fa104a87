"""A planned line. Pickles name this module, so it must stay here."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._graph_tool import Graph
from .._kernels.arrays import Array
from .._result.central_path import CentralPath
from .._text import printable


@dataclass(frozen=True, eq=False, repr=False)
class Trip:
    """One direction of a line. It is immutable.

    Attributes
    ----------
    path, stops : numpy.ndarray
        Vertices of the city, in the order of travel. Both ends are stops.
    length : float
        In metres.
    detour : float
        The share by which it is longer than the shortest way between its ends,
        through any via points, on the allowed streets taken as two-way. It is nan
        for a trip that was pickled by 0.2.0.
    """

    path: Array
    stops: Array
    length: float
    _stop_at: Array  # the stops' places in the path
    _along: Array  # metres to each vertex of the path
    _names: tuple[str, ...]  # of the street of each step
    _shape: Array  # longitudes and latitudes, with the bends of the streets
    _shape_at: Array  # the vertices' places in the shape
    detour: float = math.nan

    def __post_init__(self) -> None:
        self.path.flags.writeable = self.stops.flags.writeable = False

    def __repr__(self) -> str:
        return f"Trip(length={self.length:.0f}, stops={len(self.stops)})"


@dataclass(frozen=True, eq=False, repr=False)
class Line:
    """A bus line that can be driven both ways. It is immutable.

    Attributes
    ----------
    corridor : CentralPath
        The exact part: if `optimal`, no shortest path or detour on the streets
        that it was sought on has more unserved people within the walk.
    trips : tuple of two Trip
        Fitted to the corridor, with their stops, by a heuristic.
    served : int or float
        The people within the walk of a stop in both directions.
    added : int or float
        Those of them whom no existing service or earlier line serves.
    """

    corridor: CentralPath
    trips: tuple[Trip, Trip]
    served: float
    added: float
    _city: Graph
    _catchment: Array  # the vertices that are served
    _sought_on: str  # the streets that the corridor was sought on, in words
    _counts: str  # "people" or "junctions"
    # Pickles of 0.2.0 lack the rest, and so get the defaults.
    _timezone: str = ""  # that of the existing feed, if any
    _cut_short: bool = False  # whether time_limit ended the search

    def __repr__(self) -> str:
        return f"Line(served={self.served:.10g}, added={self.added:.10g})"

    def __str__(self) -> str:
        corridor, rows = self.corridor, []
        for way, trip in zip(("out", "back"), self.trips, strict=True):
            rows.append(
                f"{way}: {trip.length / 1000:.1f} km, {len(trip.stops)} stops, "
                f"along {', '.join(main_streets(trip)) or 'unnamed streets'}"
            )
        proof = "proven best" if corridor.optimal else "not proven best"
        bound = "" if corridor.optimal else f" (bound {corridor.bound:,.0f})"
        return "\n".join(
            [
                f"serves {self.served:,.0f} {self._counts} within {corridor.k:g} m of "
                f"a stop in both directions, {self.added:,.0f} of them newly",
                *rows,
                f"corridor: {corridor.length / 1000:.1f} km, near "
                f"{corridor.centrality:,.0f} unserved {self._counts}; "
                f"{proof} on {self._sought_on}{bound}",
                "the trips and stops are fitted to it by a heuristic",
            ]
        )


def main_streets(trip: Trip) -> list[str]:
    """Return the five streets that a trip follows farthest, in the order of travel."""
    metres: Counter[str] = Counter()
    for name, length in zip(trip._names, np.diff(trip._along), strict=True):
        metres[name] += length
    del metres[""]
    longest = dict(metres.most_common(5))
    return [printable(name) for name in metres if name in longest]


def stops_of(trip: Trip) -> list[tuple[str, Array]]:
    """Return each stop's name, which is its street's, and its point in degrees."""
    names = (*trip._names, trip._names[-1])
    return [
        (
            names[i] or names[max(i - 1, 0)] or f"Stop {n}",
            trip._shape[trip._shape_at[i]],
        )
        for n, i in enumerate(trip._stop_at, 1)
    ]


def as_lines(lines: Any) -> list[Line]:
    """Accept one line, or several such as plan gives."""
    listed = list(lines) if isinstance(lines, Iterable) else [lines]
    if not listed or not all(isinstance(line, Line) for line in listed):
        raise TypeError("lines must be a Line, or a list of one or more, from plan")
    return listed
