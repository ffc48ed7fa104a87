"""GTFS feeds: where the trips of each public route stop, and how often."""

import math
import re
from array import array
from collections import Counter, defaultdict
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from statistics import median_high, median_low
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array
from ..._core.reading import file_error, warn_of
from .._standard import Hours
from .calendars import ALWAYS, Calendar, read_calendars
from .clocks import are_within, calls_within, departures, seconds_of, times_of
from .feed_tables import Tables

Point = tuple[float, float]  # longitude and latitude

#: The extended route types that are no public service: those for tourists, vehicles,
#: special needs and schools, those on demand, flights, and taxis but for shared ones.
_NOT_PUBLIC = {
    str(code)
    for codes in (
        (104, 107, 111, 112, 205, 206, 207, 707, 708, 709, 710, 712, 715, 904),
        (1015, 1016, *range(1100, 1200), 1500, *range(1503, 1508)),
    )
    for code in codes
}
#: The kinds of pickup and drop-off that mean none, or only by booking.
_NO_CALL = {"1", "2"}
#: Two rows of one stop agree if they are within so many degrees, about 50 m.
_SAME_PLACE = 5e-4
#: A route is out of step if it ends or begins this long apart from the usual one, or if
#: it runs on fewer than so many days while the usual one runs on more.
_OUT_OF_STEP, _RARELY = timedelta(days=90), 4
#: A route with no call in these hours runs only at night.
_DAYTIME = 5, 23


class Stop(NamedTuple):
    """A place to get on or off."""

    name: str
    point: Point
    doors: tuple[Point, ...]  # its station's entrances, or else the point


class Halt(NamedTuple):
    """A trip's call at a stop."""

    stop: Stop
    boards: bool
    alights: bool


class Pattern(NamedTuple):
    """The stops of some trips, in order."""

    direction: str  # "0", "1", or "" if the feed does not say
    halts: tuple[Halt, ...]
    shape: str

    def stops_where_one(self, action: str) -> dict[Stop, int]:
        """Return the stops where one "boards" or "alights", each with its place."""
        return {x.stop: i for i, x in enumerate(self.halts) if getattr(x, action)}


class Route(NamedTuple):
    """A public route."""

    name: str
    trips: dict[Pattern, int]  # on the date asked for, or else on its busiest day
    on_common_day: Counter[Pattern]  # on that date, or on the whole feed's busiest day
    is_nightly: bool  # whether it never calls by day, when no hours were asked for


class Feed(NamedTuple):
    """What a feed says of today's service."""

    path: Path
    routes: dict[str, Route]  # by their ids
    shapes: dict[str, Array]  # longitudes and latitudes
    timezone: str  # "" if it names none


class _FeedTrip(NamedTuple):
    route: str
    direction: str
    shape: str
    service: str


#: How often each pattern of a route runs, under each service_id.
Runs = Counter[tuple[Pattern, str]]


def read_feed(path: Path, day: date | None, hours: Hours | None) -> Feed:
    """Read a zip or a folder: what runs on a day and in some hours, or else at all."""
    tables = Tables(path)
    names, public = _routes(tables)
    calendars, trips = read_calendars(tables), _trips(tables, names)
    halts, starts = _halts(tables, trips, _stops(tables)), departures(tables)
    if not halts:
        raise tables.error("no trip stops anywhere")
    services = {
        name: calendars[name] if name and calendars is not None else ALWAYS
        for name in {trip.service for trip in trips.values()}
    }
    days = {name: calendar.some_days() for name, calendar in services.items()}
    runs: dict[str, Runs] = defaultdict(Counter)
    left_out, untimed, by_day = 0, 0, set()
    for name, called in halts.items():
        route, direction, shape, service = trips[name]
        if not (called and route in public and days[service]):
            left_out += 1
            continue
        _, stated, in_order = zip(*sorted(called, key=lambda x: x[0]), strict=True)
        pattern, repeats = Pattern(direction, in_order, shape), starts.get(name)
        if hours is None:
            runs[route][pattern, service] += 1 if repeats is None else len(repeats)
            if route not in by_day and (day is None or services[service].runs_on(day)):
                times = times_of(stated, repeats)
                if times is None or are_within(times, _DAYTIME).any():
                    by_day.add(route)
        elif (times := times_of(stated, repeats)) is None:
            untimed += 1
        else:
            for within, count in calls_within(times, hours).items():
                runs[route][_only(pattern, within), service] += count
    if untimed:
        cause = "have no times that can be read, and are left out of the hours"
        warn_of(tables.path, None, f"{untimed:,} of its {len(halts):,} trips {cause}")
    if left_out:
        cause = (
            "are for schools, tourists or on demand, or run on no day, and are left out"
        )
        warn_of(tables.path, None, f"{left_out:,} of its {len(halts):,} trips {cause}")
    dates = {r: sorted({x for _, s in run for x in days[s]}) for r, run in runs.items()}
    common_day = day or _busiest(list(runs.values()), services, days)
    routes = {}
    for route, name in names.items():
        own = _daily(
            runs[route], services, day or _busiest([runs[route]], services, days)
        )
        shared = _daily(runs[route], services, common_day)
        is_nightly = hours is None and route not in by_day
        routes[route] = Route(name, own if day is None else +own, shared, is_nightly)
    if hours is not None and not dates:
        warn_of(tables.path, None, "none of its trips calls in these hours")
    if dates:
        _check_dates(tables.path, dates, day, any(x.trips for x in routes.values()))
    zones = tables.rows("agency.txt", "", "agency_timezone")
    return Feed(tables.path, routes, _shapes(tables), [*zones, [""]][0][0])


