"""Bringing lengths of very different sizes onto a scale where they can be compared.

Users close a road by giving it a huge length. A sum that includes one has lost the
digits that tell two ways apart. So the search is given other lengths, under which the
same paths are shortest, and results are still reported in the user's own.
"""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components, dijkstra

from .._core.arrays import FAR, TOLERANCE, Array
from .edges import Edges

#: Lengths are left alone unless one is this many times a short one.
_HUGE = 1e4
#: A jump by this factor in the sorted lengths may be where the closed roads begin.
_JUMP = 100
#: Below a jump by this factor, lengths are ordinary however few of them there are.
_GULF = 1e4
#: A length of this size or more may be a closed road, and says nothing of the others.
_MAYBE_CLOSED = 1e8
#: A length is at most this many units of its tier, so that floats count them exactly.
_MOST_UNITS = 2**40
#: Paths of up to this many ordinary lengths keep the usual tolerance for ties, which is
#: then far less than any one length. Longer ones are added up exactly.
_LONGEST_WITH_TOLERANCE = 1e6
#: For that, ordinary lengths may be rounded by this share at most.
_COARSEST_ROUNDING = 1e-4
#: Floats add whole numbers exactly up to 2**53, which leaves room for a few such sums.
_MOST_EXACT = 2**53 / 3


class Tier(NamedTuple):
    """Lengths near multiples of a unit that outweighs all else on an allowed path.

    Paths then compare first by their number of units, and next by the rest. Any other
    unit that outweighs the rest gives the same order.
    """

    unit: float  # an int if the lengths are, as are the other two
    new_unit: float
    rest: float  # no allowed path has more than this besides its units

    def shrink(self, lengths: Array) -> Array:
        """Return the lengths with the new unit in place of the old."""
        units, rest = _in_units(lengths, self.unit)
        return units * self.new_unit + np.clip(rest, -self.rest, self.rest)

    def shrink_limit(self, limit: Fraction) -> Fraction:
        """Do the same, with no rounding at all, for a limit on length."""
        unit, most = Fraction(self.unit), Fraction(self.rest)
        units = round(limit / unit)
        remainder = min(max(limit - units * unit, -most), most)
        return units * Fraction(self.new_unit) + remainder


class Scale(NamedTuple):
    """The edges as the search sees them, and how to convert a limit on length."""

    edges: Edges
    tiers: tuple[Tier, ...] = ()
    factor: float | Fraction = (
        1.0  # applied after the tiers, if the lengths were made whole
    )
    rounding: float = 0.0  # what making them whole is taken to add to a path
    is_fractional: bool = False  # whether the caller's lengths are rounded when added

    def limit(self, length: float) -> float:
        """Convert the greatest length allowed, and add the margin for rounding."""
        if length > FAR:
            return math.inf
        exact = Fraction(length)
        if self.is_fractional:  # a path is allowed if its length is reported as this
            exact += Fraction(math.ulp(length)) / 2
        for tier in self.tiers:
            exact = tier.shrink_limit(exact)
        exact = exact * Fraction(self.factor) + Fraction(self.rounding)
        exact = min(exact, Fraction(FAR))
        if not self.edges.tolerance:
            return float(math.floor(exact))
        return float(exact) * (1 + self.edges.tolerance)


def comparable_scale(edges: Edges, size: int, legs: int) -> Scale:
    """Rescale the lengths, if need be, for paths of so many shortest paths."""
    lengths = edges.weights
    if lengths is None or not lengths.any():
        return Scale(edges)
    if np.ptp(lengths) == 0 and TOLERANCE < lengths[0] < _MAYBE_CLOSED:  # count hops
        margin = 1 + Fraction(edges.tolerance)
        factor = margin / Fraction(lengths[0].item())
        return Scale(replace(edges, weights=None), factor=factor)
    counts = lengths > _noise(lengths)
    short, is_float = lengths[counts].min().item(), lengths.dtype.kind == "f"
    may_stay = is_float or not edges.tolerance
    if may_stay and lengths.max() <= _HUGE * short:
        return Scale(edges)

    tiers: list[Tier] = []
    while tier := _top_tier(edges, size, legs, short):
        tiers.append(tier)
        edges = edges.with_weights(tier.shrink(edges.lengths))
    # No path takes an edge twice. That bound is loose, but needs no search.
    least_ordinary = np.sum(lengths / _LONGEST_WITH_TOLERANCE)
    if may_stay and not tiers and _ordinary(lengths[counts]) >= least_ordinary:
        return Scale(edges)
    longest = legs * _distance_bound(edges, size)
    # An edge that is longer than any allowed path stays so when it is cut to this.
    shrunk = np.minimum(edges.lengths.astype(float), 2 * longest or math.inf)
    scale = Scale(edges.with_weights(shrunk), tuple(tiers), is_fractional=is_float)
    ordinary = _ordinary(shrunk[counts])
    if not np.any(shrunk % 1) and longest <= _MOST_EXACT:
        scale = scale._replace(edges=edges.with_weights(shrunk, exact=True))
    elif longest > _LONGEST_WITH_TOLERANCE * ordinary:
        scale = _made_whole(scale, longest, ordinary)

    # Kernels check nothing, so whatever went wrong above must stop here.
    found = scale.edges.lengths
    if not (np.all(found[counts] > 0) and np.all((found >= 0) & (found < FAR))):
        raise ValueError(
            f"weights run from {short:g} to {lengths.max():g}, so the lengths of paths "
            "cannot be told apart; to close edges, hide them with a GraphView, or give "
            "them all the same huge length"
        )
    return scale


