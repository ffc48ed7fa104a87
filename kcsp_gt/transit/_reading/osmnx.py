"""Streets from GraphML, as OSMnx saves them."""

import ast
from contextlib import suppress
from pathlib import Path

import numpy as np

from ..._files.load import load_network
from ..._files.source import file_error
from ..._geometry import checked_points, crs_of, street_bends
from .._geography import to_degrees
from .tags import MAIN_ROADS, MOTORWAYS, Street, street_of
from .ways import OSM_CREDIT, Ways, check_size

_NO_TAGS = ("geometry", "length", "osmid")


def read_osmnx(path: Path, crs: str | None) -> Ways:
    """Make a way of each edge, or of each pair that is one two-way street."""
    g = load_network(path)
    if "pos" not in g.vp or "highway" not in g.ep:
        cause = "it lacks x, y or highway; save it with osmnx.save_graphml"
        raise file_error(path, None, cause)
    points = checked_points([g], g.vp["pos"], g.get_vertices())
    maps = {key: prop for key, prop in g.ep.items() if key not in _NO_TAGS}
    edges = [
        (int(e.source()), int(e.target()), e, {k: str(p[e]) for k, p in maps.items()})
        for e in g.edges()
    ]
    two_way = {(u, v) for u, v, _, tags in edges if _is_two_way(tags)}

    streets, lines, nodes, count = [], [], [], len(points)
    for u, v, edge, tags in edges:
        is_two_way = _is_two_way(tags) and ((v, u) in two_way or not g.is_directed())
        is_second = u > v or (u == v and tags.get("reversed") == "True")
        if is_two_way and is_second and g.is_directed():
            continue
        if not (is_two_way or g.is_directed()):
            cause = "it is undirected, so its one-way streets have lost their direction"
            raise file_error(path, None, f"{cause}; save the MultiDiGraph")
        streets.append(_street(tags | {"oneway": "no" if is_two_way else "yes"}))
        bends = street_bends(g, edge, points[u])
        lines.append(np.vstack([points[u], bends, points[v]]))
        nodes += [u, *range(count, count + len(bends)), v]
        count += len(bends)
    check_size(path, len(nodes))
    degrees = to_degrees(np.vstack([points[:0], *lines]), crs_of(g) or crs, path)
    ids, sizes = np.arange(len(lines)), np.array([len(line) for line in lines], int)
    labels = list(g.vp["id"])
    return Ways(
        streets, ids, sizes, np.array(nodes), degrees, OSM_CREDIT, labels=labels
    )


def _is_two_way(tags: dict[str, str]) -> bool:
    return tags.get("oneway", "").lower() in ("", "false", "no", "0", "nan")


def _street(tags: dict[str, str]) -> Street:
    """Read an edge. One that merges several ways allows only what all of them do."""
    values = {
        key: _listed(text) for key, text in tags.items() if text not in ("", "nan")
    }
    parts = [
        street_of({key: listed[i % len(listed)] for key, listed in values.items()})
        for i in range(max(map(len, values.values())))
    ]
    highways, names, *allowed = zip(*parts, strict=True)
    highway = min(highways, key=lambda x: (x in MAIN_ROADS, x not in MOTORWAYS))
    return Street(highway, " / ".join(dict.fromkeys(names)), *map(all, allowed))


def _listed(text: str) -> list[str]:
    if text.startswith(("['", '["')):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError):
            return [str(value) for value in ast.literal_eval(text)]
    return [text]
