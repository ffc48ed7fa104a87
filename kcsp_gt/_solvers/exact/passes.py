"""Searching one source's DAG by passes in ever wider windows."""

from typing import NamedTuple, Self

import numpy as np

from ..._core.adjacency import reverse
from ..._core.arrays import Adjacency, Array, Task
from ..._runtime.scratch import Scratch
from .layers import Layers
from .state import Incumbent
from .windows import (
    NO_PATH,
    NO_ROOM,
    Pass,
    Steps,
    extend_in_windows,
    new_partials,
    score_path,
)


class Passes(NamedTuple):
    """The steps of both directions."""

    outwards: Steps
    inwards: Steps

    @classmethod
    def of(cls, route: Adjacency, task: Task, *, directed: bool) -> Self:
        """Work out what the ends of each arc both cover."""
        overlap = task.gains.first[route.head] - task.gains.arc
        turned, arc = reverse(route) if directed else (route, slice(None))
        return cls(Steps(turned, overlap[arc], 1), Steps(route, overlap, -1))

    def search(
        self,
        scratch: Scratch,
        task: Task,
        layers: Layers,
        ask: Pass,
        widest: int,
        most_paths: int,
    ) -> tuple[Incumbent, bool]:
        """Return the best path found above the floor, and whether none is better.

        layers.ahead must be as bound_ahead leaves it. The search gives up after the
        widest window, or when a pass would keep more than so many paths.
        """
        best, (steps, others) = Incumbent(ask.floor), self
        while ask.window <= widest:
            before = layers.ahead.copy()
            remedy = "use a smaller k"
            for kept in scratch.workspaces(new_partials, task.objective.words, remedy):
                kept = kept._replace(paths=kept.paths[:most_paths])
                last = extend_in_windows(steps, task, layers, kept, ask)
                if last != NO_ROOM or len(kept.paths) == most_paths:
                    break
                layers.ahead[:] = before
            if last == NO_ROOM or scratch.stop[0]:
                break
            if last == NO_PATH:
                return best, True
            size, score = score_path(task.objective, kept, last, scratch.path)
            if score > best.score:
                path: Array = scratch.path[:size][:: -steps.sign]
                best = Incumbent(score, path=np.array(path))
            # No path scores more than a pass says, so that settles it if one does.
            if best.score >= kept.paths["score"][last]:
                return best, True
            window = ask.window + 1 + ask.window // 12
            ask = Pass(window, best.score, ask.may_stop, ask.may_begin, ask.stop)
            steps, others = others, steps
        return best, False
