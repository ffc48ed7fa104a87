"""Find the most central path among Enron's 36,692 email addresses, and draw it."""

from pathlib import Path

import numpy as np
from graph_tool import GraphView
from graph_tool.collection import data
from graph_tool.draw import graph_draw

import kcsp_gt as kcsp

g = data["email-Enron"]
result = kcsp.central_shortest_path(g, k=1)
print(result)

# The whole network is a hairball. So keep the path and the vertices that it covers,
# and of the edges only those between a vertex of the path and its own column.
pos = kcsp.path_layout(result)
shown = GraphView(g, vfilt=result.on_path.a | result.in_neighbourhood.a)
kept = result.path_edges.copy()
labels = g.new_vp("string")
for v in map(shown.vertex, result.path):
    labels[v] = str(v)
    for edge in v.out_edges():
        kept[edge] |= round(pos[edge.target()][0]) == pos[v][0]

style = result.style() | {"vertex_text": labels, "vertex_text_color": "white"}
style |= {"vertex_text_position": -2, "vertex_font_size": 14}  # centred
style["vertex_size"].a = np.where(result.on_path.a, 52, 3)
Path("output").mkdir(exist_ok=True)
graph_draw(
    GraphView(shown, efilt=kept),
    pos=pos,
    output="output/enron.png",
    output_size=(1000, 1000),
    bg_color="white",
    **style,
)
