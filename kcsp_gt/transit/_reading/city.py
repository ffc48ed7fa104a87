"""Telling what kind of file streets and people are in, and making a city of them."""

import os
import re
import warnings
from pathlib import Path

import numpy as np

from ..._files.source import MAX_BYTES, file_error, first_bytes
from ..._graph_tool import Graph, new_map
from ..._kernels.arrays import Array
from .._geography import checked_crs
from .._network import Network
from .homes import FARTHEST, Homes
from .layers import read_street_layer
from .osm import read_osm
from .osmnx import read_osmnx
from .people import read_people_layer, read_people_table
from .raster import read_raster
from .streets import build_streets, has_streets
from .ways import Ways

_SIGNATURES = {
    "pbf": rb".{4}\x0a\x09OSMHeader",
    "osm": rb"(\xef\xbb\xbf)?\s*(<[?!].*?)?<osm[\s>]",
    "graphml": rb"(\xef\xbb\xbf)?\s*(<[?!].*?)?<graphml[\s>]",
    "layer": rb"SQLite format 3|\0\0\x27\x0a|fgb\x03|PK\x03\x04|(\xef\xbb\xbf)?\s*\{",
    "raster": rb"II[*+]\0|MM\0[*+]",
}
_PACKING = {b"\x1f\x8b": ".gz", b"BZ": ".bz2"}


def load_city(
    streets: str | os.PathLike[str],
    people: str | os.PathLike[str] | None = None,
    *,
    people_column: str | None = None,
    crs: str | None = None,
) -> Graph:
    """Read a city's streets, and spread its people over them.

    Parameters
    ----------
    streets : path
        An .osm.pbf or .osm file, GraphML from OSMnx, or a layer of lines in a
        GeoPackage, a shapefile or GeoJSON.
    people : path, optional
        A CSV of points, a layer of points or polygons, or a GeoTIFF. Without it,
        each junction counts as one.
    people_column : str, optional
        The column, or the raster's band, if that is not clear from its name.
    crs : str, optional
        The coordinate system of any file that does not name its own.

    Returns
    -------
    graph_tool.Graph
        Directed, with an edge for each way along a piece of street. It has `vp.pos`
        in degrees, `vp.population`, `vp.id`, `ep.length` in metres, `ep.highway`,
        `ep.name`, `ep.geometry`, and boolean `ep.bus` and `ep.walk`.

    Raises
    ------
    ValueError
        If a file is broken, unclear or too large, if buses have no streets, or if
        the people and the streets do not overlap.
    """
    if crs is not None:
        checked_crs(crs)
    if people_column is not None and (people is None or type(people_column) is not str):
        raise ValueError("people_column must be the name of a column of people's file")
    people_format = None if people is None else _format_of(Path(people))
    ways = _read_ways(Path(streets), crs)
    g, degrees = build_streets(ways)
    network = Network(g, degrees)

    credit = f"Streets: {ways.credit}"
    if people is None:
        warnings.warn("no people were given, so junctions are counted", stacklevel=2)
        population = _junctions(network)
    else:
        credit += f"\nPeople: {Path(people).name}"
        population = _people(Path(people), people_format, people_column, crs, network)
    value_type = "double" if population.dtype.kind == "f" else "int64_t"
    g.vp["population"] = new_map(g, "v", value_type, population)
    g.gp["counts"] = g.new_gp("string", val="junctions" if people is None else "people")
    g.gp["credit"] = g.new_gp("string", val=credit)
    return g


def _format_of(path: Path) -> str | None:
    """Return the kind of file, with the ending that osmium needs for packed XML."""
    head = first_bytes(path)
    fits = (name for name, start in _SIGNATURES.items() if re.match(start, head, re.S))
    found = next(fits, None)
    with path.open("rb") as file:
        magic = file.read(2)
    if found == "osm" and magic in _PACKING:
        found += _PACKING[magic]
    elif found not in (None, "graphml") and not head.startswith(magic):
        raise file_error(path, None, "it is compressed; unpack it first")
    if found != "raster" and path.stat().st_size > MAX_BYTES:
        cause = (
            f"it is larger than the limit of {MAX_BYTES >> 20} MiB; cut out the city"
        )
        raise file_error(path, None, cause)
    return found


def _read_ways(path: Path, crs: str | None) -> Ways:
    match _format_of(path):
        case "pbf" | "osm" | "osm.gz" | "osm.bz2" as file_format:
            ways = read_osm(path, file_format)
        case "graphml":
            ways = read_osmnx(path, crs)
        case "layer":
            ways = read_street_layer(path, crs)
        case _:
            known = (
                ".osm.pbf, .osm, OSMnx GraphML, a GeoPackage, a shapefile or GeoJSON"
            )
            raise file_error(path, None, f"it is empty, or none of these: {known}")
    if not has_streets(ways):
        classes = sorted({street.highway for street in ways.streets})
        raise file_error(
            path,
            None,
            "it has no streets that buses may use, such as highway=residential, or "
            f"lacks their points; it has {', '.join(classes[:12]) or 'no streets'}",
        )
    return ways


def _junctions(network: Network) -> Array:
    """Give 1 to each home where streets meet or end."""
    ends = np.unique(np.sort(np.column_stack([network.tail, network.head])), axis=0)
    degree = np.bincount(ends.ravel(), minlength=len(network.points))
    population = np.zeros(len(degree), np.int64)
    population[network.homes] = degree[network.homes] != 2
    return population


def _people(
    path: Path, kind: str | None, column: str | None, crs: str | None, network: Network
) -> Array:
    homes = Homes(network)
    if not len(homes.vertices):
        raise ValueError("no street that people may walk on meets a street for buses")
    if kind == "raster":
        cells = read_raster(path, column, crs, homes)
    else:
        read = read_people_layer if kind == "layer" else read_people_table
        cells = homes.cells_of(*read(path, column, crs))
    population, far = homes.population(cells), cells.counts[cells.homeless()].sum()
    if not population.any():
        low, high = network.degrees.min(axis=0), network.degrees.max(axis=0)
        raise file_error(
            path,
            None,
            "its people and the streets do not overlap, or it has none; the streets "
            f"lie at longitudes {low[0]:.4f} to {high[0]:.4f} and latitudes "
            f"{low[1]:.4f} to {high[1]:.4f}; check the CRS, and the order of x and y",
        )
    if far:
        warnings.warn(
            f"{path}: {far:,.0f} of {cells.counts.sum():,.0f} people are more than "
            f"{FARTHEST} m from any street, and are left out",
            stacklevel=3,
        )
    return population
