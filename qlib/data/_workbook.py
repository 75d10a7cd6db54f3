"""An xlsx workbook as sheets. Calamine reads the values, and `_marks` what it leaves out."""

import datetime
import io
import zipfile
from collections.abc import Iterator
from functools import partial
from numbers import Real
from typing import Any

import pandas as pd

from qlib._errors import LimitError
from qlib.data import _marks
from qlib.data._sheet import CELLS_AT_A_TIME, MAX_BYTES, TOP_ROWS, Sheet, too_large, unreadable

_DAY_ZERO = datetime.datetime(1899, 12, 31)  # a cell of 26:00:00 can come as 1 January 1900


def read(content: bytes) -> list[Sheet]:
    try:
        from python_calamine import CalamineWorkbook
    except ImportError:
        raise ImportError(
            "reading a workbook needs python-calamine; pip install it, or save the file as CSV"
        ) from None
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
                raise too_large(f"{MAX_BYTES // 10**6} MB when unpacked")
            marks = _marks.of_sheets(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [
            _sheet(name, book.get_sheet_by_name(name).to_python(skip_empty_area=False), marked)
            for name, marked in marks.items()
        ]
    except LimitError:
        raise
    except Exception as error:  # a damaged workbook can fail in the zip, the XML or any cell
        raise unreadable() from error


def _sheet(name: str, values: list[list[Any]], marks: _marks.Marks) -> Sheet:
    for (row, position), days in marks.negative.items():  # calamine makes -0:15 into 23:45
        if isinstance(values[row - 1][position], datetime.time | datetime.date):
            values[row - 1][position] = datetime.timedelta(days)
    for (row, position), text in marks.replaced.items():
        values += [[] for _ in range(row - len(values))]
        values[row - 1] += [""] * (position + 1 - len(values[row - 1]))
        values[row - 1][position] = text
    for (row, position), form in marks.clock_formats.items():
        if isinstance(time := values[row - 1][position], datetime.time) and not time.microsecond:
            if form == _marks.TWELVE_HOURS:
                values[row - 1][position] = f"{time:%I:%M:%S} {'AP'[time.hour // 12]}M"
            elif not time.second:
                values[row - 1][position] = f"{time.hour}:{time.minute:02}"
    width = max(map(len, values), default=1)
    top = [_shown_row(row, width) for row in values[:TOP_ROWS]]
    below = partial(_rows, values, width)
    return Sheet(
        top,
        below,
        name,
        hidden=marks.hidden,
        from_1904=marks.from_1904,
        hidden_rows=marks.hidden_rows,
        summaries=marks.summaries,
    )


def _rows(values: list[list[Any]], width: int, after: int, _: object) -> Iterator[pd.DataFrame]:
    step = CELLS_AT_A_TIME // max(width, 1) + 1
    for start in range(after, len(values), step):
        part = [_shown_row(row, width) for row in values[start : start + step]]
        yield pd.DataFrame(part, range(start + 1, start + 1 + len(part)), dtype=object)


def _shown_row(row: list[Any], width: int) -> list[str | float]:
    return [*map(shown, row), *[""] * (width - len(row))]


def shown(value: Any) -> str | float:
    """A number as it is, and all else as the text that a CSV file would have."""
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.date) and value.year == 1900 and value.month < 3:
        value = pd.Timestamp(value) - _DAY_ZERO
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" * (value < datetime.timedelta(0))
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(value).strip()