def _noise(lengths: Array) -> float:
    """Return the length up to which one is rounding noise: far below the usual."""
    usual = lengths[(lengths > 0) & (lengths < _MAYBE_CLOSED)]
    if len(usual) < np.count_nonzero(lengths) and usual.max(initial=0) < TOLERANCE:
        return 0.0
    return TOLERANCE * min(1.0, float(np.median(usual)))


def _ordinary(lengths: Array) -> float:
    """Return a length that is short among those below the first gulf, if any."""
    lengths = np.sort(lengths)
    gulfs = np.flatnonzero(lengths[1:] / _GULF > lengths[:-1]) + 1
    return float(lengths[gulfs.min(initial=len(lengths)) // 4])


def _made_whole(scale: Scale, longest: float, ordinary: float) -> Scale:
    """Round the lengths to add up exactly; or all to 0, if that is too coarse."""
    # A power of ten keeps decimals tied.
    factor = 10.0 ** min(math.floor(math.log10(_MOST_EXACT) - math.log10(longest)), 300)
    is_fine = factor * ordinary * _COARSEST_ROUNDING >= 1
    whole = np.rint(scale.edges.lengths * factor) * is_fine
    # Each length moves by half a unit at most, and along a path most of that cancels.
    rounding = min(len(whole), 0.1 / _COARSEST_ROUNDING) / 2
    edges = scale.edges.with_weights(whole, exact=True)
    return scale._replace(edges=edges, factor=factor, rounding=rounding)


def _in_units(lengths: Array, unit: float) -> tuple[Array, Array]:
    """Split lengths, with no rounding, into the nearest count of units and the rest."""
    units, rest = np.divmod(lengths, lengths.dtype.type(unit))
    rounds_up = rest > unit - rest
    return units + rounds_up, rest - lengths.dtype.type(unit) * rounds_up


def _top_tier(edges: Edges, size: int, legs: int, short: float) -> Tier | None:
    """Find the highest jump in the lengths above which a smaller unit would do."""
    lengths = edges.lengths
    values, is_whole = np.unique(lengths[lengths >= short]), lengths.dtype.kind == "i"
    if is_whole:  # whole numbers can all be huge, and still differ by 1
        values = np.union1d(values, [1])
    jumps = np.flatnonzero(values[1:] / _JUMP > values[:-1]) + 1
    for jump in jumps[::-1]:
        unit, below = values[jump].item(), edges.where(lengths < values[jump])
        if values[-1] / _MOST_UNITS > unit:
            break
        beside = np.abs(_in_units(lengths[lengths >= unit], unit)[1]).sum(dtype=float)
        one_leg = max(_distance_bound(below, size), float(values[jump - 1]))
        rest = legs * one_leg + beside
        # The new unit is a multiple of the next tier's, so that it can join that one.
        base = values[jumps[jumps < jump].max(initial=0)].item()
        doublings = math.ceil(math.log2(3 * rest) - math.log2(base))
        new_unit = base << doublings if is_whole else math.ldexp(base, doublings)
        if 2 * new_unit < unit:
            most = math.ceil(1.25 * rest) if is_whole else 1.25 * rest
            return Tier(unit, new_unit, most)
    return None


def _distance_bound(edges: Edges, size: int) -> float:
    """Bound the total of these edges on any shortest path.

    Such a path crosses each strong component once at most. That takes no longer than
    going by way of one chosen vertex there, and leaving by the longest edge.
    """
    tail, head, lengths = edges.tail, edges.head, edges.lengths.astype(float)
    if not edges.directed:
        tail, head, lengths = np.r_[tail, head], np.r_[head, tail], np.tile(lengths, 2)
    # Parallel edges add up in the matrix, which only makes the bound larger.
    matrix = csr_matrix((lengths, (tail, head)), (size, size))
    count, component = connected_components(matrix, connection="strong")
    inside = component[tail] == component[head]
    matrix = csr_matrix((lengths[inside], (tail[inside], head[inside])), (size, size))
    chosen = np.unique(component, return_index=True)[1]
    most = np.zeros((3, count))
    outwards = inwards = dijkstra(matrix, indices=chosen, min_only=True)
    if edges.directed:
        inwards = dijkstra(matrix.T, indices=chosen, min_only=True)
    np.maximum.at(most[0], component, outwards)
    np.maximum.at(most[1], component, inwards)
    np.maximum.at(most[2], component[tail[~inside]], lengths[~inside])
    return float(most.sum())
