"""Read a column of lengths of time."""

import re

import numpy as np
import pandas as pd

from qlib._numerics import Array
from qlib.data import _cells, _columns, _totals
from qlib.data._column import Column, Doubts
from qlib.data._columns import File
from qlib.data._sheet import rows_in_words


def read_times(
    file: File,
    column: str | None = None,
    *,
    decimal: str | None = None,
    sheet: str | None = None,
    unit: str | None = None,
    totals: str = "raise",
    errors: str = "raise",
) -> pd.Series:
    r"""One column of a CSV, TSV or xlsx file, as numbers indexed by their rows in the file.

    It finds the encoding, the delimiter, the header below any title, and the decimal mark.
    **Durations written as** ``h:mm:ss`` **come back in hours.** Blank cells and NA are left out.
    Whatever it skips, converts or doubts, it prints, and keeps in ``attrs["notes"]``. A cell that
    it cannot read raises a `ValueError` that names the row.

    The limit is 250 MB, packed or unpacked, and 20 million cells in a workbook.

    Parameters
    ----------
    file
        A path, an open file or a DataFrame.
    column
        The column's name, in any letter case. It can be left out if only one column has numbers.
    decimal
        ``"."`` or ``","``. It is needed only if every value could be read both ways, as 1,234 can.
    sheet
        The sheet of a workbook. It is needed only if several have the column.
    unit
        ``"h:mm"`` or ``"m:ss"``, for durations such as 3:45. They too come back in hours.
    totals
        What to do with a row that is labelled as a total, or is the sum of fifteen others or more:
        ``"raise"``, ``"skip"`` or ``"keep"``.
    errors
        With ``"coerce"``, a cell that cannot be read is left out.

    Examples
    --------
    >>> import io
    >>> read_times(io.StringIO("Unit;Hours\nA;0,5\nB;12"), "hours").tolist()
    Read commas as decimal marks.
    [0.5, 12.0]
    """
    if not isinstance(column, str | None):
        raise TypeError(f"column must be the name in the header, as text, not {column!r}")
    if unit not in (None, *_cells.TWO_PARTS):
        raise ValueError(f"unit is {unit!r}; it must be 'h:mm' or 'm:ss'. Plain numbers need none")
    doubts = Doubts(errors)
    notes = doubts.notes
    (cells,), suspects = _columns.read(file, [] if column is None else [column], sheet, notes)
    if not (kept := _totals.kept(cells.rows, suspects, totals, notes)).all():
        cells = cells.only(kept)
    if cells.delimiter in ("", ",") and len(cells.rows):
        _refuse_two_columns(cells, decimal)
    values, in_seconds = _cells.lengths(cells, decimal, unit, doubts)
    name, rows, missing = cells.name, cells.rows, np.isnan(values)
    del cells
    if missing.all():
        raise ValueError(f"there are no times in {rows_in_words(rows.tolist())}, only blanks or NA")
    if missing.any():
        notes.append(f"Left out {rows_in_words(rows[missing].tolist())}, with no time.")
        values, rows = values[~missing], rows[~missing]
    if in_seconds:
        values /= 3600
        notes.append("Converted the durations to hours.")
        if not unit and _may_be_clock_times(values):
            notes.append("If they are times of day, read the file with qlib.data.read_log instead.")
    if zeros := int(np.count_nonzero(values == 0)):
        notes.append(
            f"Kept {zeros:,} zero{'s' * (zeros > 1)}. If those customers were never served, "
            "leave them out, as in times[times > 0]."
        )
    sums = {} if totals == "keep" else _totals.by_arithmetic(values, rows, notes)
    kept = _totals.kept(rows, sums, totals, notes)
    times = pd.Series(
        values[kept], pd.Index(rows[kept], dtype=int, name="row"), name=name or None, copy=False
    )
    if notes:
        print(" ".join(notes))
    times.attrs["notes"] = notes
    return times


def _may_be_clock_times(hours: Array) -> bool:
    mostly_rising = len(hours) > 2 and np.mean(np.diff(hours) >= 0) > 0.7
    return bool(hours.max() < 24 and (mostly_rising or np.median(hours) >= 5))


def _refuse_two_columns(cells: Column, decimal: str | None) -> None:
    """Under the header "job time", 1 120 may be one number or two."""
    cells = cells.only(np.arange(len(cells.rows)) < 1000)
    spaced = np.strings.find(cells.texts, " ") > 0
    if decimal or len(cells.name.split()) == 1 or spaced.mean() < 0.9:
        return
    if re.fullmatch(r"[\d.]+( +[\d.]+)+", cells.texts[spaced.argmax()]):
        raise ValueError(
            f"{cells.cell(spaced)}, which could be two columns or a number of thousands; part "
            "columns by commas or tabs, or for thousands pass decimal='.'"
        )
