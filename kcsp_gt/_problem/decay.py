"""Distance decay, as more items to cover.

An item is a vertex in a band, and is covered from anywhere within the band's outer
radius. It is worth the vertex's demand times the fall in the share beyond that band,
so the items that a path covers add up to the share of the vertex's own band.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from .._core.arrays import Array
from .._core.checks import check_number
from .demand import Demand, room_for

#: Shares such as 1/3 are read as fractions, up to this denominator, so that ties hold.
_LARGEST_DENOMINATOR = 10**6


def check_decay(decay: Any) -> tuple[float, ...] | None:
    """Return the shares, if there are any."""
    if decay is None:
        return None
    if isinstance(decay, str | set | dict) or not np.iterable(decay):
        raise TypeError(f"decay must be shares in order, as in [1, 0.5], not {decay!r}")
    shares = [check_number(share, "each share of decay") for share in decay]
    if not shares or max(shares) > 1e15:
        raise ValueError("decay needs at least one share, and all must be finite")
    if shares != sorted(shares, reverse=True):
        raise ValueError(f"the shares of decay must not rise, as {shares} do")
    return tuple(int(share) if share.is_integer() else share for share in shares)


def band_radii(k: float, bands: int, *, metric: bool) -> list[float]:
    """Return the outer radius of each of so many equal bands."""
    inner = (k * n / bands if metric else k * n // bands for n in range(1, bands))
    return [*inner, k]


def banded_demand(values: Array, shares: tuple[float, ...], waypoints: int) -> Demand:
    """Return the worth of the items, given that of the vertices."""
    if shares == (1,):
        return Demand.of(values[None], waypoints).in_lowest_terms()
    exact = [Fraction(x).limit_denominator(_LARGEST_DENOMINATOR) for x in shares]
    divisor = math.lcm(*(share.denominator for share in exact))
    is_exact = np.allclose(np.array(exact, float), shares, rtol=1e-14, atol=0)
    scaled: Array
    if is_exact and max(divisor, divisor * shares[0]) <= _LARGEST_DENOMINATOR:
        scaled = np.array([int(share * divisor) for share in exact])
    else:
        scaled, divisor = np.array(shares, float), 1
    room = room_for(len(values), waypoints)
    if scaled[0] * values.sum(dtype=float) > room:
        scaled = scaled.astype(float)
    items = Demand.of(np.outer(-np.diff(scaled, append=0), values), waypoints)
    return replace(items.in_lowest_terms(), divisor=divisor)
