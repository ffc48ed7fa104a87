"""From text to rows of cells, with the csv module."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from .._core.reading import check_amount, file_error
from .numbers import looks_numeric

#: The most lines that a table may have.
MAX_LINES = 10_000_000

COMMENT_MARKS = ("#", "%", "//")

_DELIMITERS = "\t;|, "  # of those that fit equally well, the first is taken
_SPACES_AND_DECIMAL_COMMAS = re.compile(r"\s*[^\s,]+\s+[^\s,]+(\s+[-+]?\d+(,\d+)?)+\s*")

#: So many lines decide the delimiter: enough to outweigh a title and comments.
_SAMPLE_LINES = 300


class Row(NamedTuple):
    """One record of a table."""

    line: int
    cells: list[str]
    marked: bool = False  # whether its line begins like a comment


def read_rows(path: Path, text: str) -> tuple[list[Row], str]:
    """Return the rows that are not blank, with trimmed cells, and the delimiter."""
    check_amount(path, max(text.count("\n"), text.count("\r")), "lines", MAX_LINES)
    if declared := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text):  # Excel's hint
        delimiter, text = declared[1], text[declared.end() :]
        if delimiter in '"\r':
            cause = f"sep= names {delimiter!r} as the delimiter; use a comma or a tab"
            raise file_error(path, 1, cause)
    else:
        delimiter = _find_delimiter(text)
    rows = list(_parse(path, io.StringIO(text, newline=None), delimiter))
    # R's write.table has no name for its quoted row numbers.
    is_numbered = re.match(r'"[^\n]*\n"1"', text)
    if is_numbered and len(rows[0].cells) + 1 == len(rows[-1].cells):
        rows[0].cells.insert(0, "")
    return rows, delimiter


def split_line(line: str, delimiter: str) -> list[str]:
    """Split one line on its own, forgiving stray quotes."""
    line = _even_spaces(line[:10_000], delimiter)
    return [c.strip() for c in next(csv.reader([line], **_dialect(delimiter)), [])]


def _dialect(delimiter: str) -> dict[str, Any]:
    return {"delimiter": delimiter, "skipinitialspace": True}


def _even_spaces(line: str, delimiter: str) -> str:
    return line.strip().replace("\t", " ") + "\n" if delimiter == " " else line


def _find_delimiter(text: str) -> str:
    """Choose the delimiter that splits the most lines into equally many cells."""
    top = io.StringIO(text[:500_000], newline=None)
    lines = (line.strip("\n") for line in top if line.strip())
    content = (line for line in lines if not line.lstrip().startswith(COMMENT_MARKS))
    # What stands in quotes says nothing of the delimiter.
    sample = [re.sub(r'"[^"]*"', "text", x) for x in islice(content, _SAMPLE_LINES)]

    fit = {}
    for delimiter in _DELIMITERS:
        widths = Counter(len(split_line(line, delimiter)) for line in sample)
        fit[delimiter] = max((n for width, n in widths.items() if width > 1), default=0)

    # Ids and titles hold spaces too, so spaces have to fit much better to win,
    # unless they are only mixed with tabs.
    best = max(fit, key=lambda delimiter: fit[delimiter] / (1 + (delimiter == " ")))
    data = sample[2:] or sample[-1:]  # past any title and header
    if best == "\t" and (fit[" "] > fit[best] or _has_spaces_between_ids(data)):
        return " "
    if best == "," and all(map(_SPACES_AND_DECIMAL_COMMAS.fullmatch, data)):
        return " "
    return best


def _has_spaces_between_ids(lines: list[str]) -> bool:
    """Tell whether lines of numbers have a space in one of their first two cells."""
    starts = [line.strip().split("\t")[:2] for line in lines]
    return (
        all(looks_numeric(word) for line in lines for word in line.split())
        and all(any(" " in cell.strip() for cell in cells) for cells in starts)
        and not all(looks_numeric(cell) for cells in starts for cell in cells)
    )


def _parse(path: Path, lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    comments: list[Row] = []
    start = 0  # the line on which the current record began; 0 between records

    def records() -> Iterator[str]:
        nonlocal start
        for number, line in enumerate(lines, 1):
            if not start and line.lstrip().startswith(COMMENT_MARKS):
                # Split apart from the rest, where a quote could swallow later rows.
                comments.append(Row(number, split_line(line, delimiter), marked=True))
            else:
                start = start or number
                yield _even_spaces(line, delimiter)
        if start:
            raise csv.Error("a quote is never closed")

    try:
        for record in csv.reader(records(), **_dialect(delimiter)):
            yield from comments
            comments.clear()
            cells = [cell.strip() for cell in record]
            if any(cells):
                yield Row(start, cells)
            start = 0
    except csv.Error as error:
        cause = f"{error}; check the quotes on this line"
        raise file_error(path, start, cause) from None
    yield from comments
