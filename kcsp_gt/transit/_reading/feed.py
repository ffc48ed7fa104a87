"""GTFS feeds, zipped or not: where each route's trips stop."""

import csv
import io
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ..._files.numbers import parse_number
from ..._files.source import file_error

#: The largest table that is read, once unpacked.
MAX_TABLE_BYTES = 2**31

Point = tuple[float, float]
Value = TypeVar("Value")


class Pattern(NamedTuple):
    """The stops of some trips, in order."""

    direction: str  # "0", "1", or "" if the feed does not say
    stops: tuple[Point, ...]  # longitude and latitude


def read_feed(path: Path) -> dict[str, list[Pattern]]:
    """Return the different patterns of each route, by its id."""
    try:
        with ExitStack() as stack:
            if path.is_dir():
                return _read(_Tables(path, path))
            archive = stack.enter_context(zipfile.ZipFile(path))
            return _read(_Tables(path, zipfile.Path(archive)))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, csv.Error) as error:
        cause = f"it is not a whole GTFS zip or folder ({error}); download it again"
        raise file_error(path, None, cause) from None


class _Tables:
    """The tables of a feed, which some agencies wrap in a folder."""

    def __init__(self, path: Path, root: Any) -> None:
        inner = [x for x in root.iterdir() if x.is_dir() and (x / "stops.txt").exists()]
        is_wrapped = len(inner) == 1 and not (root / "stops.txt").exists()
        self._path, self._root = path, inner[0] if is_wrapped else root
        self._table, self._line = "", 0

    def blame(self, cause: str) -> ValueError:
        return file_error(self._path / self._table, self._line or None, cause)

    def look_up(self, known: Mapping[str, Value], key: str, table: str) -> Value:
        if key not in known:
            raise self.blame(f"{table} has no {key!r}; the feed is broken")
        return known[key]

    def rows(self, table: str, needed: str, optional: str = "") -> Iterator[list[str]]:
        """Yield the cells of some columns; an absent optional one gives blanks."""
        file, self._table, self._line = self._root / table, table, 0
        if not file.exists():
            raise self.blame("it is missing, and a GTFS feed needs it")
        is_zipped = isinstance(file, zipfile.Path)
        size = (
            file.root.getinfo(file.at).file_size if is_zipped else file.stat().st_size
        )
        if size > MAX_TABLE_BYTES:
            limit = f"{MAX_TABLE_BYTES / 2**30:g} GiB"
            raise self.blame(
                f"it is larger than the limit of {limit}; cut the feed down"
            )
        with io.TextIOWrapper(
            file.open("rb"), "utf-8-sig", "backslashreplace", ""
        ) as text:
            reader = csv.reader(text, skipinitialspace=True)
            names = [name.strip().lower() for name in next(reader, [])]
            for name in needed.split():
                if name not in names:
                    raise self.blame(f"it has no column {name}, which GTFS requires")
            wanted = f"{needed} {optional}".split()
            at = [names.index(name) if name in names else len(names) for name in wanted]
            least = max(at[: len(needed.split())]) + 1
            for row in reader:
                self._line = reader.line_num
                if not "".join(row).strip():
                    continue
                if len(row) < least:
                    raise self.blame("the row is cut short")
                row = row[: len(names)] + [""] * (1 + len(names))
                yield [row[i].strip() for i in at]


def _read(tables: _Tables) -> dict[str, list[Pattern]]:
    routes: dict[str, dict[Pattern, None]] = {
        route: {} for (route,) in tables.rows("routes.txt", "route_id")
    }
    trips = {
        trip: (tables.look_up(routes, route, "routes.txt"), direction)
        for trip, route, direction in tables.rows(
            "trips.txt", "trip_id route_id", "direction_id"
        )
    }
    stops = {
        stop: _point(x, y)
        for stop, x, y in tables.rows("stops.txt", "stop_id stop_lon stop_lat")
    }
    calls = defaultdict(list)
    for trip, stop, place, *passing in tables.rows(
        "stop_times.txt", "trip_id stop_id stop_sequence", "pickup_type drop_off_type"
    ):
        if not stop or passing == ["1", "1"]:  # a zone served on demand, or no call
            continue
        tables.look_up(trips, trip, "trips.txt")
        if (point := tables.look_up(stops, stop, "stops.txt")) is None:
            raise tables.blame(f"stops.txt has no latitude and longitude for {stop!r}")
        if not place.isdecimal():
            raise tables.blame(f"the stop_sequence {place!r} is no whole number")
        calls[trip].append((int(place), point))
    if not calls:
        raise tables.blame("no trip stops anywhere")
    for trip, unsorted in calls.items():
        patterns, direction = trips[trip]
        patterns[Pattern(direction, tuple(x for _, x in sorted(unsorted)))] = None
    return {route: list(patterns) for route, patterns in routes.items()}


def _point(longitude: str, latitude: str) -> Point | None:
    x, y = parse_number(longitude, "."), parse_number(latitude, ".")
    if x is None or y is None or not (abs(x) <= 180 and abs(y) <= 90):
        return None
    return x, y
