"""The screen without lanes: one source at a time, on any graph."""

import numpy as np

from .arrays import Adjacency, Array, Task
from .intrinsics import is_raised
from .jit import kernel, signed
from .layers import Layers, bound_ahead, order_by_length
from .reach import Wave, spread


@kernel
def bound_each(
    graph: Adjacency,
    task: Task,
    wave: Wave,
    layers: Layers,
    sources: Array,
    bounds: Array,
    stop: Array,
) -> None:
    """Bound the paths from each source. layers.distance must be wave.distance."""
    radius = task.ends.max_length if graph.weighted else np.inf
    for i, source in enumerate(sources):
        if is_raised(stop):
            return
        wave.order[0] = source
        reached = wave.order[: spread(graph, wave, signed(1), radius)]
        if graph.weighted:
            order_by_length(graph, layers, source, reached)
        else:
            layers.reached[0] = len(reached)
            for place, v in enumerate(reached):
                layers.order[place] = v
        bounds[i] = bound_ahead(graph, task, layers)
        for v in reached:
            wave.distance[v] = np.inf
