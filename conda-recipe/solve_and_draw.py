"""The test of an installed package, be it from conda, a wheel or git."""

from pathlib import Path

from graph_tool.collection import data

import kcsp_gt as kcsp

result = kcsp.central_shortest_path(data["dolphins"], k=1)
assert (result.centrality, result.hops, result.optimal) == (36, 6, True), result

Path("edges.csv").write_text("from,to\na,b\nb,c\nb,d\n")
assert kcsp.central_shortest_path(kcsp.load_network("edges.csv")).ids == ["b"]

kcsp.draw(result, output="dolphins.png")
assert Path("dolphins.png").read_bytes().startswith(b"\x89PNG")
print("solved and drew with", Path(kcsp.__file__).parent)
