"""Three kinds of central path on one network, the western US power grid."""

from pathlib import Path

from graph_tool.collection import data

import kcsp_gt as kcsp

g = data["power"]
reach = kcsp.central_shortest_path(g, k=3)
closeness = kcsp.closeness_central_shortest_path(g)
betweenness = kcsp.betweenness_central_shortest_path(g)
titles = [
    f"k-step: {reach.centrality} vertices within {reach.k} hops",
    f"closeness: every vertex within {closeness.k} hops",
    f"betweenness: {betweenness.coverage:.0%} of shortest paths",
]
print(*titles, sep="\n")

# The closeness path covers everything, so it is drawn without its neighbourhood.
alone = kcsp.evaluate_path(g, closeness.path, k=0)
figure = kcsp.plots.map_panel([reach, alone, betweenness], pos=g.vp.pos)
for axes, title in zip(figure.axes, titles, strict=True):
    axes.set_title(title, fontsize=11)
Path("output").mkdir(exist_ok=True)
figure.savefig("output/three-centralities.png", dpi=130)
