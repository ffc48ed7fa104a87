"""From text to rows and cells. Libraries parse it, and this counts its lines."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._core.arrays import Array
from .._core.reading import check_amount, failing_as, file_error
from .numbers import looks_numeric
from .table import MAX_LINES, objects_of

COMMENT_MARKS = ("#", "%", "//")
DELIMITERS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    " ": "spaces",
}

_COMMENT = re.compile(r"\n([ \t]*(?:#|%|//).*)")
_SAMPLE_LINES = 40
#: Lines of two ids and some numbers, in which spaces part the cells, though a comma or
#: a tab is on every line too.
_SPACED = {
    ",": re.compile(r"\s*[^\s,]+\s+[^\s,]+(\s+[-+]?\d+(,\d+)?)+\s*"),
    "\t": re.compile(r"\s*(\d+\t)?\d+ +(?!\d{3}\t)[-+\d.eE]+(\s+[-+\d.eE]+)*\s*"),
}


class Row(NamedTuple):
    """One record of a table, as text."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> int:
        """The count of its cells, up to the last that is not blank."""
        return max((i for i, cell in enumerate(self.cells, 1) if cell), default=0)


class DelimitedText:
    """A table in text. Lines that begin like comments are set apart."""

    unit = "line"

    def __init__(
        self, path: Path, text: str, delimiter: str | None, *, is_plain: bool = False
    ) -> None:
        """Take text; if it is plain, it has no comments and no limit on its lines."""
        self.path, self.height = path, text.count("\n") + 1
        if not is_plain:
            check_amount(path, self.height - 1, "lines", MAX_LINES)
        if hint := re.match(r'"?sep=(.)"?[ \t]*(?=\n)', text):  # Excel's
            delimiter, text = delimiter or hint[1], text[hint.end() :]
            if delimiter == '"' or not delimiter.isascii():
                cause = (
                    f"sep= names {delimiter!r} as the delimiter; use a comma or a tab"
                )
                raise file_error(path, 1, cause)
        text, comments = (text, {}) if is_plain else _without_comments(text)
        self.delimiter = delimiter or sniff(text)
        self._text = self._evened(text).rstrip("\n") + "\n"
        self.size = len(text)
        self.comments = [Row(n, self.split(line)) for n, line in comments.items()]

    def _evened(self, text: str) -> str:
        return text.replace("\t", " ") if self.delimiter == " " else text

    def quotes_text(self, line: int) -> bool:
        """Tell whether the data from a line on has text in quotes, but never "NA"."""
        first = next(islice(_lines(self._text), line - 1, None))
        return first.startswith('"') and '"NA"' not in self._text

    def split(self, line: str) -> list[str]:
        """Split one line on its own, forgiving stray quotes."""
        return self._trimmed(next(self._reader([self._evened(line[:10_000])]), []))

    def _reader(self, lines: Iterator[str] | list[str]) -> Any:
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)

    def _trimmed(self, record: list[str]) -> list[str]:
        cells = [cell.strip() for cell in record]
        return cells[:-1] if self.delimiter == " " and cells[-1:] == [""] else cells

    def _records(self, first: int) -> Iterator[tuple[int, list[str]]]:
        """Yield the records from a line on, blank ones too, each after its line."""
        reader = self._reader(chain(islice(_lines(self._text), first - 1, None), "\n"))
        line, end = first, self._text.count("\n") + 1
        try:
            for record in reader:
                if line == end:
                    return
                if first + reader.line_num > end:  # it took in the line that was added
                    raise csv.Error("a quote is never closed")
                yield line, record
                line = first + reader.line_num
        except csv.Error as error:
            cause = f"{error}; check the quotes on this line"
            raise file_error(self.path, line, cause) from None

    def rows(self) -> Iterator[Row]:
        """Yield the rows that are not blank, with trimmed cells."""
        for line, record in self._records(1):
            if any(cells := self._trimmed(record)):
                yield Row(line, cells)

    def cells(self, first: int, width: int, is_lenient: bool) -> tuple[Array, Array]:
        """Return the cells from a line on, by row and column, and each row's line.

        A row that is too short or too long is refused. If the caller is lenient, it
        is cut, or filled with None.
        """
        body = self._text.split("\n", first - 1)[-1]
        try:
            cells = self._parsed(body, width)
        except ValueError:
            self._row_shapes(first, width, is_lenient)  # which names the line
            raise
        lines = first + np.arange(len(cells))
        is_regular = len(cells) == body.count("\n") and all(cells[:, -1])
        if not is_regular or body.count(self.delimiter) != len(cells) * (width - 1):
            lines, widths = self._row_shapes(first, width, is_lenient)
            if len(lines) != len(cells):
                raise file_error(
                    self.path, None, "its rows are unclear; check its quotes"
                )
            cells[np.arange(width) >= widths[:, None]] = None
            cells, lines = cells[widths > 0], lines[widths > 0]
        if " #" in body:
            cells[:, -1] = objects_of([*map(_without_remark, cells[:, -1])])
        return cells, lines

    def _parsed(self, body: str, width: int) -> Array:
        header = self.delimiter.join(map(str, range(width)))
        with failing_as(self.path, "it cannot be read as a table", "check its quotes"):
            cells = pd.read_csv(
                io.BytesIO(f"{header}\n{body}".encode()),
                sep=self.delimiter,
                usecols=range(width),
                index_col=False,
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            ).to_numpy(copy=True)
        padding = {" ", "\t", '"'} - {self.delimiter}
        if not body.isascii() or any(mark in body for mark in padding):
            return np.frompyfunc(str.strip, 1, 1)(cells)
        return cells

    def _row_shapes(self, first: int, width: int, is_lenient: bool) -> Array:
        """Return the line of each record, and its count of cells, or 0 if blank."""
        shapes: list[int] = []
        for line, record in self._records(first):
            is_blank = not "".join(record).strip()
            if not (is_blank or is_lenient or (len(record) == width and record[-1])):
                check_width(
                    self.path, self.unit, Row(line, self._trimmed(record)), width
                )
            shapes += line, 0 if is_blank else len(record)
        return np.array(shapes, int).reshape(-1, 2).T


