"""graph-tool's own formats: gt and dot."""

import io
import struct
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .._core.graph_tool import Graph, load_graph, new_object_map, values_by_index
from .._core.reading import file_error
from .attributes import add_maps, check_lengths, parse_columns
from .table import Table, as_labels, objects_of

GT_MAGIC = "⛾ gt".encode()
ID_NAMES = (
    "id",
    "ids",
    "_graphml_vertex_id",
    "vertex_name",
    "_nx_name",
    "label",
    "name",
)


def read_native(path: Path, content: bytes, file_format: str) -> Graph:
    """Load a graph, and turn its text attributes into numbers where they are."""
    try:
        if file_format == "gt":
            _check_vertex_count(content)
        g = load_graph(io.BytesIO(content), fmt=file_format)
    except (OSError, ValueError, RuntimeError, MemoryError, struct.error) as error:
        cause = f"it is not a valid {file_format} file ({str(error).strip()})"
        raise file_error(path, None, cause) from error
    if g.num_vertices() == 0:
        raise file_error(path, None, "it holds no vertices")
    for key, maps, unit in (("v", g.vp, "vertex"), ("e", g.ep, "edge")):
        for name, prop in list(maps.items()):
            if prop.value_type() == "string" and name not in ID_NAMES:
                cells = objects_of([text.strip() for text in values_by_index(g, prop)])
                table = Table(
                    path, [name], [cells], range(len(cells)), unit, decimal="."
                )
                columns = parse_columns(table)
                if key == "e":
                    check_lengths(table, columns)
                add_maps(g, key, columns)
    return g


def add_ids(g: Graph, names: Sequence[str], keys: Any = None) -> str:
    """Set vp.id from the first attribute that tells all vertices apart, and name that.

    Failing that, the ids are the keys, or the indices.
    """
    for name in filter(g.vp.__contains__, names):
        labels = as_labels(objects_of(list(g.vp[name])))
        if len(set(labels) - {""}) == g.num_vertices():
            g.vp["id"] = new_object_map(g, "v", "string", labels)
            return name
    if keys is None:
        keys = [str(v) for v in range(g.num_vertices())]
    g.vp["id"] = new_object_map(g, "v", "string", keys)
    return ""


def _check_vertex_count(content: bytes) -> None:
    """Refuse a damaged count before graph-tool sets out to allocate that many."""
    count = ">Q" if content[7:8] == b"\1" else "<Q"
    (comment_size,) = struct.unpack_from(count, content, 8)
    place = min(17 + comment_size, len(content))
    (vertices,) = struct.unpack_from(count, content, place)
    if vertices > len(content) // 8:
        raise ValueError(f"it is too short for its {vertices:,} vertices")
