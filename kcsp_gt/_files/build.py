"""The one builder. Each rule on ends, ids and direction holds here for every format."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from .._core.arrays import Array
from .._core.graph_tool import Graph, build_graph
from .._core.naming import remember_nodes
from .attributes import add_maps, check_lengths, parse_columns
from .columns import choose_ends, named_ends
from .direction import BOTH, FORWARD, as_arcs, check_ways, declared_ways, has_both_rows
from .headers import Kind, check_unnamed
from .ids import number_ids, read_ids
from .lookalikes import check_single_ends
from .native import add_ids
from .table import NetworkTables, Table


def kind_of_edges(endpoints: Sequence[str] | None, comment: str = "") -> Kind:
    """Return what tells an edge list, given any comment that declares its direction."""
    others = ["weight", "column4"]
    if comment:
        others = ["weight", "time"] if "sym" in comment else [*others, "column5"]
    kind = Kind(
        what="edges",
        keys=2,
        named=lambda names: next((list(pair[1:]) for pair in named_ends(names)), []),
        unnamed={2 + n: others[:n] for n in range(len(others) + 1)},
        example="source,target,length, or give endpoints (--endpoints column1 column2)",
    )
    return kind if endpoints is None else kind.asking_for(endpoints)


def graph_of(
    network: NetworkTables, endpoints: Sequence[str] | None, directed: bool | None
) -> tuple[Graph, list[str]]:
    """Make the graph, and list what was taken for its ends, ids and direction."""
    if network.lists_vertices:
        return _graph_of_listed(network, directed)
    table, kind = network.edges, kind_of_edges(endpoints, network.comment)
    check_unnamed(table, kind)
    if endpoints is not None:
        at = table.find(endpoints, "endpoints")
    else:
        at = (
            [0, 1]
            if network.comment and not table.has_header
            else [*choose_ends(table)]
        )
    if directed and not endpoints and [table.names[i] for i in at] == ["tail", "head"]:
        _warn_of_triples(table, *at)
    ends, labels = read_ids(table, at)
    check_single_ends(table, *at)
    if network.nodes is not None and network.nodes.names[0] == "index":
        # Netzschleuder's vertices keep the order of their indices.
        ordered = pd.unique(np.append(network.nodes.texts(0), labels))
        ends, labels = pd.Index(ordered).get_indexer(labels)[ends], ordered
    others = table.others(at, kind.unnamed.get(len(table.names), []))
    columns = parse_columns(others)
    check_lengths(others, columns)
    taken = [f"{table.names[at[0]]!r} and {table.names[at[1]]!r} as the ends"]
    source, ways = _ways(others, table.names[at[0]], network.comment, directed)
    if ways is not None:
        if has_both_rows(ends[ways == BOTH]):
            ways = np.where(ways == BOTH, FORWARD, ways)
        ends, columns = as_arcs(ends, columns, ways)
        taken.append(f"the {source} for direction")
    g = build_graph(len(labels), *ends.T, directed=bool(directed))
    add_ids(g, (), labels)
    add_maps(g, "e", columns)
    return g, taken


def _warn_of_triples(table: Table, tail: int, head: int) -> None:
    if head < tail:
        cause = "each arc was read as leading from its tail to its head"
        table.warn(
            None, f"{cause}; for triples, give endpoints (--endpoints head tail)"
        )


def _ways(
    table: Table, tails: str, comment: str, directed: bool | None
) -> tuple[str, Array | None]:
    """Return the file's directions and their source, or warn of ignoring them."""
    if declared := declared_ways(table, tails):
        source, ways = table.names[declared[0]], declared[1]
        if directed:
            check_ways(table, *declared)
    elif comment:
        source, is_directed = "comment at the top", comment in ("asym", "directed")
        ways = np.full(len(table), FORWARD if is_directed else BOTH)
    else:
        return "", None
    if directed is None and np.any(ways != BOTH):
        table.warn(
            int(np.argmax(ways != BOTH)),
            f"by its {source} this edge is directed, but all were read as two-way; "
            "choose with directed=True or False (--directed, --undirected)",
        )
    return source, ways if directed and np.any(ways != FORWARD) else None


def _graph_of_listed(
    network: NetworkTables, directed: bool | None
) -> tuple[Graph, list[str]]:
    """Make a graph whose vertices and edges are in the order of their tables."""
    edges, nodes = network.edges, network.nodes
    assert nodes is not None
    keys = pd.Index(nodes.texts(0))
    if keys.has_duplicates:
        row = int(keys.duplicated().argmax())
        raise nodes.blame(row, f"a second node has the id {keys[row]!r}")
    numbers, labels = number_ids(edges, [0, 1])
    ends = keys.get_indexer(labels)[numbers]
    if np.any(ends < 0):
        row, end = np.argwhere(ends < 0)[0]
        raise edges.blame(row, f"no node has the id {labels[numbers[row, end]]!r}")
    texts = ("id", *network.id_names)
    others = replace(edges, names=edges.names[2:], columns=edges.columns[2:])
    columns = parse_columns(others, texts)
    check_lengths(others, columns)
    if network.directed and directed is not False and network.two_way is not None:
        ends, columns = as_arcs(ends, columns, np.where(network.two_way, BOTH, FORWARD))
    g = build_graph(len(keys), *ends.T, directed=bool(network.directed))
    others = replace(nodes, names=nodes.names[1:], columns=nodes.columns[1:])
    add_maps(g, "v", parse_columns(others, texts))
    add_maps(g, "e", columns)
    for name, text in network.about.items():
        g.gp[name] = g.new_gp("string", val=text)
    name = add_ids(g, network.id_names, nodes.texts(0))
    if network.objects:
        remember_nodes(g, dict(zip(keys, network.objects, strict=True)))
    return g, [f"{name!r} as the ids"] if name not in ("", "id") else []
