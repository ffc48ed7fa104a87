"""Streets from OpenStreetMap's PBF and XML files, through osmium."""

from array import array
from itertools import islice
from typing import Any

import numpy as np

from ..._core.arrays import Array
from ..._core.extras import need
from .._tags import (
    RESTRICTION_KEYS,
    restriction_of,
    stops_buses,
    stops_walkers,
    street_of,
)
from .._vehicle import BUS
from .overpass import as_xml, refuse_unfinished_xml
from .sources import Source
from .ways import OSM_CREDIT, Restriction, Ways, check_size

#: osmium's filter of ids takes up to a gigabyte, so it pays only for so many bytes.
_LARGE = 30e6


def read_osm(source: Source) -> Ways:
    """Read the ways, and then their nodes, so that the file may be in any order."""
    osmium = need("osmium")
    try:
        if source.kind == "overpass":
            return _read(source, osmium, osmium.io.FileBuffer(as_xml(source), "osm"))
        if source.kind != "pbf":
            refuse_unfinished_xml(source)
        return _read(source, osmium, osmium.io.File(str(source.file), source.kind))
    except (RuntimeError, UnicodeError, osmium.InvalidLocationError) as error:
        cause = f"it is cut short or damaged ({error}); download it again"
        raise source.error(cause) from None


def _read(source: Source, osmium: Any, file: Any) -> Ways:
    streets, ids, sizes, nodes = [], array("q"), array("q"), array("q")
    barriers, gates, restrictions, seen = [], [], [], set()
    # Nodes are many, and only those that may bar the way are worth a look.
    physical = (f"{mode}:physical" for mode in BUS)
    for_nodes = osmium.filter.KeyFilter("barrier", *BUS, *physical)
    for_others = osmium.filter.KeyFilter("highway", *RESTRICTION_KEYS)
    for_nodes.enable_for(osmium.osm.NODE)
    for_others.enable_for(osmium.osm.WAY | osmium.osm.RELATION)
    items = osmium.FileProcessor(file).with_filter(for_nodes).with_filter(for_others)
    for item in items:
        tags = dict(islice(item.tags, len(item.tags)))  # asking past the end is slow
        if not item.visible:
            continue
        if item.is_way() and "highway" in tags and item.id not in seen:
            seen.add(item.id)  # files that were joined repeat ways
            street = street_of(tags)
            if street.walk or street.forward or street.backward:
                streets.append(street)
                ids.append(item.id)
                sizes.append(len(item.nodes))
                nodes.extend([node.ref for node in islice(item.nodes, sizes[-1])])
                check_size(source.name, len(nodes))
        elif item.is_node():
            if stops_buses(tags):
                barriers.append(item.id)
            if whom := stops_walkers(tags):
                gates.append((item.id, whom))
        elif item.is_relation() and (kind := restriction_of(tags)):
            restrictions += _restrictions(item.members, only=kind == "only")

    wanted, place = np.unique(np.array(nodes), return_inverse=True)
    degrees = _locate(osmium, file, wanted, source.file.stat().st_size > _LARGE)
    if missing := np.isnan(degrees[:, 0]).sum():
        source.warn(
            f"it lacks {missing:,} of the {len(wanted):,} nodes of its streets, which "
            "have gaps there; export complete ways, as with '(._;>;);' in Overpass"
        )
    arrays = np.array(ids), np.array(sizes), np.array(nodes), degrees[place]
    return Ways(streets, *arrays, OSM_CREDIT, barriers, restrictions, gates)


def _restrictions(members: Any, *, only: bool) -> list[Restriction]:
    listed = [(member.role, member.type, member.ref) for member in members]
    starts, via_nodes, via_ways, ends = (
        [ref for *about, ref in listed if about == wanted]
        for wanted in (["from", "w"], ["via", "n"], ["via", "w"], ["to", "w"])
    )
    vias = [via_ways] if via_ways else via_nodes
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
