"""How often and how fast a line runs, and the buses that this takes."""

import math
from typing import NamedTuple

import numpy as np

from .._core.arrays import Array
from .._core.checks import check_number
from .._core.text import counted

_FIRST, _LAST = 5 * 3600, 24 * 3600  # departures, in seconds after midnight


class Timetable(NamedTuple):
    """Pickled lines hold one, so it stays in this module."""

    headway: float = 10  # minutes between buses
    speed: float = 20  # in km/h, with stops included
    layover: float = 0  # the rest at the termini, as a share of the round trip

    def changed(self, **given: float | None) -> "Timetable":
        """Check the figures that are given, and return the timetable with them."""
        found = self._replace(**{k: x for k, x in given.items() if x is not None})
        if not 1 <= check_number(found.headway, "headway") <= 1440:
            raise ValueError(
                f"headway must be from 1 to 1440 minutes, not {found.headway}"
            )
        if not 1 <= check_number(found.speed, "speed") <= 200:
            raise ValueError(f"speed must be from 1 to 200 km/h, not {found.speed}")
        if check_number(found.layover, "layover") > 1:
            raise ValueError(
                f"layover is a share, such as 0.1, and not {found.layover}"
            )
        return found

    def departures(self) -> Array:
        """Return the seconds after midnight at which buses leave each terminus."""
        return np.arange(_FIRST, _LAST, 60 * self.headway)

    def longest_trip(self, buses: int) -> float:
        """Return the metres that each trip may have, if so many buses are to do."""
        return buses * self.headway / (1 + self.layover) * self.speed * 1000 / 60 / 2

    def describe(self, metres: float) -> str:
        """Say what a round trip of this length takes."""
        buses = max(math.ceil(round(metres / 2 / self.longest_trip(1), 9)), 1)
        minutes = 60 * metres / 1000 / self.speed
        layover = f"and its layover {minutes * self.layover:.0f}"
        rest = layover if self.layover else "without layover"
        return (
            f"needs {counted(buses, 'bus', 'es')} to run every {self.headway:g} min "
            f"at {self.speed:g} km/h: the round trip takes {minutes:.0f} min, {rest}"
        )
