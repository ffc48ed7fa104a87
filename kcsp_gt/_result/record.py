"""What a result holds, apart from the ways in which it shows itself."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._graph_tool import Graph, PropertyMap


@dataclass(frozen=True, eq=False, repr=False)
class PathRecord:
    """The fields of a CentralPath. Pickles hold them by these names."""

    path: NDArray[np.int64]
    neighbourhood: NDArray[np.int64]
    hops: int
    length: float
    k: float
    centrality: float
    coverage: float
    optimal: bool
    bound: float
    on_path: PropertyMap
    in_neighbourhood: PropertyMap
    path_edges: PropertyMap
    distance: PropertyMap
    _graph: Graph
    _reach_graph: Graph

    def __post_init__(self) -> None:
        self.path.flags.writeable = self.neighbourhood.flags.writeable = False
