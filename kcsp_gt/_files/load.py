"""The one way in: a source becomes tables, and the tables become a graph."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from numbers import Integral
from pathlib import Path
from typing import Any

from .._core.checks import check_flag, check_number
from .._core.graph_tool import Graph, bundled_graphs, load_graph
from .._core.graph_tool_insides import on_one_thread
from .._core.reading import file_error
from .build import graph_of
from .native import ID_NAMES, add_ids
from .node_table import add_node_table, kind_of_nodes
from .positions import add_positions
from .sources import Hints, name_of, read_any_table, read_network
from .table import NetworkTables, Table

#: How an account of ours begins. Any other, such as a city's, is kept.
_OPENING = "read as "


@on_one_thread()
def load_network(
    path: str | os.PathLike[str] | Any,
    *,
    nodes: str | os.PathLike[str] | Any = None,
    directed: bool | None = None,
    crs: str | None = None,
    encoding: str | None = None,
    endpoints: Sequence[str] | None = None,
    node_id: str | None = None,
    fill: float | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Graph:
    r"""Read a network from a file, a table, a matrix or another library's graph.

    The content decides the format, not the name; it may be compressed.
    docs/files.md has the formats, the rules and the limits.

    Parameters
    ----------
    path : path, open file, table, matrix, list of pairs or graph
        The file, or "collection:NAME" for a graph bundled with graph-tool. A table is a
        pandas DataFrame or anything with `to_pandas`, and has a row for each edge. A
        matrix's entries become `ep.weight`. A graph is one of NetworkX or igraph.
    nodes : path or table, optional
        A row for each vertex: its id, and such columns as x and y, or lon and lat,
        and demand.
    directed : bool, optional
        By default edge lists are undirected, and other files say which they are.
        If True, an edge list's `oneway` column, or the like, is obeyed.
    crs : str, optional
        The coordinate system, such as "EPSG:32633", in place of the file's own.
    encoding : str, optional
        For text with no byte-order mark. The default is UTF-8, and failing that
        Windows-1252, with a warning.
    endpoints : pair of str, optional
        The columns that hold an edge's ends, if their names do not make that clear.
    node_id : str, optional
        The column of ids in the table of nodes.
    fill : float, optional
        The demand of vertices that the table of nodes leaves out, or blank.
    delimiter, decimal : str, optional
        The character between cells, and the decimal mark. Both are usually inferred.
    sheet : str, optional
        The sheet of a workbook, or the file in a zip, that holds the edges.

    Returns
    -------
    graph_tool.Graph
        With `vp.id`, the file's ids as text, and where present `vp.pos`, `gp.crs`
        and the other attributes, as numbers if they are numbers. Print `gp.account`
        to see how the source was understood.

    Raises
    ------
    FileFormatError
        If the file is broken, ambiguous or too large. The message names the file,
        the line and the cause.

    Warnings
    --------
    A .gt or dot file can hold pickled Python objects, which graph-tool runs.
    Load those only from sources that you trust.

    Examples
    --------
    >>> import kcsp_gt as kcsp
    >>> from pathlib import Path
    >>> _ = Path("streets.csv").write_text("From;To;Length\nA;B;12,5\nB;C;30\n")
    >>> g = kcsp.load_network("streets.csv")
    >>> list(g.vp.id), g.ep.length.a.tolist()
    (['A', 'B', 'C'], [12.5, 30.0])
    >>> print(g.gp.account)
    read as a table with semicolons: 3 vertices and 2 undirected edges
    took 'from' and 'to' as the ends
    """
    if directed is not None:
        directed = check_flag(directed, "directed")
    _check_columns(endpoints, node_id, fill, has_nodes=nodes is not None)
    if fill is not None:
        fill = int(fill) if isinstance(fill, Integral) else float(fill)
    delimiter = "\t" if delimiter in (r"\t", "tab") else delimiter
    hints = Hints(encoding, delimiter, decimal, sheet, directed, endpoints)
    _check_hints(hints)
    reading = name_of(path)
    try:
        g, network, name, taken = _read_graph(path, hints)
        is_edge_list = network is not None and not network.lists_vertices
        if endpoints is not None and not is_edge_list:
            raise file_error(reading, None, "it is not a table; drop 'endpoints'")
        if directed and not g.is_directed():
            cause = "its edges have no direction; drop 'directed'"
            raise file_error(reading, None, cause)
        if directed is not None:
            g.set_directed(directed)
        tables = [] if network is None else [network.edges]
        if network is not None and network.nodes is not None and is_edge_list:
            tables.append(own := network.nodes)
            own_id = "index" if own.names[0] == "index" else None
            column = add_node_table(g, own, node_id=own_id, fill=None, may_add=True)
            taken.append(f"{column!r} as the ids of {own.path.name}")
        if nodes is not None:
            reading, kind = name_of(nodes), kind_of_nodes(node_id)
            table = read_any_table(reading, nodes, kind, hints._replace(sheet=None))
            column = add_node_table(
                g, table, node_id=node_id, fill=fill, may_add=is_edge_list
            )
            tables.append(table)
            taken.append(f"{column!r} as the ids of the nodes")
        own_crs = next((table.crs for table in reversed(tables) if table.crs), None)
        if axes := add_positions(g, crs, own_crs):
            taken.append(f"{' and '.join(map(repr, axes))} as the positions")
    except MemoryError:
        raise MemoryError(
            f"{reading}: there is not enough memory to load it; cut it down, "
            "or leave out the columns that are not needed"
        ) from None
    if "account" not in g.gp or str(g.gp["account"]).startswith(_OPENING):
        g.gp["account"] = g.new_gp("string", val=_account(g, name, taken, tables))
    return g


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
        Attributes keep their types, but shapes become WKT, and lengths, demand and
        coordinates become numbers if they spell them. None is checked until it is used.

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
    return load_network(G)


def _check_columns(endpoints: Any, node_id: Any, fill: Any, *, has_nodes: bool) -> None:
    if endpoints is not None and not (
        isinstance(endpoints, list | tuple)
        and all(isinstance(name, str) for name in endpoints)
        and len(endpoints) == len({name.lower() for name in endpoints}) == 2
    ):
        raise TypeError(f"endpoints must name two columns, not {endpoints!r}")
    if node_id is not None and not isinstance(node_id, str):
        raise TypeError(f"node_id must name a column, not {node_id!r}")
    if fill is not None and math.isinf(check_number(fill, "fill")):
        raise ValueError("fill must be finite")
    if not has_nodes and (node_id, fill) != (None, None):
        raise ValueError("node_id and fill are for a table of nodes; give nodes too")


def _check_hints(hints: Hints) -> None:
    mark = "," if hints.delimiter is None else hints.delimiter
    if (
        not (isinstance(mark, str) and len(mark) == 1 and mark.isascii())
        or mark in '"\r\n\0'
    ):
        raise ValueError(f"delimiter must be one character, such as ';', not {mark!r}")
    if hints.decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {hints.decimal!r}")
    if hints.sheet is not None and not isinstance(hints.sheet, str):
        raise TypeError(f"sheet must be the name of a sheet, not {hints.sheet!r}")


def _read_graph(
    given: Any, hints: Hints
) -> tuple[Graph, NetworkTables | None, str, list[str]]:
    """Return the graph, its tables if any, its format, and what was taken for what."""
    name = str(given) if isinstance(given, str | os.PathLike) else ""
    if name.startswith("collection:") and not Path(name).exists():
        g, name = _bundled(name.removeprefix("collection:")), "graph-tool's collection"
    elif isinstance(found := read_network(given, hints), NetworkTables):
        g, taken = graph_of(found, hints.endpoints, hints.directed)
        return g, found, found.format, [*taken, *found.notes]
    else:
        g, name = found
    column = add_ids(g, ID_NAMES)
    return (
        g,
        None,
        name,
        [f"{column!r} as the ids" if column else "the indices as the ids"],
    )


def _bundled(name: str) -> Graph:
    collection = bundled_graphs()
    if name not in collection.descriptions:
        names = ", ".join(sorted(collection.descriptions))
        raise ValueError(f"graph-tool bundles no graph {name!r}; choose from {names}")
    # collection.data shares its graphs, and copying one takes far longer than this.
    return load_graph(collection.get_data_path(name))


def _account(g: Graph, name: str, taken: list[str], tables: list[Table]) -> str:
    """Say in a line or two how the source was understood."""
    edges = f"{g.num_edges():,} {'' if g.is_directed() else 'un'}directed edges"
    lines = [f"{_OPENING}{name}: {g.num_vertices():,} vertices and {edges}"]
    parts = {"took": taken, "left out": [x for table in tables for x in table.left_out]}
    lines.append("; ".join(f"{verb} {', '.join(x)}" for verb, x in parts.items() if x))
    return "\n".join(filter(None, lines))
