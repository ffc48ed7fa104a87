"""Streets from a GIS layer of lines."""

import re

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..._core.arrays import Array
from ..._toolkit import oneway_tags
from .._geography import WGS84, plane_at, transform
from .._tags import Street, listed, merged_street
from .layers import Layer, read_layer, shapely
from .sources import Source
from .ways import OSM_CREDIT, Ways, check_size

#: A key and its value in other_tags, which is how GDAL exports OpenStreetMap.
_OTHER_TAG = re.compile(r'"([^"]+)"=>"((?:[^"\\]|\\.)*)"')
#: A line that ends within so many metres of another was meant to meet it.
_NEARLY = 1.0


def read_street_layer(source: Source, crs: str | None) -> Ways:
    """Make a way of each line. Lines meet where they share a point, or nearly do."""
    layer = read_layer(source, ["LineString"], crs)
    lines, feature = shapely.get_parts(layer.shapes, return_index=True)
    check_size(source.name, shapely.get_num_coordinates(lines).sum())
    by_feature = [merged_street(tags) for tags in _tags(layer)]
    kept = _distinct(lines, [by_feature[i] for i in feature])
    lines, feature = lines[kept], feature[kept]
    streets = [by_feature[i] for i in feature]

    degrees, line = shapely.get_coordinates(lines, return_index=True)
    degrees = degrees.round(7)  # about a centimetre
    nodes = np.unique(degrees, axis=0, return_inverse=True)[1].ravel()
    if len(lines):
        at_grade = np.array([not (x.bridge or x.tunnel) for x in streets])
        degrees, line, nodes, gaps = _close_gaps(degrees, line, nodes, at_grade)
        if gaps:
            source.warn(
                f"{gaps:,} ends of lines are within {_NEARLY:g} m of another line that "
                "they do not meet, and were joined to it"
            )
    is_osm = {"osm_id", "osmid", "@id", "other_tags"} & layer.columns.keys()
    return Ways(
        streets=streets,
        ids=layer.numbers[feature],
        sizes=np.bincount(line, minlength=len(lines)),
        nodes=nodes,
        degrees=degrees,
        credit=OSM_CREDIT if is_osm else source.name.name,
        taken=f", layer {layer.name!r}",
    )


def _distinct(lines: Array, streets: list[Street]) -> list[int]:
    """List the lines but for repeats: OSMnx has a two-way street once for each way."""
    shapes = shapely.to_wkb(shapely.normalize(lines))
    first: dict[object, int] = {}
    for i, (shape, street) in enumerate(zip(shapes, streets, strict=True)):
        first.setdefault((shape, street) if street.forward == street.backward else i, i)
    return list(first.values())


def _close_gaps(
    degrees: Array, line: Array, nodes: Array, at_grade: Array
) -> tuple[Array, Array, Array, int]:
    """Join the ends that nearly meet a line; return the new points, and a count.

    Each point has a row of degrees, a line and a node.
    """
    points = transform(degrees, WGS84, plane_at(degrees))
    is_end = (np.diff(line, prepend=-1) != 0) | (np.diff(line, append=-1) != 0)
    ends = np.flatnonzero(is_end)

    # First, an end joins any point of another line that is near.
    of_ends, of_all = KDTree(points[ends]), KDTree(points)
    near = of_ends.sparse_distance_matrix(of_all, _NEARLY, output_type="ndarray")
    end, other = ends[near["i"]], near["j"]
    is_loose = np.bincount(nodes)[nodes] == 1
    joins = (line[end] != line[other]) & (is_end[other] | at_grade[line[other]])
    joins &= is_loose[end] | (is_end[other] & ~_share_a_line(line, nodes, end, other))
    pairs, size = (nodes[end[joins]], nodes[other[joins]]), nodes.max() + 1
    joined = csr_matrix((np.ones(len(pairs[0])), pairs), (size, size))
    count, merged = connected_components(joined, directed=False)
    nodes = merged[nodes]

    # Then one that is still loose becomes a new point of a line that passes it.
    loose = ends[np.bincount(nodes)[nodes[ends]] == 1]
    starts = np.flatnonzero((np.diff(line) == 0) & at_grade[line[:-1]])
    segments = shapely.linestrings(np.stack([points[starts], points[starts + 1]], 1))
    loose_ends = shapely.points(points[loose])
    found = shapely.STRtree(segments).query(loose_ends, "dwithin", _NEARLY)
    end, start = loose[found[0]], starts[found[1]]
    end, start = end[line[end] != line[start]], start[line[end] != line[start]]
    order = np.argsort(np.hypot(*(points[end] - points[start]).T), kind="stable")
    rows = np.insert(np.arange(len(line)), start[order] + 1, end[order])
    line = np.insert(line, start[order] + 1, line[start[order]])
    return degrees[rows], line, nodes[rows], int(size - count + len(end))


def _share_a_line(line: Array, nodes: Array, one: Array, other: Array) -> Array:
    """Tell for pairs of points whether a single step joins their nodes already."""
    steps = np.flatnonzero(np.diff(line) == 0)
    keys = [len(nodes), 1]
    joined = np.sort(np.column_stack([nodes[steps], nodes[steps + 1]])) @ keys
    return np.isin(np.sort(np.column_stack([nodes[one], nodes[other]])) @ keys, joined)


def _tags(layer: Layer) -> list[dict[str, str]]:
    """Put each feature's attributes in OpenStreetMap's words."""
    columns = {name: layer.texts(name) for name in layer.columns}
    if "highway" not in columns and "fclass" in columns:  # Geofabrik's shapefiles
        columns["highway"] = [x.partition("_grade")[0] for x in columns["fclass"]]
    if "highway" not in columns:
        layer.source.warn(
            "it has no column highway, so every line is taken for a main road; add "
            "one with OpenStreetMap's classes to tell them apart"
        )
    if not {"oneway", "other_tags"} & columns.keys() and not oneway_tags(
        layer.table(columns)
    ):
        layer.source.warn(
            "it has no column oneway, so every street is taken as two-way; add one"
        )
    if "oneway" in columns:
        # A merged street is one-way if any part is, and "True" sorts after "False".
        columns["oneway"] = [max(listed(cell)) for cell in columns["oneway"]]
    if oneway := oneway_tags(layer.table(columns)):
        columns["oneway"] = oneway
    features = []
    for row in range(len(layer.shapes)):
        tags = {name: cells[row] for name, cells in columns.items() if cells[row]}
        if "highway" in columns:
            tags.setdefault("highway", "no")  # a river or a railway
        others = _OTHER_TAG.findall(tags.get("other_tags", ""))
        features.append({key: x.replace('\\"', '"') for key, x in others} | tags)
    return features
