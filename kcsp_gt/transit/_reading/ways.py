"""Streets as every reader hands them over."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..._core.arrays import Array
from ..._core.reading import file_error
from .._tags import Street

#: The most points that the streets may have.
MAX_POINTS = 10_000_000

OSM_CREDIT = "© OpenStreetMap contributors"


class Restriction(NamedTuple):
    """A turn between ways, at a node or along other ways, all given by their ids."""

    only: bool  # whether it is the only turn allowed, rather than a forbidden one
    start: int
    via: int | list[int]  # a node, or ways in order
    ends: list[int]


class Ways(NamedTuple):
    """Lines through nodes. They meet where they share one."""

    streets: Sequence[Street]
    ids: Array
    sizes: Array  # how many nodes each has
    nodes: Array  # their ids, way after way
    degrees: Array  # a row for each of those; NaN where the file leaves it out
    credit: str
    barriers: Sequence[int] = ()  # the nodes that buses cannot pass
    restrictions: Sequence[Restriction] = ()
    gates: Sequence[tuple[int, str]] = ()  # nodes, and whom they stop on foot
    labels: Sequence[str] = ()  # if given, the nodes' ids are indices of these
    taken: str = ""  # what the account adds to the file's name


def check_size(path: Path, points: int) -> None:
    """Refuse more streets than a city has."""
    if points > MAX_POINTS:
        cause = f"its streets have more than the limit of {MAX_POINTS:,} points"
        remedy = "cut out the city, as with 'osmium extract'"
        raise file_error(path, None, f"{cause}; {remedy}")
