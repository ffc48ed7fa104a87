"""The paths that an *umbrella*, a DAG that has been searched whole, has dealt with."""

import math
from typing import NamedTuple

import numpy as np

from ..._core.arrays import Array
from ..._core.jit import helper


class Shelter(NamedTuple):
    """DAGs that have been searched, so that no path in them needs a bound."""

    umbrellas: Array = np.empty((0, 0))  # a row of distances for each
    symmetric: bool = False  # whether their paths have been searched backwards too


@helper
def is_sheltered(
    umbrellas: Array, source: int, end: int, length: float, symmetric: bool
) -> bool:
    """Tell whether every shortest path between two vertices lies in an umbrella."""
    for row in range(len(umbrellas)):
        if umbrellas[row, source] == math.inf:
            continue
        rise = umbrellas[row, end] - umbrellas[row, source]
        if rise == length or (symmetric and -rise == length):
            return True
    return False
