"""GraphML, as OSMnx, NetworkX and graph-tool write it.

graph-tool's own reader drops the CRS when it comes last in the file, fills a missing
length with 0, and unpickles any attribute that asks for it. This one does not.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from .._graph_tool import Graph, build_graph, new_map, new_object_map
from .attributes import add_columns
from .numbers import parse_number
from .source import file_error


class _Key(NamedTuple):
    domain: str
    name: str
    value_type: str


@dataclass
class _Element:
    """A node, an edge or the graph. Its data are by the id of their key."""

    line: int
    ids: tuple[str, ...] = ()
    data: dict[str, str] = field(default_factory=dict)


class _Reader:
    """Collects the elements as expat streams past them."""

    def __init__(self, path: Path) -> None:
        self.path, self.directed, self.graphs = path, True, 0
        self.keys: dict[str, _Key] = {}
        self.graph, self.defaults = _Element(1), _Element(1)
        self.elements: dict[str, list[_Element]] = {"node": [], "edge": []}
        self._owner, self._key = self.graph, ""
        self._text: list[str] = []
        self._parser = parser = expat.ParserCreate(namespace_separator=" ")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = lambda *_: self._refuse("XML entities are not read")

    def read(self, text: str) -> None:
        try:
            self._parser.Parse(text, True)
        except expat.ExpatError as error:
            cause = f"it is not well-formed XML ({expat.ErrorString(error.code)})"
            raise file_error(self.path, error.lineno, cause) from None
        except KeyError as error:
            self._refuse(f"this element needs the attribute {error}")
        if not self.elements["node"]:
            raise file_error(self.path, None, "it is XML, but not GraphML with nodes")

    def _refuse(self, cause: str) -> None:
        raise file_error(self.path, self._parser.CurrentLineNumber, cause)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        self._text.clear()
        if tag == "data":
            self._key = attributes["key"]
            if self._key not in self.keys:
                self._refuse(f"the key {self._key!r} is not declared")
        elif tag == "key":
            self._key = key = attributes["id"]
            get = attributes.get
            self.keys[key] = _Key(
                get("for", "all"), get("attr.name", key), get("attr.type", "")
            )
        elif tag == "graph":
            self.directed, self.graphs = (
                attributes.get("edgedefault") != "undirected",
                self.graphs + 1,
            )
            if self.graphs > 1:
                self._refuse("it holds a second graph; save each in a file of its own")
        elif tag in self.elements and self.graphs:
            ids = ("id",) if tag == "node" else ("source", "target")
            self._owner = _Element(
                self._parser.CurrentLineNumber, tuple(attributes[i] for i in ids)
            )
            self.elements[tag].append(self._owner)
            if (
                attributes.get("directed", str(self.directed).lower())
                != str(self.directed).lower()
            ):
                self._refuse("it mixes directed and undirected edges; use one kind")
        elif tag == "hyperedge":
            self._refuse("hyperedges are not read")

    def _end(self, name: str) -> None:
        tag = name.rpartition(" ")[2]
        if tag in ("data", "default"):
            owner = self._owner if tag == "data" else self.defaults
            owner.data[self._key] = "".join(self._text).strip()
        elif tag in self.elements:
            self._owner = self.graph


def read_graphml(path: Path, text: str) -> Graph:
    """Make a graph whose vertices and edges are in the order of the file."""
    reader = _Reader(path)
    reader.read(text)
    nodes, edges = reader.elements["node"], reader.elements["edge"]
    index: dict[str, int] = {}
    for v, node in enumerate(nodes):
        if index.setdefault(node.ids[0], v) != v:
            raise file_error(
                path, node.line, f"a second node has the id {node.ids[0]!r}"
            )
    for edge in edges:
        for label in edge.ids:
            if label not in index:
                raise file_error(path, edge.line, f"no node has the id {label!r}")

    tails, heads = ([index[edge.ids[end]] for edge in edges] for end in (0, 1))
    g = build_graph(len(nodes), tails, heads, directed=reader.directed)
    for key_id, key in reader.keys.items():
        default = reader.defaults.data.get(key_id, "")
        if key_id in reader.graph.data:
            g.gp[key.name] = g.new_gp("string", val=reader.graph.data[key_id])
        for domain, elements in reader.elements.items():
            cells = [element.data.get(key_id, default) for element in elements]
            if key.domain in (domain, "all") and any(cells):
                _add_attribute(
                    path, g, "v" if domain == "node" else "e", key, cells, elements
                )

    # graph-tool calls its nodes n0, n1, ..., and saves vp.id as an attribute.
    if "id" not in g.vp or list(index) != [f"n{v}" for v in range(len(index))]:
        g.vp["id"] = new_object_map(g, "v", "string", list(index))
    return g


def _add_attribute(
    path: Path,
    g: Graph,
    kind: str,
    key: _Key,
    cells: list[str],
    elements: list[_Element],
) -> None:
    def blame(row: int, cause: str) -> ValueError:
        return file_error(path, elements[row].line, cause)

    if key.value_type == "boolean":
        flags = [cell.lower() in ("true", "1") for cell in cells]
        g.properties[kind, key.name] = new_map(g, kind, "bool", flags)
    elif key.value_type.startswith("vector_") and key.value_type != "vector_string":
        rows = [
            [parse_number(x.strip(), ".") for x in c.split(",") if x] for c in cells
        ]
        for row, vector in enumerate(rows):
            if None in vector:
                raise blame(row, f"the {key.name} is not a list of numbers")
        g.properties[kind, key.name] = new_object_map(g, kind, "vector<double>", rows)
    else:
        add_columns(g, kind, {key.name: cells}, blame)
