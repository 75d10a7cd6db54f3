"""Read a log with a row for each customer."""

from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from qlib.data import _cells, _columns, _timestamps, _totals
from qlib.data._cells import Column
from qlib.data._columns import File
from qlib.data._sheet import listed, rows_in_words
from qlib.data._timeline import Doubts, place

When: TypeAlias = "str | tuple[str, str] | None"

_SECONDS = {"ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86400}
_SECONDS |= {"sec": 1, "seconds": 1, "m": 60, "minutes": 60, "hours": 3600, "days": 86400}
_LONGEST = 100 * 365 * 86400  # seconds


def read_log(
    file: File,
    *,
    arrived: When = None,
    started: When = None,
    ended: When = None,
    duration: str | None = None,
    unit: str | None = None,
    dayfirst: bool | None = None,
    yearfirst: bool = False,
    in_order: bool | None = None,
    counted_in: str | None = None,
    timezone: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    totals: str = "raise",
    errors: str = "raise",
) -> pd.DataFrame:
    r"""A CSV, TSV or xlsx log, with one row for each customer, in the file's order.

    It has the columns ``row``, in the file; ``arrived``; ``service``; and ``wait``, if `started` is
    given. The service is NaT where it is blank, NA or zero, or if the log has none.

    Name the columns that the file has. What the file leaves open raises a `ValueError` that names
    the row, and the argument that settles it. Notes are printed, and kept in ``attrs["notes"]``.
    Files are opened as by `read_times`, with the same `decimal`, `sheet`, `totals` and limits.

    Parameters
    ----------
    arrived, started, ended
        When the customer came, and when the service began and ended. Each is a column, or a pair
        ``(date, time)``. Without `started`, nobody waits. A time of day with no date of its own
        falls within the 24 hours after the customer's previous one. A log with no dates at all
        begins on 1 January 1970.
    duration, unit
        In place of `ended`, the length of the service. Plain numbers need a `unit`: ``"ms"``,
        ``"s"``, ``"min"``, ``"h"`` or ``"d"``. Values such as 3:45 need ``"h:mm"`` or ``"m:ss"``.
    dayfirst, yearfirst
        How to read 05/06/07, if no date in the file shows it.
    in_order
        For arrivals without dates: True if each step back in time is a new day, and False if all
        are on one day. Unasked, a step back of over 12 hours is midnight, and one of under an
        hour is not.
    counted_in
        The unit, if timestamps are numbers counted from a start; ``"d"`` for a spreadsheet's.
    timezone
        Such as ``"Europe/Oslo"``. Times with a zone are converted to it, and others are taken to be
        in it, so that a service across a change of the clocks has its true length.
    errors
        With ``"coerce"``, a service that cannot be read, or that ends before it starts, is missing.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("came,left\n23:10,23:40\n23:50,00:35")
    >>> log = read_log(file, arrived="came", ended="left")
    The log has no dates, so it begins on 1970-01-01.
    >>> (log["service"].dt.total_seconds() / 60).tolist()
    [30.0, 45.0]
    """
    given = {"arrived": arrived, "started": started, "ended": ended, "duration": duration}
    names = {role: _names(role, value) for role, value in given.items() if value is not None}
    _check_arguments(names, unit, errors)
    notes: list[str] = []
    flat = [name for group in names.values() for name in group]
    found, suspects = _columns.read(file, flat, sheet, notes, len(flat) - bool(duration))
    if arrived:  # a row with a time of arrival is a customer, whatever its other cells say
        texts = found[0].texts[np.searchsorted(found[0].rows, list(suspects))]
        pairs = zip(suspects.items(), texts, strict=True)
        suspects = dict(pair for pair, text in pairs if not text[:1].isdigit())
    if not (kept := _totals.kept(found[0].rows, suspects, totals, notes)).all():
        found = [column.only(kept) for column in found]
    columns = {role: [found[flat.index(name)] for name in group] for role, group in names.items()}
    clocks = {role: group for role, group in columns.items() if role != "duration"}
    spelling = _timestamps.Spelling(dayfirst, yearfirst, counted_in)
    timestamps = dict(
        zip(clocks, _timestamps.parse([*clocks.values()], spelling, notes), strict=True)
    )
    doubts = Doubts(errors, notes)
    times = place(timestamps, clocks, in_order, timezone, doubts)

    log = pd.DataFrame({"row": found[0].rows})
    log["arrived"] = times.get("arrived", pd.Series(pd.NaT, log.index, "datetime64[ns]"))
    if duration is not None:
        service = _durations(columns["duration"][0], decimal, unit, doubts)
    elif ended is not None:
        service = times["ended"] - times["started" if started else "arrived"]
        service = doubts.not_negative(service, clocks["ended"], "before the service began")
    else:
        service = pd.Series(pd.NaT, log.index, "timedelta64[ns]")
    log["service"] = service.mask(service == pd.Timedelta(0))
    if (duration or ended) and (unserved := log.row[log.service.isna()].tolist()):
        notes.append(
            f"{len(unserved):,} of {len(log):,} services are blank, NA or zero: "
            f"{rows_in_words(unserved)}. Those customers count as arrivals."
        )
    if arrived and started:
        wait = (times["started"] - times["arrived"]).mask(service == pd.Timedelta(0))
        log["wait"] = doubts.not_negative(wait, clocks["started"], "before the customer arrived")
    if notes:
        print(" ".join(dict.fromkeys(notes)))
    log.attrs["notes"] = list(dict.fromkeys(notes))
    return log


def _names(role: str, value: Any) -> list[str]:
    names = list(value) if isinstance(value, tuple | list) else [value]
    if not 0 < len(names) <= 1 + (role != "duration") or not all(isinstance(n, str) for n in names):
        pair = ", or a pair (date, time) of them" * (role != "duration")
        raise TypeError(f"{role} is {value!r}; it must be the name of a column{pair}")
    return names


def _check_arguments(names: dict[str, list[str]], unit: str | None, errors: str) -> None:
    if {"ended", "duration"} <= names.keys():
        raise TypeError("ended and duration both give the service; pass only one")
    if not ({"arrived", "duration"} & names.keys() or {"started", "ended"} <= names.keys()):
        raise TypeError("arrived is missing; pass the name of the column of arrivals")
    if unit is not None and "duration" not in names:
        raise TypeError("unit is that of duration; pass duration too, or leave unit out")
    if unit not in (None, *_SECONDS, *_cells.TWO_PARTS):
        raise ValueError(f"unit is {unit!r}; use {listed([*_SECONDS][:5])}, 'h:mm' or 'm:ss'")
    if errors not in ("raise", "coerce"):
        raise ValueError(f"errors is {errors!r}; it must be 'raise' or 'coerce'")


def _durations(column: Column, decimal: str | None, unit: str | None, doubts: Doubts) -> pd.Series:
    values, in_seconds, unreadable = _cells.lengths(column, decimal, unit, doubts.notes)
    if not in_seconds and (numbers := values > 0).any():
        if unit not in _SECONDS:
            raise ValueError(
                f"{column.cell(numbers)}, a duration with no unit; pass unit='s', 'min', 'h' or 'd'"
            )
        values = values * _SECONDS[unit]
    if unreadable.any():
        if "unit='m:ss'" in (refusal := _cells.refusal(column, unreadable)):
            raise ValueError(refusal)  # a question, which no count of missing cells answers
        doubts.refuse(column, unreadable, refusal)
    doubts.refuse(column, values > _LONGEST, f"{column.cell(values > _LONGEST)}, over a century")
    return pd.Series(
        pd.to_timedelta(np.where(unreadable | (values > _LONGEST), np.nan, values), "s")
    )
