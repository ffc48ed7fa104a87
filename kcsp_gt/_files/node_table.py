"""Tables of nodes, joined to a graph by id."""

import numpy as np
import pandas as pd

from .._core.arrays import Array
from .._core.graph_tool import Graph
from .._core.reading import file_error
from .attributes import add_maps, coordinate_names, parse_columns, with_gaps_filled
from .columns import choose_id, named_ids
from .headers import Kind, check_unnamed
from .ids import composed, read_ids
from .table import Table

_TOTALS = ("total", "totals", "grand total", "sum")


def kind_of_nodes(node_id: str | None) -> Kind:
    """Return what tells a table of nodes. node_id helps to find its header."""
    unnamed = {2: ["demand"], 3: ["x", "y"], 4: ["x", "y", "demand"]}
    kind = Kind("nodes", 1, _named_id, unnamed, example="id,x,y,demand")
    return kind.asking_for([node_id]) if node_id else kind


def _named_id(names: list[str]) -> list[int]:
    return named_ids(names)[:1] or ([0] if coordinate_names(names) else [])


def add_node_table(
    g: Graph, table: Table, *, node_id: str | None, fill: float | None, may_add: bool
) -> str:
    """Join a table to the vertices, and return the name of its column of ids.

    may_add lets it bring isolated vertices.
    """
    kind, labels = kind_of_nodes(node_id), [composed(label) for label in g.vp["id"]]
    check_unnamed(table, kind)
    at = table.find([node_id], "node_id") if node_id else [choose_id(table, labels)]
    numbers, ids = read_ids(table, at)
    if len(ids) < len(table):
        row = int(np.argmax(numbers[:, 0] != np.arange(len(table))))
        first = int(numbers[row, 0])
        cause = f"the id {ids[first]!r} is on {table.place(first)} too; keep one"
        raise table.blame(row, cause)

    rows = pd.Index(ids).get_indexer(labels)
    missing = np.flatnonzero(rows < 0)
    if len(missing) and (fill is None or len(missing) == len(labels)):
        raise file_error(
            table.path,
            None,
            f"its column {table.names[at[0]]!r} has no row for the vertex "
            f"{labels[missing[0]]!r} ({len(missing)} such in all); add one for each, "
            "name the ids with node_id (--node-id), or give those vertices fill=0 "
            "(--fill 0)",
        )
    isolated = np.setdiff1d(np.arange(len(table)), rows)
    _add_isolated(g, table, ids, isolated, may_add)

    rows = np.append(rows, isolated)
    others = table.others(at, kind.unnamed.get(len(table.names), []))
    columns = {
        name: with_gaps_filled(name, values[rows], rows < 0, fill)
        for name, values in parse_columns(others).items()
        if name != "id"
    }
    add_maps(g, "v", columns)
    return table.names[at[0]]


def _add_isolated(
    g: Graph, table: Table, ids: Array, rows: Array, may_add: bool
) -> None:
    for row in rows:
        # A row of totals would become the vertex with the most demand.
        if not may_add or ids[row].lower().rstrip(":") in _TOTALS:
            raise table.blame(
                row, f"the network has no vertex {ids[row]!r}; remove the row"
            )
        g.vp["id"][g.add_vertex()] = ids[row]
    if len(rows):
        cause = f"no edge has the vertex {ids[rows[0]]!r} ({len(rows)} such in all)"
        table.warn(rows[0], f"{cause}; kept as isolated")
