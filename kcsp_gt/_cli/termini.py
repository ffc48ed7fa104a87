"""From a point on the map to a terminus."""

import numpy as np

from .._core.arrays import Array
from .._core.errors import warn
from .._core.geometry import checked_points, crs_of, has_positions, is_in_degrees
from .._core.graph_tool import Graph, edge_table, label_components

_METRES_PER_DEGREE = 111_200


def nearest_vertex(g: Graph, point: list[float], flag: str) -> int:
    """Return the nearest vertex, with a warning if that looks like a slip."""
    if not has_positions(g):
        raise ValueError(f"{flag} needs coordinates; give them with --nodes")
    vertices, degrees = g.get_vertices(), is_in_degrees(crs_of(g))
    points = checked_points([g], g.vp["pos"], vertices)
    offsets, where = points - point, f"{flag}: {point[0]:.9g} {point[1]:.9g}"
    if degrees:
        eastwards = (offsets[:, 0] + 180) % 360 - 180
        offsets[:, 0] = eastwards * np.cos(np.radians(point[1]))
        offsets *= _METRES_PER_DEGREE
    # A point far outside is a slip, such as latitude first, and not a terminus.
    low, high = points[vertices].min(axis=0), points[vertices].max(axis=0)
    if np.abs(np.clip(point, low, high) - point).max() > (high - low).max():
        raise ValueError(
            f"{where} is far outside the network, "
            f"where x runs from {low[0]:.7g} to {high[0]:.7g} "
            f"and y from {low[1]:.7g} to {high[1]:.7g}"
        )
    nearest = int(vertices[np.hypot(*offsets[vertices].T).argmin()])

    component, sizes = label_components(g, directed=False)
    if 2 * (size := sizes[component[nearest]]) <= sizes.max():
        warn(
            f"{where} is nearest to {g.vp['id'][nearest]!r}, on a fragment of only "
            f"{size} vertices; to keep to the main network, add --largest-component"
        )
    if g.num_edges():
        gap, street = _gap_and_usual_length(offsets[edge_table(g)[:, :2]])
        if gap > (np.clip(2 * street, 200, 1000) if degrees else 2 * street):
            warn(
                f"{where} lies {gap:,.6g}{' m' * degrees} from the nearest street; "
                "check the point, and that x or the longitude comes first"
            )
    return nearest


def _gap_and_usual_length(segments: Array) -> tuple[float, float]:
    """Return the distance from the origin to the nearest, and their median length."""
    start, step = segments[:, 0], segments[:, 1] - segments[:, 0]
    lengths = np.hypot(*step.T)
    along = np.clip(-(start * step).sum(axis=1) / np.maximum(lengths**2, 1e-300), 0, 1)
    gaps = np.hypot(*(start + along[:, None] * step).T)
    return float(f"{gaps.min():.3g}"), float(np.median(lengths))
