"""Read a log with a row for each customer."""

import datetime
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from qlib.data import _cells, _columns, _frame, _plausibility, _timestamps, _totals
from qlib.data._column import Column, Doubts
from qlib.data._columns import File
from qlib.data._rounding import MINUTE, tick
from qlib.data._sheet import listed, rows_in_words
from qlib.data._timeline import place

When: TypeAlias = "str | tuple[str, str] | None"

_SECONDS = {"ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86400}
_SECONDS |= {"sec": 1, "seconds": 1, "m": 60, "minutes": 60, "hours": 3600, "days": 86400}
_LONGEST = 100 * 365 * 86400  # seconds
_ZERO = pd.Timedelta(0)
_MANY = 0.03  # of the rows; a fault so common has a common cause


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
    date_format: str | None = None,
    in_order: bool | None = None,
    counted_in: str | None = None,
    timezone: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    totals: str = "raise",
    errors: str = "raise",
) -> pd.DataFrame:
    r"""A CSV, TSV or xlsx log, or a DataFrame, with one row for each customer, in the same order.

    The result has the columns ``row`` (its number in the file), ``arrived`` and ``service``, and
    also ``wait`` if `started` is given. The service is NaT where it is blank or NA, or if the log
    has none. A zero is NaT too, for a customer who was never served, unless rounded timestamps
    can explain it.

    Name the columns that the file has. What the file leaves open raises a `ValueError` that names
    the row, and the argument that settles it. Notes are printed, and kept in ``attrs["notes"]``.
    They name any row that makes no sense beside the others, such as one with a far-off date.
    Files are opened as by `read_times`, with the same `decimal`, `sheet`, `totals` and limits.

    To choose some of the rows, join several sheets, or read a spelling that no argument describes,
    prepare a DataFrame with pandas and pass it as `file`. Its index then numbers the rows.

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
    date_format
        Any other spelling, as for `pandas.to_datetime`, such as ``"%d%b%Y:%H%M"``. A pair of
        columns is joined by a space.
    in_order
        For arrivals without dates: True if each step back in time is a new day, and False if all
        are on one day. By default, a step back of over 12 hours begins a new day, and one of
        under an hour does not.
    counted_in
        The unit, if timestamps are numbers counted from a start; ``"d"`` for a spreadsheet's.
    timezone
        Such as ``"Europe/Oslo"``. Unix times and those with a zone are converted to it. Others are
        taken to be in it, so that a service across a change of the clocks has its true length.
    errors
        With ``"coerce"``, a service that cannot be read, or that ends before it starts, is missing,
        and a row whose arrival cannot be read is left out.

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
    _check_arguments(names, unit)
    doubts = Doubts(errors)
    columns = _read_columns(file, names, sheet, totals, doubts.notes)
    clocks = {role: group for role, group in columns.items() if role != "duration"}
    zone = timezone if timezone is not None else _own_zone(file, clocks)
    spelling = _timestamps.Spelling(dayfirst, yearfirst, counted_in, date_format, zone is not None)
    timestamps = _timestamps.parse([*clocks.values()], spelling, doubts)
    times = place(dict(zip(clocks, timestamps, strict=True)), clocks, in_order, zone, doubts)

    log = pd.DataFrame({"row": next(iter(columns.values()))[0].rows})
    log["arrived"] = times.get("arrived", pd.Series(pd.NaT, log.index, "datetime64[ns]"))
    if duration is not None:
        service = _durations(columns["duration"][0], decimal, unit, doubts)
        log["service"] = service.mask(service == _ZERO)
    elif ended is not None:
        start = times["started" if started else "arrived"]
        service = times["ended"] - start
        log["service"] = _between_timestamps(service, start, clocks["ended"][-1], doubts)
    else:
        log["service"] = service = pd.Series(pd.NaT, log.index, "timedelta64[ns]")
    if arrived and started:
        unserved = (service == _ZERO) & log.service.isna()
        wait = (times["started"] - times["arrived"]).mask(unserved)
        log["wait"] = _not_negative(wait, clocks["started"][-1], "the customer arrived", doubts)
    if arrived:
        log = _without_unknown_arrivals(log, doubts)
    if (duration or ended) and (missing := log.row[log.service.isna()].tolist()):
        doubts.notes.append(
            f"{len(missing):,} of {len(log):,} services are blank, NA or zero: "
            f"{rows_in_words(missing)}. Those customers count as arrivals."
        )

    notes = list(dict.fromkeys(doubts.notes + _plausibility.examine(log).sentences))
    if notes:
        print(" ".join(notes))
    log.attrs.update(notes=notes, warnings=doubts.warnings)
    log.attrs["includes_waits"] = bool(ended and not started)
    return log


def _read_columns(
    file: File, names: dict[str, list[str]], sheet: str | None, totals: str, notes: list[str]
) -> dict[str, list[Column]]:
    flat = [name for group in names.values() for name in group]
    found, suspects = _columns.read(file, flat, sheet, notes, len(flat) - ("duration" in names))
    if "arrived" in names:  # a row with a time of arrival is a customer, whatever else it says
        texts = found[0].texts[np.searchsorted(found[0].rows, list(suspects))]
        pairs = zip(suspects.items(), texts, strict=True)
        suspects = dict(pair for pair, text in pairs if not text[:1].isdigit())
    if not (kept := _totals.kept(found[0].rows, suspects, totals, notes)).all():
        found = [column.only(kept) for column in found]
    return {role: [found[flat.index(name)] for name in group] for role, group in names.items()}


def _own_zone(file: File, clocks: dict[str, list[Column]]) -> datetime.tzinfo | None:
    if isinstance(file, pd.DataFrame) and clocks:
        first = next(iter(clocks.values()))[-1]
        return getattr(_frame.cells_of(file, first.name).dtype, "tz", None)
    return None


def _between_timestamps(
    service: pd.Series, start: pd.Series, ends: Column, doubts: Doubts
) -> pd.Series:
    backwards = service < _ZERO
    service = _not_negative(service, ends, "the service began", doubts)
    if backwards.mean() >= _MANY and backwards.sum() >= 3:
        doubts.warn(
            f"{backwards.mean():.0%} of the ends are before their starts, so the other rows are "
            "suspect too. Check whether days and months were swapped, or midnights were missed."
        )
    zero = service == _ZERO
    if not zero.any():
        return service
    rounding = min(tick(start), tick(start + service))
    if rounding < MINUTE and not _ZERO < service.mean() < pd.Timedelta(seconds=30 * rounding):
        return service.mask(zero)
    doubts.notes.append(
        f"The timestamps are rounded, so the zeros in {rows_in_words(ends.rows[zero])} count as "
        "short services."
    )
    return service


def _not_negative(lengths: pd.Series, column: Column, event: str, doubts: Doubts) -> pd.Series:
    bad = (lengths < _ZERO).to_numpy()
    others = f" (as in {bad.mean():.0%} of the rows)" * int(bad.sum() > 1 and bad.mean() >= _MANY)
    doubts.refuse(column, bad, f"{column.cell(bad)}, which is before {event}{others}; correct it")
    return lengths.mask(bad)


def _without_unknown_arrivals(log: pd.DataFrame, doubts: Doubts) -> pd.DataFrame:
    unknown = log.arrived.isna()
    if not unknown.any():
        return log
    note = f"Left out {rows_in_words(log.row[unknown].tolist())}, with no time of arrival."
    if unknown.mean() >= _MANY and unknown.sum() >= 3:
        doubts.warn(f"{note} They are {unknown.mean():.0%} of the rows, so the demand is larger.")
    else:
        doubts.notes.append(note)
    return log[~unknown].reset_index(drop=True)


def _names(role: str, value: Any) -> list[str]:
    names = list(value) if isinstance(value, tuple | list) else [value]
    if not 0 < len(names) <= 1 + (role != "duration") or not all(isinstance(n, str) for n in names):
        pair = ", or a pair (date, time) of them" * (role != "duration")
        raise TypeError(f"{role} is {value!r}; it must be the name of a column{pair}")
    return names


def _check_arguments(names: dict[str, list[str]], unit: str | None) -> None:
    if {"ended", "duration"} <= names.keys():
        raise TypeError("ended and duration both give the service; pass only one")
    if not ({"arrived", "duration"} & names.keys() or {"started", "ended"} <= names.keys()):
        raise TypeError("arrived is missing; pass the name of the column of arrivals")
    if unit is not None and "duration" not in names:
        raise TypeError("unit is that of duration; pass duration too, or leave unit out")
    if unit not in (None, *_SECONDS, *_cells.TWO_PARTS):
        raise ValueError(f"unit is {unit!r}; use {listed([*_SECONDS][:5])}, 'h:mm' or 'm:ss'")


def _durations(column: Column, decimal: str | None, unit: str | None, doubts: Doubts) -> pd.Series:
    values, in_seconds = _cells.lengths(column, decimal, unit, doubts)
    if not in_seconds and (numbers := values > 0).any():
        if unit not in _SECONDS:
            raise ValueError(
                f"{column.cell(numbers)}, a duration with no unit; "
                "pass unit='ms', 's', 'min', 'h' or 'd'"
            )
        values = values * _SECONDS[unit]
    doubts.refuse(column, values > _LONGEST, f"{column.cell(values > _LONGEST)}, over a century")
    return pd.Series(pd.to_timedelta(np.where(values > _LONGEST, np.nan, values), "s"))
