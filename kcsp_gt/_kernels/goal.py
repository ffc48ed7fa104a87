"""What the two path-extension kernels are asked, and what they answer."""

from typing import NamedTuple

from .arrays import Array

#: The best score, and how many vertices of its path are in Goal.path. That is 0
#: if nothing beat the floor, and OUT_OF_ROOM if the workspace was too small.
Outcome = tuple[int, int]

OUT_OF_ROOM = -1

UNLIMITED = 2**62


class Goal(NamedTuple):
    """One search from one source."""

    floor: int  # only higher scores are of interest
    steps: int  # give up after extending this many paths
    recall: int  # how far back to look: in lessons, or in vertices of a suffix
    stop: Array  # one uint8, raised from outside to end the search
    path: Array  # int64: receives the best path
