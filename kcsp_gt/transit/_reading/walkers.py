"""Where people may walk, given gates and private streets."""

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components, dijkstra

from ..._core.arrays import Array
from .._tags import LIVED_ON
from .ways import Ways


def walkable(
    ways: Ways, junctions: Array, way: Array, ends: Array, lengths: Array
) -> tuple[Array, Array]:
    """Tell for each piece of a way whether it is walked, and whether it is private."""
    flags = [(x.walk, x.private, x.highway in LIVED_ON) for x in ways.streets]
    walk, private, is_street = np.array(flags)[way].T
    streets_at = np.bincount(ends[is_street & ~private].ravel(), None, ends.max() + 1)
    is_junction = np.bincount(ends.ravel()) > 2

    def beside(whom: str) -> Array:
        nodes = [node for node, stopped in ways.gates if stopped == whom]
        at_gate = np.isin(ends, np.flatnonzero(np.isin(junctions, nodes)))
        # A gate that is mapped on a junction is not across the street that runs past.
        runs_past = (is_junction & (streets_at > 1))[ends] & is_street[:, None]
        return np.asarray((at_gate & ~runs_past).any(axis=1))

    walk &= ~beside("all")
    private = walk & (private | beside("strangers"))
    if private.any():
        walk &= ~_short_cuts(ends, lengths.ravel(), walk, private)
    return walk, private


def _short_cuts(ends: Array, lengths: Array, walk: Array, private: Array) -> Array:
    """Mark the private pieces to close, so that no walk goes in and out again.

    Those who live behind a gate then leave by the one that is nearest to them.
    """
    size = ends.max() + 1

    def matrix(chosen: Array) -> csr_matrix:
        return csr_matrix((lengths[chosen] + 1e-9, ends[chosen].T), (size, size))

    whole = connected_components(matrix(walk), directed=False)[1]
    public = connected_components(matrix(walk & ~private), directed=False)[1]
    # The town is the largest public part of each connected whole.
    by_size = np.argsort(-np.bincount(public)[public], kind="stable")
    largest = public[by_size[np.unique(whole[by_size], return_index=True)[1]]]
    town = np.flatnonzero(np.isin(public, largest))
    options = {"indices": town, "min_only": True, "return_predecessors": True}
    way_out = dijkstra(matrix(walk), directed=False, **options)[2]
    return private & (way_out[ends[:, 0]] != way_out[ends[:, 1]])
