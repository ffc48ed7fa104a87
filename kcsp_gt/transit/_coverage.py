"""Today's coverage, as a result."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.arrays import Array
from .._core.geometry import feature
from .._core.graph_tool import Graph, PropertyMap, new_map
from .._core.stored_graph import open_graph, store_graph
from .._core.text import printable
from ._geography import area_around, area_in_degrees
from ._network import Network
from ._standard import Standard


@dataclass(frozen=True, eq=False, repr=False)
class Coverage:
    """Whom today's service reaches. It prints each count's share, and `draw` maps it.

    Attributes
    ----------
    served, total : int or float
        The people who are served, and all of the city's.
    is_served : VertexPropertyMap
        Whether each vertex is within the walk of the service.

    Examples
    --------
    >>> from kcsp_gt import transit
    >>> city = transit.load_city("street.osm", people="people.csv")
    >>> transit.write_gtfs(transit.plan(city), "today.zip", timezone="Europe/Lisbon")
    >>> today = transit.coverage(city, "today.zip")
    >>> str(today).splitlines()[0]
    'people: 500 of 500 served, 100.0%'
    """

    __module__ = "kcsp_gt.transit"

    served: float
    total: float
    is_served: PropertyMap
    _city: Graph
    _standard: Standard
    _counts: str  # such as "people" or "jobs"
    _population: Array  # what is counted at each vertex
    _served_today: Array  # bool per vertex
    _routes_today: tuple[Array, ...]  # their shapes, in degrees
    _stops: tuple[tuple[str, tuple[float, float], int], ...]  # name, degrees and trips
    _timezone: str

    def __getstate__(self) -> dict[str, Any]:
        plain = {"_standard": tuple(self._standard), "is_served": None}
        return vars(self) | plain | {"_city": store_graph(self._city)[0]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        city, _ = open_graph(state["_city"])
        vars(self).update(state, _city=city, _standard=Standard(*state["_standard"]))
        vars(self)["is_served"] = new_map(city, "v", "bool", self._served_today)

    def __repr__(self) -> str:
        return f"Coverage(served={self.served:.10g}, total={self.total:.10g})"

    def __str__(self) -> str:
        return "\n".join([*shares_in_words(self), f"standard: {self._standard}"])

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The features that `write_geojson` writes, for GeoPandas and the like."""
        least, features = max(self._standard.min_trips, 1), []
        for name, point, trips in self._stops:
            about = {"name": name, "trips": trips, "frequent": trips >= least}
            features.append(feature("Point", list(point), role="stop", **about))
        network, people = Network.of(self._city), self._population
        unserved = np.flatnonzero((people > 0) & ~self._served_today)
        if len(unserved):
            area = area_in_degrees(area_around(network.points[unserved]), network.plane)
            about = {"unserved": people[unserved].sum().item(), "counts": self._counts}
            about["standard"] = str(self._standard)
            features.append(feature("MultiPolygon", area, role="unserved", **about))
        return {"type": "FeatureCollection", "features": features}


def shares_of(today: Coverage) -> dict[str, tuple[float, float]]:
    """Return how many are served, and how many there are, for each count by name."""
    network = Network.of(today._city)
    network.counts = today._counts
    counts = {today._counts: today._population, **network.further_counts()}
    served = np.flatnonzero(today._served_today)
    return {
        name: (x[served].sum().item(), x.sum().item()) for name, x in counts.items()
    }


def shares_in_words(today: Coverage) -> list[str]:
    """Return a line of text for each count."""
    return [
        printable(f"{name}: {served:,.0f} of {total:,.0f} served, ")
        + f"{served / (total or 1):.1%}"
        for name, (served, total) in shares_of(today).items()
    ]
