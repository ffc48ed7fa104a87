"""Graphs and views in a form that any version of graph-tool can unpickle.

A plain Graph is pickled as the bytes of a .gt file, which every version reads. The
pickle of a view differs between versions, so a view is stored as a plain graph and
two masks. Saving renumbers the edges but keeps their order, so edges go by their rows.
"""

import io
import weakref
from typing import Any

import numpy as np

from .arrays import Array
from .graph_tool import Graph, GraphView, edge_table, index_range, load_graph, new_map
from .graph_tool_insides import on_one_thread

_OLD_INDEX = "kcsp_gt: edge index"

#: The plain copy of each view that is being pickled, by the view's id. The pickler
#: keeps it alive, so that several results on one view still share one graph.
_copies: weakref.WeakValueDictionary[int, Graph] = weakref.WeakValueDictionary()


@on_one_thread()
def store_graph(g: Graph) -> tuple[dict[str, Any], Array]:
    """Return what to pickle for g, and g's edge index for each row of that graph."""
    index = edge_table(g)[:, 2]
    if not isinstance(g, GraphView):
        return {"graph": g}, index
    whole = _copies.get(id(g))
    if whole is None:
        whole = _copies[id(g)] = _plain_copy(g)
    vertices = np.isin(np.arange(index_range(g)), g.get_vertices())
    edges = np.isin(whole.old_index, index)
    return {"graph": whole, "vertices": vertices, "edges": edges}, whole.old_index


@on_one_thread()
def open_graph(stored: dict[str, Any]) -> tuple[Graph, Array]:
    """Undo store_graph; return the graph or view, and the edge index for each row."""
    g = stored["graph"]
    index = edge_table(g)[:, 2]
    if "vertices" in stored:
        vertices = new_map(g, "v", "bool", stored["vertices"])
        edges = new_map(g, "e", "bool", stored["edges"], index)
        g = GraphView(g, vfilt=vertices, efilt=edges)
    return g, index


def _plain_copy(view: Graph) -> Graph:
    """Copy all that lies under a view, with the view's direction and maps."""
    unfiltered = GraphView(view, skip_vfilt=True, skip_efilt=True)
    unfiltered.ep[_OLD_INDEX] = unfiltered.edge_index.copy("int64_t")
    stream = io.BytesIO()
    unfiltered.save(stream, "gt")
    whole = load_graph(io.BytesIO(stream.getvalue()), "gt")
    whole.old_index = np.array(whole.ep[_OLD_INDEX].a)[edge_table(whole)[:, 2]]
    whole.view = view  # so that no other view gets its id while the copy lives
    del whole.ep[_OLD_INDEX]
    return whole
