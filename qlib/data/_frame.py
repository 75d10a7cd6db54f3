"""A DataFrame's columns, as those of a file."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.dtypes import StringDType

from qlib.data._column import Column
from qlib.data._plausibility import row_numbers
from qlib.data._sheet import folded, listed
from qlib.data._workbook import shown


def columns(frame: pd.DataFrame, names: Sequence[str], timestamps: int) -> list[Column]:
    if frame.empty:
        raise ValueError("the DataFrame is empty; check the condition that chose its rows")
    if not names and frame.shape[1] > 1:
        raise ValueError(f"the DataFrame has {listed([*frame.columns])}; pass one as column")
    names = names or [str(frame.columns[0])]
    return [_column(frame, name, k < timestamps) for k, name in enumerate(names)]


def cells_of(frame: pd.DataFrame, name: str) -> pd.Series:
    found = [k for k, label in enumerate(frame.columns) if label == name]
    found = found or [k for k, label in enumerate(frame.columns) if folded(label) == folded(name)]
    if len(found) != 1:
        count = f"are {len(found)} columns" if found else "is no column"
        raise ValueError(f"there {count} {name!r}; the DataFrame has {listed([*frame.columns])}")
    return frame.iloc[:, found[0]]


def _column(frame: pd.DataFrame, name: str, is_timestamp: bool) -> Column:
    cells = cells_of(frame, name)
    numbers = np.full(len(cells), np.nan)
    if cells.dtype.kind in "iuf" and not is_timestamp:
        numbers = cells.to_numpy(float, na_value=np.nan)
        texts = np.full(len(cells), "")
    elif cells.dtype.kind == "M":
        if cells.dt.tz is None:
            texts = np.datetime_as_string(cells.to_numpy())
        else:
            texts = np.datetime_as_string(cells.dt.tz_convert(None).to_numpy(), timezone="UTC")
    else:
        codes, distinct = pd.factorize(cells)
        values = [*map(shown, distinct), ""]  # the last is for the code of a missing value
        numbers = np.array([v if isinstance(v, float) else np.nan for v in values])[codes]
        texts = np.array(values, StringDType())[codes]
    texts = np.where(cells.isna(), "", texts).astype(StringDType())
    return Column(name, row_numbers(frame), texts, numbers, "")
