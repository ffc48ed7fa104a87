"""Streets from OpenStreetMap's PBF and XML files, through osmium."""

from array import array
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from ..._files.source import file_error
from ..._kernels.arrays import Array
from .._libraries import need
from .tags import restriction_of, stops_buses, street_of
from .ways import OSM_CREDIT, Restriction, Ways, check_size

_RESTRICTION_KEYS = ("restriction", "restriction:bus", "restriction:psv")
#: osmium's filter of ids takes up to a gigabyte, so it pays only for so many bytes.
_LARGE = 30e6


def read_osm(path: Path, file_format: str) -> Ways:
    """Read the ways, and then their nodes, so that the file may be in any order."""
    osmium = need("osmium")
    try:
        return _read(path, osmium, osmium.io.File(str(path.resolve()), file_format))
    except (RuntimeError, UnicodeError, osmium.InvalidLocationError) as error:
        cause = f"it is cut short or damaged ({error}); download it again"
        raise file_error(path, None, cause) from None


def _read(path: Path, osmium: Any, file: Any) -> Ways:
    streets, ids, sizes, nodes = [], array("q"), array("q"), array("q")
    barriers, restrictions, seen = [], [], set()
    keys = osmium.filter.KeyFilter("highway", "barrier", *_RESTRICTION_KEYS)
    for item in osmium.FileProcessor(file).with_filter(keys):
        tags = dict(islice(item.tags, len(item.tags)))  # its end is slow to signal
        if not item.visible:
            continue
        if item.is_way() and "highway" in tags and item.id not in seen:
            seen.add(item.id)  # files that were joined repeat ways
            street = street_of(tags)
            if street.walk or street.forward or street.backward:
                streets.append(street)
                ids.append(item.id)
                sizes.append(len(item.nodes))
                nodes.extend([node.ref for node in item.nodes])
                check_size(path, len(nodes))
        elif item.is_node() and "barrier" in tags and stops_buses(tags):
            barriers.append(item.id)
        elif item.is_relation() and (kind := restriction_of(tags)):
            restrictions += _restrictions(item.members, only=kind == "only")
    wanted, place = np.unique(np.array(nodes), return_inverse=True)
    degrees = _locate(osmium, file, wanted, path.stat().st_size > _LARGE)[place]
    arrays = np.array(ids), np.array(sizes), np.array(nodes)
    return Ways(streets, *arrays, degrees, OSM_CREDIT, barriers, restrictions)


def _restrictions(members: Any, *, only: bool) -> list[Restriction]:
    listed = [(member.role, member.type, member.ref) for member in members]
    starts, vias, ends = (
        [ref for *about, ref in listed if about == wanted]
        for wanted in (["from", "w"], ["via", "n"], ["to", "w"])
    )
    return [Restriction(only, a, via, ends) for a in starts for via in vias if ends]


def _locate(osmium: Any, file: Any, wanted: Array, is_large: bool) -> Array:
    """Return the longitude and latitude of some nodes, whose ids are in order."""
    degrees = np.full((len(wanted), 2), np.nan)
    if not len(wanted):
        return degrees
    nodes = osmium.FileProcessor(file, osmium.osm.NODE)
    if is_large and wanted[0] >= 0:  # editors number new nodes below 0
        nodes = nodes.with_filter(osmium.filter.IdFilter(wanted.tolist()))
    ids, points = array("q"), array("d")
    for node in nodes:
        if (location := node.location).valid():
            ids.append(node.id)
            points.extend((location.lon, location.lat))
    found = np.isin(ids, wanted)
    degrees[wanted.searchsorted(ids)[found]] = np.reshape(points, (-1, 2))[found]
    return degrees
