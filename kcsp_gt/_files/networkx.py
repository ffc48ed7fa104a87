"""NetworkX graphs in memory, such as OSMnx makes, and its default edge list."""

import ast
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .._graph_tool import Graph, build_graph, new_object_map
from .attributes import add_columns
from .numbers import without_numpy_types
from .positions import add_positions
from .source import file_error
from .table import Table


def from_networkx(G: Any) -> Graph:
    """Convert a NetworkX graph, such as one from OSMnx.

    Parameters
    ----------
    G : networkx.Graph
        Of any of the four kinds. It is not changed.

    Returns
    -------
    graph_tool.Graph
        As `load_network` gives, with its vertices in the order of `G.nodes`.
        Positions come from the attributes x and y, or lon and lat, or pos.

    Examples
    --------
    >>> import networkx as nx
    >>> import kcsp_gt as kcsp
    >>> G = nx.MultiDiGraph(crs="epsg:4326")
    >>> _ = G.add_edge(9000000000, 7, length=12.5)
    >>> g = kcsp.from_networkx(G)
    >>> list(g.vp.id), g.ep.length.a.tolist(), g.gp.crs
    (['9000000000', '7'], [12.5], 'epsg:4326')
    """
    if not all(hasattr(G, name) for name in ("nodes", "adj", "is_multigraph")):
        raise TypeError(f"G must be a NetworkX graph, not {type(G).__name__}")
    index = {node: v for v, node in enumerate(G.nodes)}
    labels, edges = [str(node) for node in index], list(G.edges(data=True))
    if len(set(labels)) < len(labels):
        raise ValueError(
            "G has nodes that are alike as text, such as 1 and '1'; relabel them"
        )
    tails, heads = ([index[edge[end]] for edge in edges] for end in (0, 1))
    g = build_graph(len(index), tails, heads, directed=G.is_directed())

    nodes = [_with_x_and_y(data) for _, data in G.nodes(data=True)]
    add_columns(
        g,
        "v",
        _columns(nodes),
        lambda v, why: ValueError(f"G, node {labels[v]}: {why}"),
    )
    add_columns(
        g,
        "e",
        _columns([data for _, _, data in edges]),
        lambda e, why: ValueError(f"G, edge {edges[e][:2]}: {why}"),
    )
    g.vp["id"] = new_object_map(g, "v", "string", labels)
    add_positions(g, G.graph.get("crs"))
    return g


def read_dict_rows(path: Path, text: str) -> Table:
    """Read what write_edgelist writes: two ids and a dict on each line."""
    rows, lines = [], []
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        if not line.strip() or (line.lstrip().startswith("#") and "{" not in line):
            continue
        ids, brace, rest = line.strip().partition("{")
        ends = ids[:-1].split(ids[-1:].strip(" ") or None)
        try:
            data = (
                {}
                if rest == "}"
                else ast.literal_eval(without_numpy_types(brace + rest))
            )
        except (ValueError, SyntaxError, TypeError, RecursionError):
            data = None
        if len(ends) != 2 or not isinstance(data, dict):
            cause = "expected two ids without spaces, and a dict of plain values"
            raise file_error(path, number, f"{cause}; use write_graphml instead")
        rows.append(
            (*map(str.strip, ends), {str(k).lower(): x for k, x in data.items()})
        )
        lines.append(number)
    tails, heads, records = map(list, zip(*rows, strict=True))
    columns = _columns(records)
    names = ["column1", "column2", *columns]
    return Table(path, names, [tails, heads, *columns.values()], lines, None, None, [])


def _with_x_and_y(data: Mapping[Any, Any]) -> Mapping[Any, Any]:
    others = dict(data)
    point = others.pop("pos", None)
    return others if point is None else dict(zip("xy", point, strict=False)) | others


def _columns(records: Sequence[Mapping[Any, Any]]) -> dict[str, list[str]]:
    """Write attributes as a file would. Floats survive exactly, and shapes are WKT."""
    names = dict.fromkeys(name for record in records for name in record)
    return {
        str(name): [
            "" if (x := record.get(name)) is None else str(x) for record in records
        ]
        for name in names
    }
