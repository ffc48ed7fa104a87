"""Tables whose cells have types: data frames, Parquet, and the sheets of workbooks."""

import io
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._core.arrays import Array
from .._core.extras import need
from .._core.reading import check_amount, check_size, failing_as, file_error
from .delimited import COMMENT_MARKS, Row, check_width
from .headers import Kind, distinct_names
from .table import MAX_CELLS, MAX_LINES, Table, objects_of


def table_of_frame(path: Path, frame: Any, kind: Kind, is_in_memory: bool) -> Table:
    """Take a DataFrame's columns, and its index if that may hold the ids."""
    names, rows = [str(name).lower() for name in frame.columns], frame.index
    crs = frame.attrs.get("crs") or getattr(frame, "crs", None)
    has_labels = any(rows.names) or rows.dtype.kind not in "iu"
    if kind.needs_index(names, has_labels):
        frame = frame.reset_index(allow_duplicates=True)
        names = [str(name).lower() for name in frame.columns]
    if not len(frame):
        raise file_error(path, None, f"it holds no {kind.what}")
    has_header = names != [str(n) for n in range(len(names))]  # else pandas' own
    if not has_header:
        names = [f"column{n + 1}" for n in range(len(names))]
    return Table(
        path,
        distinct_names(path, None, names, kind),
        [values_of(column) for _, column in frame.items()],
        lines=rows,
        unit="row",
        has_header=has_header,
        decimal=".",
        is_in_memory=is_in_memory,
        crs=None if crs is None or isinstance(crs, pd.Series) else str(crs),
    )


def values_of(column: Any) -> Array:
    """Return a Series as an array of plain numbers, or else of objects."""
    if column.dtype.kind in "biuf" and not column.hasnans:
        return column.to_numpy(getattr(column.dtype, "numpy_dtype", column.dtype))
    return column.to_numpy(
        float if column.dtype.kind == "f" else object, na_value=np.nan
    )


def read_parquet(path: Path, content: bytes) -> Any:
    """Return a DataFrame. That of GeoParquet has its shapes, and their CRS in attrs."""
    with failing_as(path, "it cannot be read as Parquet", "save it again"):
        file = need("pyarrow.parquet", "files").ParquetFile(io.BytesIO(content))
        about = file.metadata
        check_amount(path, about.num_rows, "rows", MAX_LINES)
        check_amount(path, about.num_rows * about.num_columns, "cells", MAX_CELLS)
        groups = map(about.row_group, range(about.num_row_groups))
        check_size(path, sum(group.total_byte_size for group in groups))
        frame = file.read().to_pandas()
        geo = json.loads((about.metadata or {}).get(b"geo", '{"columns": {}}'))
        for name, shapes in geo["columns"].items():
            frame[name] = need("shapely").from_wkb(frame[name].to_numpy())
            if crs := shapes.get("crs", "EPSG:4326"):
                frame.attrs["crs"] = need("pyproj", "geo").CRS(crs).to_string()
    return frame


class Sheet:
    """A sheet of a workbook, which serves as DelimitedText does."""

    unit, delimiter = "row", ","

    def __init__(self, path: Path, values: dict[int, list[Any]]) -> None:
        """Take the rows that are not blank, by their numbers."""
        self.path, self._width = path, max(map(len, values.values()))
        self.height, self.size = len(values), 2 * len(values) * self._width
        check_amount(path, len(values) * self._width, "cells", MAX_CELLS)
        self._values = {n: x + [""] * (self._width - len(x)) for n, x in values.items()}
        marked = [n for n, x in values.items() if str(x[0]).startswith(COMMENT_MARKS)]
        self.comments = [Row(n, [*map(str, self._values.pop(n))]) for n in marked]

    def quotes_text(self, line: int) -> bool:
        """Say no, as a sheet has no quotes."""
        return False

    def split(self, line: str) -> list[str]:
        """Return a cell alone, as a sheet has no delimiter."""
        return [line]

    def rows(self) -> Iterator[Row]:
        """Yield the rows as text."""
        return (Row(n, [*map(str, values)]) for n, values in self._values.items())

    def cells(self, first: int, width: int, is_lenient: bool) -> tuple[Array, Array]:
        """Return the values from a row on, by row and column, and each row's number."""
        body = {n: values for n, values in self._values.items() if n >= first}
        for n, values in body.items():
            if any(value != "" for value in values[width:]):
                check_width(self.path, self.unit, Row(n, [*map(str, values)]), width)
        cells = objects_of([x for values in body.values() for x in values[:width]])
        return cells.reshape(-1, width), np.array(list(body), int)


def read_sheets(path: Path, content: bytes) -> dict[str, Sheet]:
    """Return the sheets that are not empty, by their titles."""
    open_book, found, count = need("openpyxl", "files").load_workbook, {}, 0
    with failing_as(path, "it cannot be read as a workbook", "save it again"):
        for sheet in open_book(io.BytesIO(content), read_only=True, data_only=True):
            sheet.reset_dimensions()  # some programs state them wrongly
            rows = {}
            for number, row in enumerate(sheet.values, 1):
                check_amount(path, count := count + len(row), "cells", MAX_CELLS)
                values = [_trimmed(value) for value in row]
                if any(value != "" for value in values):
                    rows[number] = values
            if rows:
                found[sheet.title] = Sheet(path / sheet.title, rows)
    return found


def _trimmed(value: Any) -> Any:
    return value.strip() if isinstance(value, str) else "" if value is None else value
