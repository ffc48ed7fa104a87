"""The exact search from one source, on layers from graph-tool."""

from typing import NamedTuple

import numpy as np

from .._kernels.arrays import Array, Task
from .._kernels.dominance import extend_with_dominance, new_workspace
from .._kernels.goal import OUT_OF_ROOM, UNLIMITED, Goal
from .._kernels.layers import bound_ahead, order_by_hops, order_by_length
from .._kernels.suffix import extend_by_layers, new_path_tree
from .workshop import Workshop


class Incumbent(NamedTuple):
    """The best path so far.

    Of equal scores, the one from the source of lowest rank wins. Ranks are fixed
    beforehand, so the winner does not depend on which thread finishes first.
    """

    score: int
    rank: int = UNLIMITED  # a path with no rank yields to any equal that has one
    path: Array | None = None

    def beats(self, other: "Incumbent") -> bool:
        return (self.score, -self.rank) > (other.score, -other.rank)

    def floor(self, rank: int | Array) -> int | Array:
        """Return the score that a source of this rank has to exceed."""
        return self.score - (rank < self.rank)


class Method(NamedTuple):
    """How paths are extended."""

    pruning: str
    recall: int  # see Goal
    steps: int = UNLIMITED


def search_sources(
    shop: Workshop, task: Task, method: Method, best: Incumbent, rows: Array
) -> tuple[Incumbent, list[int]]:
    """Search rows of (source, rank, bound); return the best and who is finished."""
    finished = []
    for source, rank, bound in rows.tolist():
        floor = int(best.floor(rank))
        if bound > floor:
            score, path = search_source(shop, task, method, source, floor)
            if len(path):
                best = Incumbent(score, rank, path)
        if shop.stop[0]:
            break
        finished.append(source)
    return best, finished


def search_source(
    shop: Workshop, task: Task, method: Method, source: int, floor: int
) -> tuple[int, Array]:
    """Return the best score and path from a source; no path if none beats floor."""
    route, layers = shop.route, shop.layers
    distance = shop.distances.search(source)
    if route.weighted:
        layers.distance[:] = distance
        reached = int(np.count_nonzero(distance < 1e300))
        nearest_first = np.argsort(distance)[:reached].astype(np.uint32)
        order_by_length(route, layers, source, nearest_first)
    else:
        reached = order_by_hops(layers, distance)

    bound = bound_ahead(route, task, layers, reached)
    if method.pruning == "dominance" and bound <= floor:
        return floor, shop.path[:0]

    goal = Goal(floor, method.steps, method.recall, shop.stop, shop.path)
    while True:
        score, size = _extend(shop, task, method.pruning, goal)
        if size != OUT_OF_ROOM:
            return score, shop.path[:size].copy()
        shop.outgrow_workspace()


def _extend(shop: Workshop, task: Task, pruning: str, goal: Goal) -> tuple[int, int]:
    if pruning == "dominance":
        remedy = "set a time_limit, or narrow it with source, target or max_length"
        work = shop.workspace(new_workspace, remedy)
        return extend_with_dominance(shop.route, task, shop.layers, work, goal)
    tree = shop.workspace(new_path_tree, "use pruning='dominance'")
    return extend_by_layers(shop.route, task, shop.layers, tree, goal)
