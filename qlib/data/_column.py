"""A column's cells, and what becomes of one that cannot be believed."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from qlib._numerics import Array, Mask
from qlib.data._sheet import rows_in_words


class Column(NamedTuple):
    name: str
    rows: np.ndarray  # their numbers in the file
    texts: np.ndarray
    numbers: Array  # of the cells that came as numbers already, and NaN for the others
    delimiter: str
    from_1904: bool = False  # it is in a workbook that counts its days from then

    def only(self, kept: Mask) -> "Column":
        return self._replace(
            rows=self.rows[kept], texts=self.texts[kept], numbers=self.numbers[kept]
        )

    def cell(self, where: Mask) -> str:
        """The first of these cells, as the start of a message."""
        k = where.argmax()
        return f"row {self.rows[k]} has {self.text(k)[:60]!r}"

    def text(self, k: int | np.intp) -> str:
        return self.texts[k] or ("" if np.isnan(self.numbers[k]) else f"{self.numbers[k]:g}")

    def map(self, function: Callable[[str], object], dtype: type = float) -> np.ndarray:
        """Calls it once for each distinct text."""
        codes, distinct = pd.factorize(self.texts.astype(object))
        return np.array([function(plain(text)) for text in distinct], dtype=dtype)[codes]


@dataclass
class Doubts:
    """A bad cell gives an error, or on request a missing value and a note."""

    errors: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # the notes that put a size in doubt

    def __post_init__(self) -> None:
        if self.errors not in ("raise", "coerce"):
            raise ValueError(f"errors is {self.errors!r}; it must be 'raise' or 'coerce'")

    def refuse(self, column: Column, bad: Mask, message: str, is_spelling: bool = False) -> None:
        """If the column's spelling is at fault, it would not help to count its cells as missing."""
        if not bad.any():
            return
        if self.errors == "raise":
            way_out = "; or pass errors='coerce' to count such cells as missing"
            raise ValueError(message if is_spelling else message + way_out)
        where = rows_in_words(column.rows[bad])
        self.notes.append(f"Counted {column.name!r} as missing in {where}.")

    def warn(self, sentence: str) -> None:
        self.notes.append(sentence)
        self.warnings.append(sentence)


def plain(text: str) -> str:
    """Without wide digits, odd spaces, and the marks that keep Excel from reformatting a cell."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("\u200b", "").strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")