def _routes(tables: Tables) -> tuple[dict[str, str], set[str]]:
    """Return the name of each route, and the ids of the public ones."""
    columns = "route_type route_short_name route_long_name continuous_pickup"
    rows = list(tables.rows("routes.txt", "route_id", columns))
    _warn_of_hailing(tables, "route", {row[0] for row in rows if row[4] == "0"})
    names = {row[0]: row[2] or row[3] or row[0] for row in rows}
    return names, {row[0] for row in rows if row[1] not in _NOT_PUBLIC}


def _warn_of_hailing(tables: Tables, kind: str, ids: set[str]) -> None:
    if ids:
        which = f"{kind} {min(ids)!r} may be hailed anywhere ({len(ids):,} such in all)"
        warn_of(tables.path, None, f"{which}, but continuous stopping is not counted")


def _only(pattern: Pattern, within: tuple[bool, ...]) -> Pattern:
    """Return a pattern in which people get on or off only at some calls."""
    pairs = zip(pattern.halts, within, strict=True)
    halts = (halt if kept else Halt(halt.stop, False, False) for halt, kept in pairs)
    return pattern._replace(halts=tuple(halts))


def _busiest(
    routes: list[Runs], services: dict[str, Calendar], days: dict[str, list[date]]
) -> date:
    """Return the first day on which some routes have the most trips between them."""
    totals = Counter[str]()
    for (_, service), count in (run for runs in routes for run in runs.items()):
        totals[service] += count

    def trips_on(day: date) -> int:
        return sum(
            count for name, count in totals.items() if services[name].runs_on(day)
        )

    dates = sorted({day for service in totals for day in days[service]})
    return max(dates, key=trips_on, default=date.min)


def _daily(runs: Runs, services: dict[str, Calendar], day: date) -> Counter[Pattern]:
    """Count each pattern's trips on a day. Those of other days count 0."""
    found = Counter[Pattern]()
    for (pattern, service), count in runs.items():
        found[pattern] += count * services[service].runs_on(day)
    return found


def _check_dates(
    path: Path, dates: dict[str, list[date]], day: date | None, has_trips: bool
) -> None:
    """Refuse a day without service; with none, warn of routes out of step."""
    firsts, lasts = ([days[end] for days in dates.values()] for end in (0, -1))
    if not has_trips:
        period = f"its service lasts from {min(firsts)} to {max(lasts)}"
        raise file_error(path, None, f"nothing runs on the date {day}; {period}")
    first, last = median_low(firsts), median_high(lasts)
    is_regular = median_high(map(len, dates.values())) >= 2 * _RARELY
    odd = [
        route
        for route, days in dates.items()
        if max(days[0] - first, last - days[-1]) > _OUT_OF_STEP
        or (is_regular and len(days) < _RARELY)
    ]
    odd.sort(key=lambda route: dates[route][-1])
    if odd and day is None:
        cause = (
            f"route {odd[0]!r} runs rarely or in another period ({len(odd)} such in "
            "all), but counts as service; choose a date (--date)"
        )
        warn_of(path, None, cause)


