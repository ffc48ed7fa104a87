"""The times of a feed: when its trips leave, and which calls are in some hours."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..._core.arrays import Array
from .._standard import Hours
from .feed_tables import Tables

_HOUR, _DAY = 3600, 24 * 3600
_TIME = re.compile(r"(\d{1,3}):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)?", re.A | re.I)


@lru_cache(2**17)
def seconds_of(text: str) -> float:
    """Read a time as GTFS or a spreadsheet writes it. What is none gives nan."""
    if not (match := _TIME.fullmatch(text)):
        return math.nan
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    if match[4]:
        hours = hours % 12 + 12 * (match[4].lower() == "pm")
    return _HOUR * hours + 60 * minutes + seconds


def departures(tables: Tables) -> dict[str, list[int]]:
    """List when each trip that runs at a headway leaves its first stop."""
    found: dict[str, list[int]] = defaultdict(list)
    columns = "trip_id start_time end_time headway_secs"
    for trip, first, last, headway in tables.rows("frequencies.txt", "", columns):
        start, end = seconds_of(first), seconds_of(last)
        gap = re.fullmatch(r"0*([1-9]\d{0,8})([.,]0*)?", headway, re.A)
        if gap is None or math.isnan(start + end):
            tables.skip("its times or its headway_secs cannot be read")
        else:  # a spreadsheet may have turned 25:00 into 01:00
            end = end + _DAY if end < start else end
            found[trip] += range(int(start), int(end), int(gap[1]))
    return found


def times_of(stated: Sequence[float], starts: list[int] | None) -> Array | None:
    """Return a row of a trip's times for each of its departures, if it states any.

    Stops without a time are spaced evenly between those that have one.
    """
    times = np.array(stated)
    known = np.flatnonzero(~np.isnan(times))
    if not len(known):
        return None
    unwrapped = np.unwrap(times[known], period=_DAY)
    times = np.interp(np.arange(len(times)), known, unwrapped)
    return times[None] if starts is None else np.add.outer(starts, times - times[0])


def are_within(times: Array, hours: Hours) -> Array:
    """Tell which times are in some hours of the clock, which may span midnight."""
    start, end = hours
    return (times - start * _HOUR) % _DAY < ((end - start) % 24 or 24) * _HOUR


def calls_within(times: Array, hours: Hours) -> Counter[tuple[bool, ...]]:
    """Count a trip's departures by which of their calls are in the hours, if any."""
    within = are_within(times, hours)
    return Counter(tuple(map(bool, row)) for row in within[within.any(axis=1)])
