"""Tables that look like edge lists, but are adjacency lists and the like."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from .._core.arrays import Array
from .._core.errors import DataWarning, warn
from .._core.reading import file_error
from .delimited import Row
from .numbers import looks_numeric
from .table import Table, as_labels

_OPTION = "endpoints (--endpoints A B)"
#: Two columns that share this much of their values may well be the ends of edges.
_MUCH_SHARED = 0.3


def refuse_adjacency_list(path: Path, rows: list[Row], comments: list[Row]) -> None:
    """Refuse rows that each list a vertex's neighbours."""
    plain = [row.cells for row in rows]
    remarks = [" ".join(row.cells)[1:].split() for row in comments[:1000]]
    # Under a header, blank cells are missing values. Else a spreadsheet has added them.
    named = {cell for cells in plain[1:] for cell in cells}
    has_header = not plain or named.isdisjoint(filter(None, plain[0]))
    widths = Counter(len(row.cells) if has_header else row.filled for row in rows)
    # LGL names each vertex in a comment, and lists its neighbours below.
    if len(remarks) > 1 and all(len(words) == 1 for words in remarks):
        if {words[0] for words in remarks} & {cells[0] for cells in plain}:
            cause = "it is LGL, which is not read; save a row for each edge"
            raise file_error(path, None, cause)
    elif len(widths) > 2 and max(widths.values()) < 0.7 * len(plain) > 2:
        cause = (
            f"its rows have {min(widths)} to {max(widths)} cells, as in an adjacency "
            "list or METIS, which are not read; save a row for each edge"
        )
        raise file_error(path, None, cause)


def has_lines(table: Table) -> bool:
    """Tell whether a column holds the shapes of lines."""
    firsts = (as_labels(column[:1])[0] for column in table.columns)
    return any(re.match(r"(multi)?linestring\b", x, re.I) for x in firsts)


def check_plausible(table: Table, i: int, j: int) -> None:
    """Refuse, or warn of, two columns that only their place suggests as the ends.

    The ends of edges share many of their values, and are seldom equal in a row. So the
    choice is in doubt if another pair of columns does better by those tests.
    """
    if len(table.columns) == 2:
        _check_first_row(table)
        return
    tails, heads = table.texts(i), table.texts(j)
    loops, shared = _loops(tails, heads), _shared(tails, heads)
    # In a matrix the two columns are like all the later ones: mostly zeros.
    later = range(j, len(table.columns))
    is_sparse = len(later) > 1 and all(
        sum(x in ("", "0", "0.0") for x in table.texts(n)) >= len(tails) / 4
        for n in later
    )
    if len(tails) > 3 and is_sparse and (loops or not shared):
        cause = "it seems to be a matrix, such as that of a two-mode network"
        remedy = "save a row for each edge, or give endpoints"
        raise file_error(table.path, None, f"{cause}; {remedy}")
    if table.has_header or len(tails) < 4:
        return
    third = table.texts(2)
    has_few_values = len(set(heads)) <= len(heads) / 2
    is_relation = has_few_values and not any(map(looks_numeric, heads))
    is_relation &= looks_numeric(tails[0]) == looks_numeric(third[0])
    if not shared and is_relation and (_shared(tails, third) or len(set(heads)) == 1):
        doubt = "columns hold the ends, as the second may be a relation, as in SIF"
        raise table.unclear(doubt, _OPTION)
    rival = 0 if _loops(heads, third) else _shared(heads, third)
    doubt = "columns hold the ends, as the first may be a time or a layer"
    if rival >= _MUCH_SHARED and not shared and len(set(tails)) > 1:
        raise table.unclear(doubt, _OPTION)
    if rival >= _MUCH_SHARED and (rival > 2 * shared or (loops and rival > shared)):
        warn(f"{table.unclear(doubt, _OPTION)}; the first two were taken", DataWarning)


def _shared(one: Array, other: Array) -> float:
    """Return the share of the values of two columns that both have."""
    some, others = set(one), set(other)
    return len(some & others) / len(some | others)


def _loops(one: Array, other: Array) -> int:
    return int(np.sum(one == other))


def _check_first_row(table: Table) -> None:
    """Look out for a first row that counts the vertices and the edges."""
    if as_labels(table.columns[1][:1])[0] != str(len(table) - 1):
        return
    (vertices, *tails), (edges, *heads) = table.texts(0), table.texts(1)
    ids = {*tails, *heads}
    are_whole = (x.isdecimal() and len(x) < 19 for x in (vertices, *ids))
    if not all(are_whole):
        return
    if len(tails) > 2 and int(vertices) >= max(len(ids), *map(int, ids)):
        cause = "this first line may count the vertices and the edges; if so, remove it"
        if edges not in ids and vertices not in ids:
            raise table.blame(0, f"{cause}, and else add a header")
        table.warn(0, f"{cause}, as it was read as an edge")


def check_single_ends(table: Table, i: int, j: int) -> None:
    """Look out for cells that hold more than one end, or an end and a weight."""
    tails, heads = (as_labels(table.columns[n][:1000]) for n in (i, j))
    if table.delimiter == "\t" and not table.has_header and len(tails) > 1:
        has_both_ends = all(" " in x for x in tails) and all(map(looks_numeric, heads))
        has_weights = all(" " in x and looks_numeric(x.split()[-1]) for x in heads)
        if has_both_ends or (has_weights and not any(" " in x for x in tails)):
            cause = "it seems to separate cells by both spaces and tabs; use only one"
            raise table.blame(0, f"{cause}, or add a header such as source<tab>target")
    known = set(tails)
    lists = [
        row
        for row, head in enumerate(heads)
        if head not in known
        and known.intersection(re.split(r"[,;|\s]+", head.strip("[]")))
    ]
    if len(lists) >= len(heads) / 4 and len(known) == len(tails):
        cause = f"{heads[lists[0]][:40]!r} was read as one vertex, but may list several"
        table.warn(
            lists[0], f"{cause}, as an adjacency list does; save a row for each edge"
        )
