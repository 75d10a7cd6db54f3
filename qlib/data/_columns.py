"""Open a file, find its header, and take the columns below it."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import IO, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.dtypes import StringDType

from qlib.data import _frame, _header, _text, _totals, _workbook
from qlib.data._cells import has_a_decimal_point
from qlib.data._column import Column
from qlib.data._sheet import MAX_BYTES, Sheet, folded, listed, rows_in_words, too_large

File: TypeAlias = "str | os.PathLike[str] | IO[bytes] | IO[str] | pd.DataFrame"


class Found(NamedTuple):
    columns: list[Column]
    suspects: dict[int, str]  # the rows that look like totals, and why


def read(
    file: File, names: Sequence[str], sheet: str | None, notes: list[str], timestamps: int = 0
) -> Found:
    """The columns with these `names`; with none, the only column of times.

    The first so many are `timestamps`, which must stay text.
    """
    if isinstance(file, pd.DataFrame):
        return Found(_frame.columns(file, names, timestamps), {})
    content, first = _content(file), names[0] if names else None
    is_workbook = content.startswith(b"PK\x03\x04")
    sheets = _workbook.read(content) if is_workbook else [_text.read(content, first, notes)]
    del content
    chosen = _choose(sheets, first, sheet, notes)
    header, positions = _header.find(chosen, names, notes)
    return _take(chosen, header, positions, positions[:timestamps], notes)


def _content(file: File) -> bytes:
    limit = too_large(f"{MAX_BYTES // 10**6} MB")
    if isinstance(file, str | os.PathLike):
        if (path := Path(file).expanduser()).stat().st_size > MAX_BYTES:
            raise limit
        with path.open("rb") as opened:
            return _content(opened)
    if not hasattr(file, "read"):
        raise TypeError(
            f"file must be a path, an open file or a DataFrame, not {type(file).__name__}"
        )
    parts, size = [], 0
    while part := file.read(2**24):
        parts.append(part.encode() if isinstance(part, str) else part)
        if (size := size + len(parts[-1])) > MAX_BYTES:
            raise limit
    return b"".join(parts)


def _choose(sheets: list[Sheet], column: str | None, name: str | None, notes: list[str]) -> Sheet:
    """The one sheet that can be meant."""
    if name is not None:
        found = listed([sheet.name for sheet in sheets if sheet.name]) or "none"
        if not (sheets := [sheet for sheet in sheets if folded(sheet.name) == folded(name)]):
            raise ValueError(f"there is no sheet {name!r}; the file's sheets are {found}")
    if not (sheets := [sheet for sheet in sheets if any(map(_header.filled, sheet.top))]):
        raise ValueError("the file is empty; it needs a column of times")
    if column is not None:
        found = "; ".join(map(_header.in_words, sheets))
        if not (sheets := [sheet for sheet in sheets if _header.named(sheet, column)]):
            raise ValueError(f"there is no column {column!r}; {found}")
        sheets = [sheet for sheet in sheets if _header.heads_values(sheet, column)] or sheets
    if len(sheets) > 1:
        found = listed([sheet.name for sheet in sheets])
        raise ValueError(
            f"the times could be on any of the sheets {found}; pass one as sheet, or for all of "
            "them pass pd.concat(pd.read_excel(file, sheet_name=None)) in place of the file"
        )
    if sheets[0].hidden:
        notes.append(f"Read the hidden sheet {sheets[0].name!r}.")
    return sheets[0]


def _take(
    sheet: Sheet, header: int, positions: list[int], as_text: list[int], notes: list[str]
) -> Found:
    rows: list[np.ndarray] = []
    parts: list[list[tuple[np.ndarray, np.ndarray]]] = [[] for _ in positions]
    labels = _totals.Labels()
    counts: list[int] = []  # of the filled cells in the last two rows
    # pandas is quickest if it reads the numbers itself, but it takes any point for a decimal one.
    sure = [
        k for k in positions if any(has_a_decimal_point(cells[k]) for cells in sheet.top[header:])
    ]
    for part in sheet.below(header, as_text):
        if any(part[k].dtype.kind == "f" and k not in sure for k in positions):
            return _take(sheet, header, positions, positions, notes)
        filled = part.ne("").to_numpy()
        if sheet.delimiter:
            _check_widths(sheet, header, part.index.to_numpy(), filled)
        part, filled = part[filled.any(axis=1)], filled[filled.any(axis=1)]
        labels.look_at(part, filled)
        rows.append(part.index.to_numpy(np.int32))
        counts = [*counts, *filled[-2:].sum(axis=1)][-2:]
        for gathered, position in zip(parts, positions, strict=True):
            gathered.append(_texts_and_numbers(part[position].to_numpy(), bool(sheet.name)))
    if not len(numbers := np.concatenate([np.zeros(0, np.int32), *rows])):
        raise ValueError(f"there are no times below the header in row {header}")
    if len(numbers) < numbers[-1] - header:
        empty = np.setdiff1d(np.arange(header + 1, numbers[-1]), numbers, assume_unique=True)
        notes.append(f"Skipped the empty {rows_in_words(empty.tolist())}.")
    if hidden := numbers[np.isin(numbers, sheet.hidden_rows)].tolist():
        notes.append(f"Included the hidden or filtered {rows_in_words(hidden)}.")
    columns = []
    for position in positions:
        name = str(sheet.top[header - 1][position]) if header else ""
        texts, values = map(np.concatenate, zip(*parts.pop(0), strict=True))
        columns.append(Column(name, numbers, texts, values, sheet.delimiter, sheet.from_1904))
    if counts[0] > counts[-1] == 1 and columns[0].text(-1):
        notes.append(f"Row {numbers[-1]} may be a total, since its other cells are empty.")
    computed = {row for row, position in sheet.summaries if position in positions and row > header}
    suspects = dict.fromkeys(computed, "its formula uses other rows of the column")
    return Found(columns, labels.suspects() | suspects)


def _texts_and_numbers(cells: np.ndarray, mixed: bool) -> tuple[np.ndarray, np.ndarray]:
    if cells.dtype.kind in "iuf":
        return np.zeros(len(cells), StringDType()), cells.astype(float)
    numbers = [cell if isinstance(cell, float) else np.nan for cell in cells] if mixed else np.nan
    return np.strings.strip(cells.astype(StringDType())), np.full(len(cells), numbers, float)


def _check_widths(sheet: Sheet, header: int, rows: np.ndarray, filled: np.ndarray) -> None:
    """A delimiter inside a cell shifts the rest of its row. One that ends every row is harmless."""
    used = [k for k, cells in enumerate(sheet.top) if k >= header and _header.filled(cells)]
    first = sheet.widths[used[0]] if used else 1
    width, widths = sheet.widths[header - 1] if header else first, sheet.widths[rows - 1]
    shifted = filled[:, width:].any(axis=1)
    if sheet.delimiter == "," and (widths[filled.any(axis=1)] != first).any():
        shifted |= (widths > width) & filled.any(axis=1)
    if shifted.any():
        raise ValueError(
            f"row {rows[shifted][0]} has {widths[shifted][0]} cells where the header has {width}; "
            f"if a value holds a {sheet.delimiter!r}, put that value in quotation marks"
        )
