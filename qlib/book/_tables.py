"""A DataFrame as cells of text."""

import hashlib
import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from qlib.book import _markup

_NUMBER = r"-?\d+(\.\d*)?(e[+-]?\d+)?%?"
# It may be in bold, and be followed by a source's value in brackets.
_NUMERIC_CELL = re.compile(rf"(\*\*)?{_NUMBER}(\*\*)?( \[{_NUMBER}\])?")


def cells(
    frame: pd.DataFrame, formats: str | Mapping[str, str]
) -> tuple[list[tuple[str, ...]], list[bool]]:
    """The rows, with the headings first, and whether each column holds numbers."""
    columns, numeric = [], []
    for heading, values in frame.items():
        spec = formats if isinstance(formats, str) else formats.get(str(heading), ".4g")
        spec = spec or _common_format([value for value in values if isinstance(value, float)])
        text = [format(value, spec) if isinstance(value, float) else str(value) for value in values]
        columns.append([str(heading), *text])
        looks_numeric = bool(text) and all(map(_NUMERIC_CELL.fullmatch, text))
        numeric.append(pd.api.types.is_numeric_dtype(values) or looks_numeric)
    return list(zip(*columns, strict=True)), numeric


def _common_format(values: Sequence[float]) -> str:
    sizes = np.floor(np.log10([abs(value) for value in values if value and np.isfinite(value)]))
    low, high = (sizes.min(), sizes.max()) if sizes.size else (0, 0)
    return f".{max(3 - int(low), 0)}f" if low > -5 and high < 9 and high - low < 5 else ".3e"


def markdown(rows: Sequence[Sequence[str]], numeric: Sequence[bool]) -> str:
    rule = ["--:" if is_number else ":--" for is_number in numeric]
    head, *lines = (map(_markup.markdown, row) for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, rule, *lines))


def fingerprint(markdown: str) -> str:
    return hashlib.sha256(markdown.encode()).hexdigest()[:8]
