"""From rows to named columns: telling titles, headers and comments from data."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path

from .attributes import NUMERIC
from .ids import check_ids, composed
from .numbers import looks_numeric
from .rows import COMMENT_MARKS, Row, read_rows, split_line
from .source import file_error

_PREAMBLE_ROWS = 20  # how far down a header is looked for


@dataclass(frozen=True)
class Table:
    """Columns of text. The first of them hold ids."""

    path: Path
    ids: list[list[str]]
    columns: dict[str, list[str]]
    lines: list[int]
    delimiter: str

    def blame(self, row: int, cause: str) -> ValueError:
        """Make the error for something wrong in a row."""
        return file_error(self.path, self.lines[row], cause)


@dataclass(frozen=True)
class Kind:
    """What tells a table of edges from a table of nodes."""

    what: str
    id_names: tuple[Collection[str], ...]  # for each id column, best first
    unnamed: dict[int, list[str]]  # for each width: the other columns, if no header
    example: str


def read_table(path: Path, text: str, kind: Kind) -> Table:
    """Read a table, or say which line stands in the way."""
    rows, delimiter = read_rows(path, text)
    rows = _without_comments(path, rows, delimiter, kind)
    header, rows = _split_header(path, rows, kind)
    if not rows:
        raise file_error(path, None, f"it holds no {kind.what}")
    names = _unnamed_columns(path, rows, kind) if header is None else _names(header)
    if header is not None:  # files that were joined together repeat it
        rows = [row for row in rows if row.cells != header.cells]
    cells = [_fitted(path, row, len(names)) for row in rows]
    columns, lines = (
        [list(c) for c in zip(*cells, strict=True)],
        [row.line for row in rows],
    )

    at = _named_ids(names, kind) or _first_ids(path, header, names, columns, kind)
    others: dict[str, list[str]] = {}
    for i, name in enumerate(names):
        if name in others:
            raise file_error(
                path, header and header.line, f"two columns are named {name!r}"
            )
        if i not in at and (name or any(columns[i])):
            others[name or f"column{i + 1}"] = columns[i]
    ids = [list(map(composed, columns[i])) for i in at]
    check_ids(path, ids, lines)
    return Table(path, ids, others, lines, delimiter)


def _names(row: Row) -> list[str]:
    return [cell.lower() for cell in row.cells[: _filled(row)]]


def _filled(row: Row) -> int:
    """Count the cells up to the last that is not blank."""
    width = len(row.cells)
    while width and not row.cells[width - 1]:
        width -= 1
    return width


def _named_ids(names: list[str], kind: Kind) -> list[int]:
    """Return the id columns, if all of them go by one of their usual names."""
    plain = [re.sub(r"[\W_]+", "", name) for name in names]
    found = [[plain.index(n) for n in usual if n in plain] for usual in kind.id_names]
    return [at[0] for at in found] if all(found) else []


def _without_comments(
    path: Path, rows: list[Row], delimiter: str, kind: Kind
) -> list[Row]:
    """Drop the comments, but for a commented header and ids that begin with a mark."""
    plain = [row for row in rows if not row.marked]
    if len(plain) == len(rows):
        return rows
    width = _usual(lambda row: len(row.cells), plain)
    ids = {cell for row in plain for cell in row.cells[:2]}
    has_header = any(_named_ids(_names(row), kind) for row in plain[:_PREAMBLE_ROWS])
    kept: list[Row] = []
    for row in rows:
        first, *rest = row.cells
        bare = first.lstrip("".join(COMMENT_MARKS))
        if not row.marked or (len(row.cells) == width and first in ids):
            kept.append(row)
        elif len(row.cells) == width > 1 and bare[:1].strip() and _is_id(rest[0], ids):
            raise file_error(
                path,
                row.line,
                f"this could be a comment, or a row with the id {first!r}; "
                "put a space after the comment mark, or put the id in quotes",
            )
        elif not kept and not has_header:
            cells = [bare.strip(), *rest] if bare.strip() else rest
            if len(cells) == 1:
                cells = split_line(cells[0], delimiter)
            if len(cells) == width and _named_ids(_names(Row(0, cells)), kind):
                kept.append(Row(row.line, cells))
    return kept


def _is_id(cell: str, ids: Collection[str]) -> bool:
    return cell in ids or cell.startswith(COMMENT_MARKS) or looks_numeric(cell)


def _usual(measure: Callable[[Row], int], rows: list[Row]) -> int:
    """Return the commonest value; of equals, that of the later rows."""
    counts = Counter(map(measure, reversed(rows[:1000])))
    return max(counts, key=counts.__getitem__, default=0)


def _split_header(
    path: Path, rows: list[Row], kind: Kind
) -> tuple[Row | None, list[Row]]:
    """Return the header, if any, and the data. Titles above them are left out."""
    keys, width = len(kind.id_names), _usual(_filled, rows)
    uses = Counter(cell for row in rows for cell in row.cells[:keys] if cell)

    def is_data(row: Row) -> bool:
        """Tell whether it holds a number, or an id that another row has too."""
        if any(uses[cell] > 1 for cell in row.cells[:keys]):
            return True
        numbers = [looks_numeric(cell) for cell in row.cells if cell]
        return any(numbers) and (_filled(row) == width or numbers[0])

    for i, row in enumerate(rows[:_PREAMBLE_ROWS]):
        at = _named_ids(_names(row), kind)
        if not at or any(map(looks_numeric, row.cells)):
            continue
        below = {
            c for r in rows[i + 1 :] if r.cells != row.cells for c in r.cells[:keys]
        }
        if any(
            all(uses[c] > 1 or looks_numeric(c) for c in r.cells[:keys])
            for r in rows[:i]
        ):
            raise file_error(
                path, row.line, "this looks like a header; move it to the top"
            )
        if keys > 1 and below & {row.cells[column] for column in at}:
            raise _ambiguous_header(path, row, kind)
        return row, rows[i + 1 :]

    start = next((i for i, row in enumerate(rows) if is_data(row)), len(rows))
    above, data = rows[:start], rows[start:]
    like_data = [row for row in above if _filled(row) >= max(width, keys)]
    if not like_data or len(rows) == 1:
        return None, data or like_data
    # Words above a column of numbers are a header. Above words, there is no telling.
    header, sample = like_data[-1], data[:1000]
    if sample and any(
        all(i < len(row.cells) and looks_numeric(row.cells[i] or "0") for row in sample)
        for i in range(width)
    ):
        if _filled(header) > max(len(row.cells) for row in sample):
            return None, data  # a title of many words
        return header, data
    raise _ambiguous_header(path, like_data[0], kind)


def _ambiguous_header(path: Path, row: Row, kind: Kind) -> ValueError:
    cause = f"this could be a header or one of the {kind.what}; begin with a header"
    return file_error(path, row.line, f"{cause} such as {kind.example}")


def _unnamed_columns(path: Path, rows: list[Row], kind: Kind) -> list[str]:
    width = _usual(_filled, rows)
    if width not in kind.unnamed:
        raise file_error(
            path,
            rows[0].line,
            f"it has {width} column{'s' * (width != 1)} and no header, so it is not "
            f"clear how to read {kind.what}; name the columns, as in {kind.example}",
        )
    return [next(iter(names)) for names in kind.id_names] + kind.unnamed[width]


def _fitted(path: Path, row: Row, width: int) -> list[str]:
    """Return a row's cells, without a comment at its end or surplus blanks."""
    cells = row.cells
    if len(cells) < width or (any(cells[width:]) and not cells[width].startswith("#")):
        found = len(cells) if len(cells) < width else _filled(row)
        raise file_error(
            path,
            row.line,
            f"expected {width} cells but found {found}; correct the row, put quotes "
            "around a cell that holds the delimiter, or begin the line with '# '",
        )
    last, remark, _ = cells[width - 1].partition(" #")
    if remark and looks_numeric(last.strip()):
        return [*cells[: width - 1], last.strip()]
    return cells[:width]


def _first_ids(
    path: Path,
    header: Row | None,
    names: list[str],
    columns: list[list[str]],
    kind: Kind,
) -> list[int]:
    """Take the first columns as the ids, when the header does not say which."""
    keys = len(kind.id_names)
    skip = len(names) > keys and names[0] in (
        "",
        "id",
        "index",
        "fid",
        "edge",
        "edge_id",
    )
    at = list(range(skip, skip + keys))
    unrelated = (
        len(names) > keys > 1
        and len(columns[0]) > 2
        and set(columns[at[0]]).isdisjoint(columns[at[1]])
    )
    if len(names) < keys or unrelated or any(names[i] in NUMERIC for i in at):
        cause = f"it is not clear which columns hold ids; name them: {kind.example}"
        raise file_error(path, header and header.line, cause)
    return at
