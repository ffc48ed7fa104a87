"""Edge lists, and tables of nodes."""

from pathlib import Path

from .._graph_tool import Graph, build_graph, new_object_map
from .attributes import add_columns
from .ids import composed
from .source import file_error, warn_of
from .table import Kind, read_table


def _end_names(words: str) -> list[str]:
    endings = ("", "id", "node", "nodeid", "vertex")
    return [word + ending for word in words.split() for ending in endings]


_EDGES = Kind(
    what="edges",
    id_names=(
        _end_names("source from u src start origin init node1 vertex1 id1 nodea"),
        _end_names("target to v dst end destination dest term node2 vertex2 id2 nodeb"),
    ),
    unnamed={2: [], 3: ["weight"]},
    example="source,target,length",
)
_NODES = Kind(
    what="nodes",
    id_names=(["id", "nodeid", "node", "osmid", "vertex", "vertexid"],),
    unnamed={2: ["demand"], 3: ["x", "y"], 4: ["x", "y", "demand"]},
    example="id,x,y,demand",
)
_TOTALS = ("total", "totals", "grand total", "sum")


def read_edge_list(path: Path, text: str, *, directed: bool) -> Graph:
    """Make a graph whose vertices are numbered in the order of first appearance."""
    table = read_table(path, text, _EDGES)
    index: dict[str, int] = {}
    ends = [
        index.setdefault(label, len(index))
        for pair in zip(*table.ids, strict=True)
        for label in pair
    ]
    g = build_graph(len(index), ends[::2], ends[1::2], directed=directed)
    g.vp["id"] = new_object_map(g, "v", "string", list(index))
    add_columns(g, "e", table.columns, table.blame, table.delimiter)
    return g


def add_node_table(g: Graph, path: Path, text: str, *, may_add: bool) -> None:
    """Join a table to the vertices by id. may_add lets it bring isolated vertices."""
    table = read_table(path, text, _NODES)
    row_of: dict[str, int] = {}
    for row, label in enumerate(table.ids[0]):
        if row_of.setdefault(label, row) != row:
            first = table.lines[row_of[label]]
            raise table.blame(row, f"the id {label!r} is on line {first} too; keep one")

    labels = [composed(label) for label in g.vp["id"]]
    missing = [label for label in labels if label not in row_of]
    if missing:
        raise file_error(
            path,
            None,
            f"it has no row for the vertex {missing[0]!r} "
            f"({len(missing)} such in all); add one for each, with the network's ids",
        )
    rows, known = [row_of[label] for label in labels], set(labels)
    isolated = [(label, row) for label, row in row_of.items() if label not in known]
    for label, row in isolated:
        # A row of totals would become the vertex with the most demand.
        if not may_add or label.lower().rstrip(":") in _TOTALS:
            raise table.blame(
                row, f"the network has no vertex {label!r}; remove the row"
            )
        g.vp["id"][g.add_vertex()] = label
        rows.append(row)
    for label, row in isolated[:1]:
        cause = f"no edge has the vertex {label!r} ({len(isolated)} such in all)"
        warn_of(path, table.lines[row], f"{cause}; kept as isolated")

    columns = {
        name: [cells[row] for row in rows] for name, cells in table.columns.items()
    }
    columns.pop("id", None)
    add_columns(
        g, "v", columns, lambda v, cause: table.blame(rows[v], cause), table.delimiter
    )