def check_width(path: Path, unit: str, row: Row, width: int) -> None:
    """Refuse a row with too few cells, or with more than a remark beyond them."""
    cells = row.cells
    if len(cells) < width or (any(cells[width:]) and not cells[width].startswith("#")):
        found = len(cells) if len(cells) < width else row.filled
        raise file_error(
            path,
            f"{unit} {row.line}",
            f"expected {width} cells but found {found}; correct the row, put quotes "
            "around a cell that holds the delimiter, or begin the line with '# ' (an "
            "adjacency list is not read)",
        )


def sniff(text: str) -> str:
    """Return the delimiter that the lines at the top agree on, past any title."""
    top = re.sub(r'"[^"]*"', "x", text[:500_000])
    lines = [line for line in islice(_lines(f"{top}\n"), 2000) if line.strip()]
    sample = list(filter(None, map(_outline, lines[:_SAMPLE_LINES])))
    sniffer = csv.Sniffer()
    sniffer.preferred = list(DELIMITERS)
    for title in range(len(sample)):
        with suppress(csv.Error):
            found = sniffer.sniff("\n".join(sample[title:]), "".join(DELIMITERS))
            data = lines[2:] or lines[-1:]
            spaced = _SPACED.get(found.delimiter)
            return (
                " " if spaced and all(map(spaced.fullmatch, data)) else found.delimiter
            )
    return ","


def _outline(line: str) -> str:
    """Keep only what may part cells. A tab may be that, or one more kind of space."""
    line = re.sub(r" *([\t;|,]) *|( ) +", r"\1\2", line[:10_000].strip(" \n"))
    outline = re.sub(r"[^\t;|, ]+", "x", line).replace("\t", "\t ")
    return "" if outline == "x" else outline


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r".*\n", text))


def _without_comments(text: str) -> tuple[str, dict[int, str]]:
    """Blank the lines that begin with a mark, and return them by their numbers."""
    if not any(mark in text for mark in COMMENT_MARKS):
        return text, {}
    pieces, comments = _COMMENT.split(f"\n{text}"), {}
    line = quotes = 0
    for i in range(1, len(pieces), 2):
        line += pieces[i - 1].count("\n") + 1
        quotes += pieces[i - 1].count('"')
        if quotes % 2:  # the line is inside a quoted cell
            quotes += pieces[i].count('"')
        else:
            comments[line], pieces[i] = pieces[i].strip(), ""
        pieces[i] = f"\n{pieces[i]}"
    return "".join(pieces)[1:], comments


def _without_remark(cell: str | None) -> str | None:
    number = (cell or "").partition(" #")[0].strip()
    return number if looks_numeric(number) else cell
