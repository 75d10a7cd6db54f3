"""What a text file and a workbook's sheet have in common, and the limits of both."""

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from qlib._errors import LimitError

MAX_BYTES = 250 * 10**6  # packed or unpacked
TOP_ROWS = 100  # the header is among them
CELLS_AT_A_TIME = 200_000


@dataclass
class Sheet:
    """Cells are text, or a workbook's numbers. An empty one is ``""``. Rows count from 1."""

    top: list[list[str | float]]
    # The rows after a given one, a few at a time. Columns but those listed may come as numbers.
    below: Callable[[int, Sequence[int]], Iterator[pd.DataFrame]]
    name: str = ""
    delimiter: str = ""
    widths: np.ndarray = field(default_factory=lambda: np.zeros(0, int))  # of a text file's rows
    hidden: bool = False
    from_1904: bool = False  # where a workbook's count of days begins, if not in 1900
    hidden_rows: list[int] = field(default_factory=list)
    summaries: set[tuple[int, int]] = field(default_factory=set)  # row and position of each SUM


def folded(name: object) -> str:
    """A name without the differences that a reader would not notice."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())


def listed(items: Sequence[object], most: int = 30) -> str:
    return ", ".join([repr(item) for item in items[:most]] + ["..."] * (len(items) > most))


def rows_in_words(rows: Sequence[int] | np.ndarray) -> str:
    numbers = listed([int(row) for row in rows[:6]], most=5)
    if len(rows) == 1:
        return f"row {numbers}"
    return f"rows {numbers}" if len(rows) <= 5 else f"{len(rows):,} rows ({numbers})"


def too_large(limit: str) -> LimitError:
    return LimitError(f"the file is past the limit of {limit}; save fewer rows or columns as CSV")


def unreadable() -> ValueError:
    return ValueError(
        "the file is neither text nor an xlsx workbook that can be opened; it may be damaged, "
        "protected by a password, or in another format such as xls or ods; save it as CSV or "
        "xlsx, or pass the DataFrame that pandas.read_excel makes of it"
    )
