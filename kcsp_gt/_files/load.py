"""Telling what kind of file a network is in, and reading it."""

import os
import re
from pathlib import Path

from .._graph_tool import Graph, bundled_graphs
from .._problem.checks import check_flag
from .attributes import add_positions
from .edge_list import add_node_table, read_edge_list
from .graphml import read_graphml
from .native import GT_MAGIC, add_ids, read_native
from .source import decode, file_error, read_bytes

_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w.-]+)""")
_SIGNATURES = {
    "graphml": re.compile(r"\A\s*<(\?xml|!--|!DOCTYPE|\w*:?graphml)", re.I),
    "gml": re.compile(r"^\s*graph\s*\[\s*(?![^\n]*=)", re.M),
    "dot": re.compile(r'^\s*(strict\s+)?(di)?graph\s*(\w+|"[^"]*")?\s*\{', re.M),
}


def load_network(
    path: str | os.PathLike[str],
    *,
    nodes: str | os.PathLike[str] | None = None,
    directed: bool | None = None,
    crs: str | None = None,
    encoding: str | None = None,
) -> Graph:
    r"""Read a network from GraphML, an edge list or one of graph-tool's formats.

    The content decides the format, not the name; it may be compressed.
    docs/files.md has the rules and the limits.

    Parameters
    ----------
    path : path
        The file, or "collection:NAME" for a graph bundled with graph-tool.
    nodes : path, optional
        A table with a row per vertex: its id, and such columns as x and y, or lon
        and lat, and demand.
    directed : bool, optional
        By default edge lists are undirected, and other files say which they are.
    crs : str, optional
        The coordinate system, such as "EPSG:32633", in place of the file's own.
    encoding : str, optional
        For text with no byte-order mark. The default is UTF-8, and failing that
        Windows-1252, with a warning.

    Returns
    -------
    graph_tool.Graph
        With `vp.id`, the file's ids as text, and where present `vp.pos`, `gp.crs`
        and the other attributes, as numbers if they are numbers.

    Raises
    ------
    ValueError
        If the file is broken, ambiguous or too large. The message names the file,
        the line and the cause.

    Warnings
    --------
    A .gt, GML or dot file can hold pickled Python objects, which graph-tool runs.
    Load those only from sources that you trust.

    Examples
    --------
    >>> import kcsp_gt as kcsp
    >>> from pathlib import Path
    >>> _ = Path("streets.csv").write_text("From;To;Length\nA;B;12,5\nB;C;30\n")
    >>> g = kcsp.load_network("streets.csv")
    >>> list(g.vp.id), g.ep.length.a.tolist()
    (['A', 'B', 'C'], [12.5, 30.0])
    """
    if directed is not None:
        directed = check_flag(directed, "directed")
    g, is_edge_list = _read(Path(path), encoding, bool(directed))
    if directed and not g.is_directed():
        raise file_error(
            Path(path), None, "its edges have no direction; drop 'directed'"
        )
    if directed is not None:
        g.set_directed(directed)
    if nodes is not None:
        text = decode(Path(nodes), read_bytes(Path(nodes)), encoding)
        add_node_table(g, Path(nodes), text, may_add=is_edge_list)
    add_positions(g, crs)
    return g


def _read(path: Path, encoding: str | None, directed: bool) -> tuple[Graph, bool]:
    """Return the graph, and whether it came from an edge list."""
    if str(path).startswith("collection:") and not path.exists():
        return _bundled(str(path).removeprefix("collection:")), False
    content = read_bytes(path)
    if content.startswith(GT_MAGIC):
        return read_native(path, content, "gt"), False
    if encoding is None and (declared := _DECLARED_ENCODING.match(content)):
        encoding = declared[1].decode()
    text = decode(path, content, encoding)
    file_format = next(
        (f for f, sign in _SIGNATURES.items() if sign.search(text[:5000])), None
    )
    if file_format is None:
        return read_edge_list(path, text, directed=directed), True
    if file_format == "graphml":
        return read_graphml(path, text.lstrip()), False
    return read_native(path, text.encode(), file_format), False


def _bundled(name: str) -> Graph:
    collection = bundled_graphs()
    if name not in collection.descriptions:
        names = ", ".join(sorted(collection.descriptions))
        raise ValueError(f"graph-tool bundles no graph {name!r}; choose from {names}")
    g = collection.data[name].copy()
    add_ids(g)
    return g
