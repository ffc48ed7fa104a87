"""Ids are labels. These checks catch one that is missing, damaged or ambiguous."""

import re
from collections.abc import Sequence
from unicodedata import normalize

import numpy as np
import pandas as pd

from .._core.arrays import Array
from .table import Table, as_labels, objects_of

#: How R, pandas, spreadsheets and databases write a missing value.
_MISSING = {"NA", "NaN", "nan", "<NA>", "#N/A", "N/A", "None", "NULL", "null", r"\N"}
#: numpy.savetxt writes a whole number in this way, and loses none of its digits.
_IN_FULL = re.compile(r"-?\d\.\d{18}e\+(0\d|1[0-4])")
_DAMAGE = re.compile(r"\0(?:\d(?:[.,]\d+)?[eE]\+\d+|(\d+)[.,]0+)(?=\0)")


def composed(label: str) -> str:
    """Write accents in one way. Unicode has two, which look the same."""
    return normalize("NFC", label)


def number_ids(table: Table, at: Sequence[int]) -> tuple[Array, Array]:
    """Return a number for each cell of some columns, and the ids as they appear."""
    are_whole = all(table.columns[i].dtype == np.int64 for i in at)
    cells = np.column_stack(
        [table.columns[i] if are_whole else table.texts(i) for i in at]
    )
    numbers, labels = pd.factorize(cells.ravel())
    return numbers.reshape(cells.shape), as_labels(labels)


def read_ids(table: Table, at: Sequence[int]) -> tuple[Array, Array]:
    """Do as number_ids does for the ids of a table, and check them."""
    numbers, labels = number_ids(table, at)
    text = "\0".join(["", *labels, ""])
    if not text.isascii() or all(map(_IN_FULL.fullmatch, labels)):
        merged, labels = pd.factorize(objects_of([*map(_plain, labels)]))
        numbers, text = merged[numbers], "\0".join(["", *labels, ""])
    known = set(labels)

    def first_row(label: str) -> int:
        return int(np.argmax(numbers == np.argmax(labels == label))) // len(at)

    if fault := _damage(labels, known, text):
        raise table.blame(first_row(fault[0]), fault[1])
    for label in sorted(known & _MISSING):
        others, cause = (
            known - _MISSING,
            f"the id {label} may stand for a missing value",
        )
        if (others and all(map(str.isdigit, others))) or (
            table.quotes_text and label == "NA"
        ):
            raise table.blame(
                first_row(label), f"{cause}; fill it in, or drop its rows"
            )
        if not all(
            len(x) == 2 and x.isupper() for x in known
        ):  # such as Namibia's code
            table.warn(first_row(label), f"{cause}, but was read as a vertex")
    if twins := _lookalikes(labels, text):
        cause = f"the ids {twins[0]!r} and {twins[1]!r} were read as two vertices"
        table.warn(first_row(twins[0]), f"{cause}; if they are one, write them alike")
    return numbers, labels


def _plain(label: str) -> str:
    is_whole = _IN_FULL.fullmatch(label) and float(label).is_integer()
    return str(int(float(label))) if is_whole else composed(label)


def _damage(labels: Array, known: set[str], text: str) -> tuple[str, str] | None:
    """Return an id that a spreadsheet or a stray quote has damaged, and say how."""
    if "" in known:
        return "", "an id is blank; fill it in, or drop the row"
    if "\n" in text:
        label = next(label for label in labels if "\n" in label)
        return label, "an id runs over several lines; check the quotes on this line"
    for match in _DAMAGE.finditer(text) if re.search("[.,+]", text) else ():
        label, whole = match[0][1:], match[1]
        if whole is None:
            return label, f"the id {label} has lost digits; save the column as text"
        if whole in known:
            cause = f"the ids {label} and {whole} may be one vertex or two"
            return label, f"{cause}; write them alike"
    return None


def _lookalikes(labels: Array, text: str) -> tuple[str, str] | None:
    """Return two ids that differ only in their case, their width or a final stop."""
    plain = re.sub(r"\.++\0", "\0", normalize("NFKC", text).casefold())
    spelling: dict[str, str] = {}
    if plain != text:
        for label, key in zip(labels, plain.split("\0")[1:], strict=False):
            if not label.isdigit() and spelling.setdefault(key, label) != label:
                return label, spelling[key]
    return None
