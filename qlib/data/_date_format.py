"""Rewrite timestamps that have the reader's own `date_format` in the ISO spelling."""

import operator
import re
import warnings
from collections.abc import Sequence
from itertools import chain

import numpy as np
import pandas as pd
from numpy.dtypes import StringDType

from qlib.data._cells import is_missing
from qlib.data._column import Column, Doubts

_HAS_A_DATE = re.compile(r"^[^%]+$|%-?[YymdbBjcxGVUW]")  # pandas' own names have no %
_HAS_A_YEAR = re.compile(r"^[^%]+$|%[YycxG]")
_CODES = "%d is the day, %m the month, %b its English name, %Y the year, and %H:%M:%S the time"


def rewrite(
    groups: Sequence[Sequence[Column]], form: str, doubts: Doubts
) -> list[Sequence[Column]]:
    """A column in which no cell has that format is left as it is, for the usual spellings."""
    if not isinstance(form, str):
        raise TypeError(f"date_format is {form!r}; it must be text such as '%d%b%Y:%H%M'")
    rewritten = [_rewrite_group(group, form, doubts.notes) for group in groups]
    if all(map(operator.is_, chain(*rewritten), chain(*groups))):
        first = groups[0][-1]
        raise ValueError(
            f"{first.cell(first.texts != '')}, and no cell matches date_format={form!r}; correct "
            f"it ({_CODES}), or pass a DataFrame with parsed dates"
        )
    if _HAS_A_DATE.search(form) and not _HAS_A_YEAR.search(form):
        doubts.warn(
            "The dates have no year, so they are put in 1900, and their weekdays are wrong. Add "
            "the year to the file."
        )
    return rewritten


def _rewrite_group(group: Sequence[Column], form: str, notes: list[str]) -> Sequence[Column]:
    """A pair may have the format as a whole, or in just one of its columns."""
    texts = [column.map(_as_typed, object) for column in group]
    if len(group) == 2:
        joined = np.where(texts[1] == "", "", texts[0] + " " + texts[1])
        if (iso := _iso(joined, form, notes)) is not None:
            return [column._replace(texts=iso) for column in group]
    found = (_iso(cells, form, notes) for cells in texts)
    return [
        c if iso is None else c._replace(texts=iso) for c, iso in zip(group, found, strict=True)
    ]


def _as_typed(text: str) -> str:
    """A workbook has 0830 as the number 830.0."""
    if re.fullmatch(r"\d+\.0", text):
        return text.removesuffix(".0").zfill(4)
    return "" if is_missing(text) else text


def _iso(texts: np.ndarray, form: str, notes: list[str]) -> np.ndarray | None:
    codes, distinct = pd.factorize(texts)
    with warnings.catch_warnings(action="ignore"):  # of what later versions of pandas will refuse
        try:
            stamps = pd.to_datetime(distinct, format=form, errors="coerce")
        except (ValueError, re.error):
            stamps = _in_utc(distinct, form, notes)
    if stamps.isna().all():
        return None
    iso = pd.Series(stamps.astype(str), dtype=object)
    if not _HAS_A_DATE.search(form):
        iso = iso.str.partition(" ")[2].replace("", "00:00")
    iso = iso.where(stamps.notna(), np.where(distinct == "", "", "unreadable"))
    return iso.to_numpy().astype(StringDType())[codes]


def _in_utc(texts: np.ndarray, form: str, notes: list[str]) -> pd.Index:
    try:
        stamps = pd.to_datetime(texts, format=form, errors="coerce", utc=True)
    except (ValueError, re.error) as error:
        raise ValueError(
            f"date_format is {form!r}, which pandas refuses: {error} ({_CODES})"
        ) from None
    notes.append("The zones differ, so all times are in UTC unless timezone chooses another.")
    return stamps
