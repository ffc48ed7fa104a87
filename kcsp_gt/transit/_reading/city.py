"""Making a city of a file of streets and a file of people."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from typing import Any

import numpy as np

from ... import DataWarning
from ..._core.arrays import Array
from ..._core.errors import warn
from ..._core.graph_tool import Graph, number_map
from .._geography import checked_crs
from .._network import Network
from .census import what_is_counted
from .homes import Homes
from .osm import read_osm
from .osmnx import read_osmnx
from .people import read_people_layer, read_people_table
from .placing import joined, place_people, without_totals
from .raster import read_raster
from .sources import Source, opened
from .street_layers import read_street_layer
from .streets import build_streets, has_streets
from .ways import Ways

#: The names of a city's own vertex maps, and of the columns that compare gives.
_TAKEN = [
    "population",
    "id",
    "pos",
    "off_ground",
    "name",
    "length",
    "trips",
    "served",
    "added",
    "one_way",
]


def load_city(
    streets: str | os.PathLike[str],
    people: Any = None,
    *,
    people_column: str | None = None,
    crs: str | None = None,
    layer: str | None = None,
    people_layer: str | None = None,
    also: str | Iterable[str] | Mapping[str, Any] | None = None,
) -> Graph:
    """Read a city's streets, and spread its people over them.

    Parameters
    ----------
    streets : path
        An .osm.pbf or .osm file, Overpass's JSON, GraphML from OSMnx, or a layer of
        lines in a GeoPackage, a shapefile or GeoJSON. Either file may be zipped.
    people : path, list of paths or GeoDataFrame, optional
        A CSV of points or grid cells, a layer of points or polygons, or a GeoTIFF.
        Several, such as tiles, are added up. Without it, each junction counts as one.
    people_column : str, optional
        The column, or the raster's band, if that is not clear from its name.
    crs : str, optional
        The coordinate system of any file that does not name its own.
    layer, people_layer : str, optional
        The layer to read, in a file or a zip that has several.
    also : list of str or dict, optional
        More counts, such as jobs, each to be a vertex map of that name: columns of the
        people's file, or a dict from a name to a file.

    Returns
    -------
    graph_tool.Graph
        Directed, with an edge for each way along a piece of street. It has `vp.pos`
        in degrees, `vp.population`, `vp.id`, `ep.length` in metres, `ep.highway`,
        `ep.name`, `ep.geometry`, and boolean `ep.bus` and `ep.walk`. Print
        `gp.account` to see what was made of the files.

    Raises
    ------
    FileFormatError
        If a file is broken, unclear or too large, if buses have no streets, or if
        the people and the streets do not overlap.

    Warns
    -----
    DataWarning
        If something in a file was left out or assumed.

    Examples
    --------
    >>> from kcsp_gt import transit
    >>> city = transit.load_city("street.osm", people="people.csv")
    >>> print(city.gp.account)
    streets: street.osm; 2.0 km open to buses, and 0.0 km closed
    people: people.csv, column 'population'; 500 placed, and 0 left out
    """
    if crs is not None:
        checked_crs(crs)
    if people_column is not None and (people is None or type(people_column) is not str):
        raise ValueError("people_column must be the name of a column of people's file")
    if people_layer is not None and people is None:
        raise ValueError("people_layer is for a file of people; give people too")
    more = _more_counts(also, people)
    with ExitStack() as files:

        def open_all(given: Any, layer: str | None) -> list[Source]:
            listed = given if isinstance(given, list | tuple) else [given]
            return [
                files.enter_context(opened(x, layer, "people_layer")) for x in listed
            ]

        street_file = files.enter_context(opened(streets, layer, "layer"))
        people_files = [] if people is None else open_all(people, people_layer)
        ways = _read_ways(street_file, crs)
        g, degrees = build_streets(ways)
        network, credit = Network(g, degrees), f"Streets: {ways.credit}"
        counts = what_is_counted(people_column) if people_files else "junctions"
        if people_files:
            names = ", ".join(file.name.name for file in people_files)
            credit += f"\n{counts.capitalize()}: {names}"
            population, account = _people(people_files, people_column, crs, network)
        else:
            warn("no people were given, so junctions are counted", DataWarning)
            population = _junctions(network)
            account = f"none were given, so {population.sum():,} junctions are counted"
        g.vp["population"] = number_map(g, population)
        account = f"{counts if people_files else 'people'}: {account}"
        for name, given in more.items():
            sources = people_files if given is None else open_all(given, None)
            values, about = _people(sources, name, crs, network, given is not None)
            g.vp[name], account = number_map(g, values), f"{account}\n{name}: {about}"
    about_streets = f"{street_file.name.name}{ways.taken}; {_kilometres(network)}"
    for name, text in {
        "counts": counts,
        "more_counts": "\n".join(more),
        "credit": credit,
        "account": f"streets: {about_streets}\n{account}",
    }.items():
        g.gp[name] = g.new_gp("string", val=text)
    return g


def _more_counts(also: Any, people: Any) -> dict[str, Any]:
    """Return each further count's file by name; None for a column of the people's."""
    if not isinstance(also, Mapping):
        also = dict.fromkeys([also] if isinstance(also, str) else also or [])
    for name, given in also.items():
        if not isinstance(name, str) or name in _TAKEN or not name.isprintable():
            raise ValueError(f"also: {name!r} cannot be the name of a count")
        if given is None and people is None:
            raise ValueError(f"also: for the column {name!r}, give people too")
    return dict(also)


def _read_ways(source: Source, crs: str | None) -> Ways:
    match source.kind:
        case "pbf" | "osm" | "osm.gz" | "osm.bz2" | "overpass":
            ways = read_osm(source)
        case "graphml":
            ways = read_osmnx(source, crs)
        case "layer":
            ways = read_street_layer(source, crs)
        case _:
            raise source.error(
                "it is empty, or none of these: .osm.pbf, .osm, Overpass JSON, OSMnx "
                "GraphML, a GeoPackage, a shapefile or GeoJSON"
            )
    if not has_streets(ways):
        classes = sorted({street.highway for street in ways.streets})
        raise source.error(
            "it has no streets that buses may use, such as highway=residential, or "
            f"lacks their nodes; it has {', '.join(classes[:12]) or 'no streets'}"
        )
    return ways


def _street_keys(network: Network) -> Array:
    """Give the two arcs of each piece of street one number."""
    low, high = np.sort([network.tail, network.head], axis=0)
    return low * len(network.points) + high


def _kilometres(network: Network) -> str:
    """Say how much street is open to buses, and how much is closed."""
    keys = _street_keys(network)
    total, driven = (
        network.length[arcs][np.unique(keys[arcs], return_index=True)[1]].sum() / 1000
        for arcs in (slice(None), network.bus)
    )
    return f"{driven:,.1f} km open to buses, and {abs(total - driven):,.1f} km closed"


def _junctions(network: Network) -> Array:
    """Give 1 to each home where streets meet or end."""
    ends = np.divmod(np.unique(_street_keys(network)), len(network.points))
    degree = np.bincount(np.concatenate(ends), minlength=len(network.points))
    population = np.zeros(len(degree), np.int64)
    population[network.homes] = degree[network.homes] != 2
    return population


def _people(
    sources: list[Source],
    column: str | None,
    crs: str | None,
    network: Network,
    is_a_hint: bool = False,
) -> tuple[Array, str]:
    """Return the count at each vertex, and an account of it.

    If the column is only a hint, a file may have its one count under another name.
    """
    first = sources[0]
    if not len(network.homes):
        raise first.error("no street that people may walk on meets a street for buses")
    if len({source.file for source in sources}) < len(sources):
        raise first.error("one of the files is given twice")
    homes, parts, names = Homes(network), [], []
    for source in sources:
        if source.kind == "raster":
            cells, taken = read_raster(
                source, None if is_a_hint else column, crs, homes
            )
        else:
            read = read_people_layer if source.kind == "layer" else read_people_table
            shapes, counts, taken = read(
                source._replace(is_lenient=is_a_hint), column, crs
            )
            cells = homes.cells_of(shapes, counts)
        parts.append(cells)
        names.append(source.name.name + taken)
    cells = joined(parts)
    if len(sources) > 1 or first.kind != "raster":
        cells = without_totals(first, cells)
    population = place_people(first, cells, homes)
    placed, left_out = population.sum(), abs(cells.counts.sum() - population.sum())
    counted = f"{placed:,.0f} placed, and {left_out:,.0f} left out"
    return population, "; ".join([*names, counted])