def _trips(tables: Tables, routes: dict[str, str]) -> dict[str, _FeedTrip]:
    trips: dict[str, _FeedTrip] = {}
    optional = "direction_id shape_id service_id"
    for name, *about in tables.rows("trips.txt", "trip_id route_id", optional):
        trip = _FeedTrip(*about)
        if trip.route not in routes:
            tables.skip(f"routes.txt has no {trip.route!r}")
        elif trips.setdefault(name, trip)[:3] != trip[:3]:
            tables.skip(f"the trip_id {name!r} is repeated, and its first row counts")
    return trips


def _stops(tables: Tables) -> dict[str, Stop | str]:
    """Return each stop, or else what is wrong with it."""
    stops: dict[str, Point | str] = {}
    about, entrances = {}, defaultdict(list)
    optional = "stop_name parent_station location_type"
    for stop, x, y, name, station, kind in tables.rows(
        "stops.txt", "stop_id stop_lon stop_lat", optional
    ):
        about[stop] = name, station or stop
        point = _point(x, y) or f"stops.txt has no latitude and longitude for {stop!r}"
        known = stops.setdefault(stop, point)
        if isinstance(known, str) or isinstance(point, str):
            has_moved = known != point
        else:
            has_moved = math.dist(known, point) > _SAME_PLACE
        if has_moved:
            stops[stop] = f"stops.txt repeats the stop_id {stop!r}, at another place"
        if kind in ("2", "2.0") and not isinstance(point, str):
            entrances[station].append(point)

    def with_doors(stop: str, point: Point) -> Stop:
        name, station = about[stop]
        return Stop(name, point, tuple(entrances[station] or [point]))

    return {s: x if isinstance(x, str) else with_doors(s, x) for s, x in stops.items()}


def _halts(
    tables: Tables, trips: dict[str, _FeedTrip], stops: dict[str, Stop | str]
) -> dict[str, list[tuple[int, float, Halt]]]:
    """List each trip's calls at which anyone can just get on or off, with times."""
    halts: dict[str, list[tuple[int, float, Halt]]] = defaultdict(list)
    hailed, shared = set(), cache(Halt)  # a large feed has millions of equal halts
    for trip, stop, place, pickup, drop_off, window, continuous, *times in tables.rows(
        "stop_times.txt",
        "trip_id stop_id stop_sequence",
        "pickup_type drop_off_type start_pickup_drop_off_window continuous_pickup "
        "departure_time arrival_time",
    ):
        point = stops.get(stop) or f"stops.txt has no {stop!r}"
        boards, alights = pickup not in _NO_CALL, drop_off not in _NO_CALL
        if continuous == "0":
            hailed.add(trip)
        if trip not in trips:
            tables.skip(f"trips.txt has no {trip!r}")
        elif not stop or window or not (boards or alights):
            halts[trip] += []  # it passes by, or comes on demand
        elif isinstance(point, str):
            tables.skip(point)
        elif not re.fullmatch(r"\d{1,18}(\.0)?", place):
            tables.skip(f"the stop_sequence {place!r} is no whole number")
        else:
            time = seconds_of(times[0] or times[1])
            halts[trip].append(
                (int(float(place)), time, shared(point, boards, alights))
            )
    _warn_of_hailing(tables, "trip", hailed)
    return halts


def _shapes(tables: Tables) -> dict[str, Array]:
    found: dict[str, array[float]] = defaultdict(lambda: array("d"))
    columns = "shape_id shape_pt_sequence shape_pt_lon shape_pt_lat"
    for shape, place, x, y in tables.rows("shapes.txt", "", columns):
        if place.isdecimal() and (point := _point(x, y)):
            found[shape].extend((float(place), *point))
    rows = {name: np.reshape(x, (-1, 3)) for name, x in found.items() if len(x) > 3}
    return {name: x[x[:, 0].argsort(kind="stable"), 1:] for name, x in rows.items()}


def _point(longitude: str, latitude: str) -> Point | None:
    """Return a place on Earth. Programs write 0, 0 for one that is not known."""
    try:
        x, y = (
            float(x.replace(",", ".").replace("\u2212", "-"))
            for x in (longitude, latitude)
        )
    except ValueError:
        return None
    return (x, y) if abs(x) <= 180 and abs(y) <= 90 and (x or y) else None
