"""What kcsp_gt.transit may use of the plugin, beyond its public names.

transit imports no other private module, so this list is all that a change to the plugin
has to keep working for it. It is not for users, and may change in any release.
"""

from ._engine.objective import build_balls, new_objective
from ._errors import warn
from ._files.attributes import (
    DEGREES,
    Blame,
    coordinate_names,
    parse_columns,
    plain_name,
)
from ._files.direction import BACKWARD, BOTH, FORWARD, checked_ways, declared_ways
from ._files.formats import read_table_text
from ._files.headers import Kind, read_table
from ._files.numbers import parse_number
from ._files.source import (
    MAX_BYTES,
    file_error,
    first_bytes,
    marked_encoding,
    read_bytes,
    warn_of,
)
from ._files.table import Table
from ._geometry import checked_points, crs_of, street_bends
from ._graph_tool import (
    Graph,
    GraphView,
    PropertyMap,
    edge_table,
    edge_texts,
    new_map,
    new_object_map,
    new_vector_map,
)
from ._kernels.arrays import Adjacency, Array, Objective, arcs, record_type
from ._kernels.coverage.balls import add_ball, worth
from ._kernels.graph.adjacency import new_adjacency
from ._kernels.graph.traversal import Traversal, drop_top, new_traversal, sift_up
from ._kernels.intrinsics import is_raised
from ._kernels.jit import accessor, helper, kernel, signed, subroutine
from ._output.files import (
    PICTURE_FORMATS,
    FilePath,
    check_output,
    write_json,
    write_whole,
)
from ._output.fonts import families_for
from ._problem.checks import (
    check_count,
    check_graph,
    check_k,
    check_number,
    check_values,
)
from ._problem.demand import Demand
from ._problem.edges import TOLERANCE
from ._problem.options import suggests_options
from ._result.geojson import feature, figures_of, line_shape, route_shape
from ._result.record import check_unchanged
from ._runtime.limits import Limits
from ._runtime.run import OutOfTime, Run, supervised
from ._runtime.scratch import Scratch
from ._runtime.threads import ThreadPool
from ._text import printable, shortened

__all__ = [
    # graph-tool, and the streets of a graph
    "checked_points", "crs_of", "street_bends", "Graph", "GraphView", "PropertyMap",
    "edge_table", "edge_texts", "new_map", "new_object_map", "new_vector_map",
    # checking arguments, and reporting
    "warn", "check_count", "check_graph", "check_k", "check_number", "check_values",
    "Demand", "TOLERANCE", "suggests_options", "printable", "shortened",
    # reading files
    "Blame", "DEGREES", "coordinate_names", "parse_columns", "plain_name", "BACKWARD",
    "BOTH", "FORWARD", "checked_ways", "declared_ways", "read_table_text", "Kind",
    "read_table", "parse_number", "MAX_BYTES", "file_error", "first_bytes",
    "marked_encoding", "read_bytes", "warn_of", "Table",
    # writing files
    "FilePath", "PICTURE_FORMATS", "check_output", "write_json", "write_whole",
    "families_for", "feature", "figures_of", "line_shape", "route_shape",
    "check_unchanged",
    # running long work
    "Limits", "OutOfTime", "Run", "supervised", "Scratch", "ThreadPool",
    # writing kernels
    "build_balls", "new_objective", "Adjacency", "Array", "Objective", "arcs",
    "record_type", "add_ball", "worth", "new_adjacency", "Traversal", "drop_top",
    "new_traversal", "sift_up", "is_raised", "accessor", "helper", "kernel", "signed",
    "subroutine",
]  # fmt: skip
