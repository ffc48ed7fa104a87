"""From rows to named columns: telling titles, headers and comments from data."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple, Protocol, Self

import numpy as np

from .._core.arrays import Array
from .._core.reading import file_error, warn_of
from .._core.text import counted
from .attributes import NUMERIC
from .delimited import COMMENT_MARKS, Row
from .lookalikes import refuse_adjacency_list
from .numbers import looks_numeric
from .table import Table, as_labels

_PREAMBLE_ROWS = 20  # how far down a header is looked for
_SAMPLE_ROWS = 1000  # so many show what the data look like


class Grid(Protocol):
    """Rows and cells, of DelimitedText or of a Sheet."""

    path: Path
    unit: str
    delimiter: str
    comments: list[Row]
    height: int
    size: int

    def quotes_text(self, line: int) -> bool: ...
    def split(self, line: str) -> list[str]: ...
    def rows(self) -> Iterator[Row]: ...
    def cells(
        self, first: int, width: int, is_lenient: bool
    ) -> tuple[Array, Array]: ...


class Kind(NamedTuple):
    """What tells a table of edges from one of nodes, or of people."""

    what: str
    keys: int  # how many columns hold ids
    named: Callable[[list[str]], list[int]]  # those columns, if these are a header
    unnamed: dict[int, list[str]]  # for each width: the other columns, if no header
    example: str
    asked: bool = False

    def asking_for(self, wanted: Sequence[str]) -> Self:
        """Return this kind, for a user who has named the columns of ids."""
        lower = [name.strip().lower() for name in wanted]

        def named(names: list[str]) -> list[int]:
            if set(lower) <= set(names):
                return [names.index(name) for name in lower]
            return [] if any(map(looks_numeric, names)) else self.named(names)

        return self._replace(named=named, asked=True)

    def needs_index(self, names: list[str], has_labels: bool) -> bool:
        """Tell whether the ids of a data frame may be in its index."""
        at = self.named(names)
        if self.keys == 1:
            return (
                not at or names[at[0]] in NUMERIC or (has_labels and "id" not in names)
            )
        return has_labels and not at


def read_table(grid: Grid, kind: Kind, decimal: str | None = None) -> Table:
    """Read a table, or say which line stands in the way."""
    top = list(islice(grid.rows(), _SAMPLE_ROWS))
    if not any(kind.named(_names(row)) for row in top[:_PREAMBLE_ROWS]):
        if kind.keys == 2 and not kind.asked:
            refuse_adjacency_list(grid.path, top, grid.comments)
        top = _commented_header(grid, top, kind) + top
    header, data = _split_header(grid, top, kind)
    if not data:
        raise file_error(grid.path, None, f"it holds no {kind.what}")
    if header is None:
        names = [f"column{i + 1}" for i in range(_usual(row.filled for row in data))]
    elif len(header.cells) + 1 == len(data[-1].cells) and _are_numbered(data):
        names = ["", *_names(header)]  # R's write.table has no name for its row numbers
    else:
        names = _names(header)
    cells, lines = grid.cells(data[0].line, len(names), False)
    cells, lines = _with_marked_ids(grid, header or data[0], header, cells, lines)
    if header is not None:
        cells, lines = without_repeats(header, cells, lines)
    if not len(lines):
        raise file_error(grid.path, None, f"it holds no {kind.what}")
    counts = {
        "title": sum(row.line < (header or data[0]).line for row in top),
        "comment": int(
            np.isin([x.line for x in grid.comments], lines, invert=True).sum()
        )
        - any(header and row.line == header.line for row in grid.comments),
    }
    place = header and f"{grid.unit} {header.line}"
    return Table(
        grid.path,
        distinct_names(grid.path, place, names, kind),
        list(cells.T),
        lines,
        grid.unit,
        has_header=header is not None,
        header_line=header and header.line,
        delimiter=grid.delimiter,
        decimal=decimal,
        quotes_text=grid.quotes_text(data[0].line),
        left_out=tuple(counted(n, x) for x, n in counts.items() if n),
    )


def distinct_names(
    path: Path, place: str | None, names: list[str], kind: Kind
) -> list[str]:
    """Tell apart the columns that share a name, unless it matters which is meant."""
    needed = NUMERIC | {names[i] for i in kind.named(names)}
    uses, found = Counter[str](), []
    for name in names:
        uses[name] += 1
        if uses[name] > 1 and name in needed:
            raise file_error(path, place, f"two columns are named {name!r}")
        found.append(f"{name}.{uses[name]}" if name and uses[name] > 1 else name)
        if found[-1] != name:
            cause = f"two columns are named {name!r}; one is now {found[-1]!r}"
            warn_of(path, place, cause)
    return found


def without_repeats(header: Row, cells: Array, lines: Array) -> tuple[Array, Array]:
    """Drop the copies of the header that files have when they are joined together."""
    last = header.filled - 1
    alike = np.flatnonzero(cells[:, last] == header.cells[last])
    repeats = [i for i in alike if [*cells[i, : last + 1]] == header.cells[: last + 1]]
    if not repeats:
        return cells, lines
    return np.delete(cells, repeats, axis=0), np.delete(lines, repeats)


def _names(row: Row) -> list[str]:
    return [cell.lower() for cell in row.cells[: row.filled]]


def _usual(values: Iterable[int]) -> int:
    """Return the commonest value; of equals, the later."""
    counts = Counter(reversed(list(values)))
    return max(counts, key=counts.__getitem__, default=0)


def _are_numbered(rows: list[Row]) -> bool:
    return all(row.cells[0] == str(n) for n, row in enumerate(rows, 1))


def _error(grid: Grid, row: Row, cause: str) -> ValueError:
    return file_error(grid.path, f"{grid.unit} {row.line}", cause)


def _commented_header(grid: Grid, top: list[Row], kind: Kind) -> list[Row]:
    """Return the comment above the data that names their columns, if one does."""
    width, found = _usual(len(row.cells) for row in top), []
    for line, (first, *rest) in grid.comments[:_SAMPLE_ROWS]:
        bare = first.lstrip("".join(COMMENT_MARKS)).strip()
        cells = [bare, *rest] if bare else rest
        row = Row(line, grid.split(cells[0]) if len(cells) == 1 else cells)
        if not top or line > top[0].line or len(row.cells) != width:
            continue
        if kind.named(_names(row)):
            return [row]
        is_words = grid.delimiter != " " and not any(map(looks_numeric, row.cells))
        if is_words and width > max(kind.unnamed, default=0) and not kind.asked:
            found = [row]  # a table as wide as this cannot be read without one
    return found


def _with_marked_ids(
    grid: Grid, first: Row, header: Row | None, cells: Array, lines: Array
) -> tuple[Array, Array]:
    """Put back the rows that only look like comments, as an id begins with a mark."""
    marked = [
        row
        for row in grid.comments
        if max(row.filled, 2) <= cells.shape[1] <= len(row.cells)
        and not row.cells[0].lstrip("".join(COMMENT_MARKS)).startswith(" ")
        and (header is None or row.line > header.line)
    ]
    ids = set(as_labels(cells[:, :2].ravel())) if marked else set()
    for row in marked:
        label, other, *_ = row.cells
        if label in ids or not label.lstrip("".join(COMMENT_MARKS)):
            continue
        # Among the data, only a space after the mark shows a row to be a comment.
        is_amid = row.line > first.line and grid.delimiter != " " and " " not in label
        if (
            is_amid
            or other in ids
            or other.startswith(COMMENT_MARKS)
            or looks_numeric(other)
        ):
            cause = f"this could be a comment, or a row with the id {label!r}"
            remedy = "put a space after the comment mark, or put the id in quotes"
            raise _error(grid, row, f"{cause}; {remedy}")
    if not (kept := [row for row in marked if row.cells[0] in ids]):
        return cells, lines
    more = np.array([row.cells[: cells.shape[1]] for row in kept], object)
    lines = np.append(lines, [row.line for row in kept])
    return np.vstack([cells, more])[lines.argsort()], np.sort(lines)


def _split_header(
    grid: Grid, rows: list[Row], kind: Kind
) -> tuple[Row | None, list[Row]]:
    """Return the header, if any, and the data. Titles above them are left out."""
    keys = kind.keys
    uses = Counter(cell for row in rows for cell in row.cells[:keys] if cell)
    for i, row in enumerate(rows[:_PREAMBLE_ROWS]):
        at = kind.named(_names(row))
        if i == 0 and _names(row)[:3] == ["", "0", "1"]:  # pandas' own names
            return row, rows[1:]
        if not at or (any(map(looks_numeric, row.cells)) and not kind.asked):
            continue
        if kind.asked and i == 0:
            return row, rows[1:]
        earlier = (other.cells[:keys] for other in rows[:i])
        if any(all(uses[id_] > 1 or looks_numeric(id_) for id_ in x) for x in earlier):
            raise _error(grid, row, "this looks like a header; move it to the top")
        others = (other for other in rows[i + 1 :] if other.cells != row.cells)
        below = {cell for other in others for cell in other.cells[:keys]}
        if keys > 1 and below & {row.cells[column] for column in at}:
            raise _ambiguous_header(grid, row, kind)
        return row, rows[i + 1 :]
    return _split_unknown_header(grid, rows, kind, uses)


def _split_unknown_header(
    grid: Grid, rows: list[Row], kind: Kind, uses: Counter[str]
) -> tuple[Row | None, list[Row]]:
    """Do the same where no row has names that we know. uses counts each id."""
    keys, width = kind.keys, _usual(row.filled for row in rows)

    def has_numbers(row: Row) -> bool:
        numbers = [looks_numeric(cell) for cell in row.cells if cell]
        return any(numbers) and (row.filled == width or numbers[0])

    def is_data(row: Row) -> bool:
        return has_numbers(row) or any(uses[cell] > 1 for cell in row.cells[:keys])

    if len(rows) >= _SAMPLE_ROWS and not (is_data(rows[0]) or has_numbers(rows[-1])):
        uses = Counter(cell for row in grid.rows() for cell in row.cells[:keys] if cell)
    start = next((i for i, row in enumerate(rows) if is_data(row)), len(rows))
    above, data = rows[:start], rows[start:]
    like_data = [row for row in above if row.filled >= max(width, keys)]
    if not like_data or len(rows) == 1:
        return None, data or like_data or (above if width < keys else [])
    # Words above a column of numbers are a header. Above words, there is no telling.
    header = like_data[-1]
    if data and any(
        all(i < len(row.cells) and looks_numeric(row.cells[i] or "0") for row in data)
        for i in range(width)
    ):
        if header.filled > max(len(row.cells) for row in data):
            return None, data  # a title of many words
        return header, data
    raise _ambiguous_header(grid, like_data[0], kind)


def _ambiguous_header(grid: Grid, row: Row, kind: Kind) -> ValueError:
    cause = f"this could be a header or one of the {kind.what}; begin with a header"
    return _error(grid, row, f"{cause} such as {kind.example}")


def check_unnamed(table: Table, kind: Kind) -> None:
    """Refuse a table without a header, unless its width says what its columns are."""
    width = len(table.names)
    if table.has_header or width in kind.unnamed or (kind.asked and width > kind.keys):
        return
    found = f"it has {counted(width, 'column')} and no header"
    remedy = f"name the columns, as in {kind.example}"
    if width == 1 and table.delimiter:
        remedy = "if it has more, name its delimiter (--delimiter)"
    raise table.blame(
        0, f"{found}, so it is not clear how to read {kind.what}; {remedy}"
    )
