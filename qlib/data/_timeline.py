"""Put a log's timestamps on one line of time: across midnights, and in one zone."""

import datetime
import re
import zoneinfo
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from qlib.data._column import Column, Doubts
from qlib.data._plausibility import pile
from qlib.data._rounding import tick, time_of_day
from qlib.data._sheet import rows_in_words
from qlib.data._timestamps import Timestamps

_FIRST_DAY = pd.Timestamp(1970, 1, 1)  # of a log that has no dates
_NONE, _HOUR, _DAY = (pd.Timedelta(hours=hours) for hours in (0, 1, 24))
_MARGIN = pd.Timedelta(minutes=5)  # an end this little before its start is not on the next day
_ODD_YEAR = re.compile(r"^(?!19|2[01])\d{4}(?=[-/.])|(?<=[-/.])(?!19|2[01])\d{4}(?= |$)")


def place(
    timestamps: Mapping[str, Timestamps],
    columns: Mapping[str, Sequence[Column]],
    in_order: bool | None,
    timezone: str | datetime.tzinfo | None,
    doubts: Doubts,
) -> dict[str, pd.Series]:
    """`timestamps` come in the order in which a customer meets them."""
    local: dict[str, pd.Series] = {}
    for role, timestamp in timestamps.items():
        group = columns[role]
        _check_cells(role, group, timestamp, doubts)
        dated = timestamp.date.notna().any()
        shares_a_date = len(group) == 2 and any(group[0] is columns[r][0] for r in local)
        if local and (shares_a_date or not dated):
            known = pd.concat(local, axis=1).ffill(axis=1).iloc[:, -1]
            local[role] = _next_after(known, timestamp.clock, group[-1], doubts)
        elif dated:
            if local and not next(iter(timestamps.values())).date.notna().any():
                raise ValueError(
                    f"{role} has dates and {next(iter(local))} has none; pass a pair (date, time)"
                )
            local[role] = timestamp.date + timestamp.clock
        else:
            doubts.notes.append(f"The log has no dates, so it begins on {_FIRST_DAY.date()}.")
            local[role] = _FIRST_DAY + _across_midnights(group[-1], timestamp.clock, in_order)
    return _in_one_zone(local, timestamps, columns, timezone, doubts.notes)


def _next_after(known: pd.Series, clock: pd.Series, column: Column, doubts: Doubts) -> pd.Series:
    """A time of day without a date of its own, placed within a day after the `known` time."""
    midnight = (clock == _NONE).to_numpy()
    is_exact = tick(clock[~midnight]) <= 1 and midnight.mean() >= 0.02  # too exact for chance
    if midnight.any() and (is_exact or (pile(clock) & midnight).any()):
        where = rows_in_words(column.rows[midnight])
        doubts.notes.append(f"Took 0:00:00 in {column.name!r} to mean no time, in {where}.")
        clock = clock.mask(midnight)
    step = clock - time_of_day(known)
    if (turned := step.between(-12 * _HOUR, -_MARGIN, inclusive="neither").to_numpy()).any():
        doubts.warn(
            f"Took {column.name!r} to be on the next day, over 12 hours later, in "
            f"{rows_in_words(column.rows[turned])}. Check for a mistyped time or a missing PM. "
            "If some stays last over a day, their ends need dates."
        )
    return known + (step + _MARGIN) % _DAY - _MARGIN


def _check_cells(role: str, group: Sequence[Column], timestamp: Timestamps, doubts: Doubts) -> None:
    has_time = timestamp.clock.notna().to_numpy()
    undated = has_time & timestamp.date.isna().to_numpy() & timestamp.date.notna().any()
    bad = timestamp.unreadable | undated | (~has_time & (role == "arrived"))
    if not bad.any():
        return
    texts = [column.texts[bad.argmax()] for column in group]
    cells = " and ".join([group[0].cell(bad), *map(repr, texts[1:])])
    has_digits = group[-1].map(lambda text: any(map(str.isdigit, text)), bool)
    is_spelling = (bad & has_digits).sum() > max(1, 0.05 * has_digits.sum()) or not has_time.any()
    is_spelling &= bool(has_digits[bad.argmax()])
    message = f"{cells}{' for the arrival' * (role == 'arrived')}, {_cause(texts, is_spelling)}"
    if role != "arrived":
        doubts.refuse(group[-1], bad, message, is_spelling and not _ODD_YEAR.search(texts[0]))
    elif is_spelling or bad.all():
        raise ValueError(message)  # the rows that could be read would not be the log
    elif doubts.errors == "raise":
        raise ValueError(f"{message}; or pass errors='coerce' to leave out such rows")


def _cause(texts: Sequence[str], is_spelling: bool) -> str:
    if texts[-1].startswith("="):
        return "a formula without its value; open the file in a spreadsheet and save it again"
    if year := _ODD_YEAR.search(texts[0]):
        return f"whose year {year[0]} is not between 1900 and 2200; correct the year"
    if not texts[-1]:
        return "which is blank; fill it in"
    if not texts[0]:
        return (
            "which has no date; fill it in, or if each date is written only once, pass a "
            "DataFrame in which ffill() has copied it down"
        )
    if is_spelling:
        return (
            "a spelling of dates, times or zones that is not recognized; pass its date_format, "
            "such as '%d%b%Y:%H%M', or parse the column yourself and pass the DataFrame"
        )
    return "which is not a date and time like the others; write it as in 2030-05-06 08:00"


def _across_midnights(column: Column, clock: pd.Series, in_order: bool | None) -> pd.Series:
    step = clock.ffill().diff()
    if in_order is not None:
        return clock + _DAY * (step < _NONE).cumsum() * int(in_order)
    if (unclear := step.between(-12 * _HOUR, -_HOUR).to_numpy()).any():
        raise ValueError(
            f"{column.cell(unclear)}, hours before the row above, and there are no dates; pass "
            "in_order=True if that is a new day, or in_order=False if all are on one day"
        )
    # A row that is a little out of order may also step back across midnight.
    return clock + _DAY * ((step < -12 * _HOUR).cumsum() - (step > 23 * _HOUR).cumsum())


def _in_one_zone(
    local: dict[str, pd.Series],
    timestamps: Mapping[str, Timestamps],
    columns: Mapping[str, Sequence[Column]],
    timezone: str | datetime.tzinfo | None,
    notes: list[str],
) -> dict[str, pd.Series]:
    zone = None if timezone is None else _zone(timezone)
    offsets = [
        offset for timestamp in timestamps.values() for offset in timestamp.offset.dropna().unique()
    ]
    if offsets and zone is None:
        zone = datetime.timezone(offsets[0].to_pytimedelta())
        if len(set(offsets)) > 1:
            notes.append(f"The zones differ, so all times are in {zone}; timezone chooses another.")
    placed: dict[str, pd.Series] = {}
    for role, times in local.items():
        if offsets:
            cause = "with no zone, while other times have one; write them all one way"
            placed[role] = (
                (times - timestamps[role].offset).dt.tz_localize("UTC").dt.tz_convert(zone)
            )
        else:
            cause = f"which the clocks skipped in {timezone}; correct it, or leave timezone out"
            summer = np.ones(len(times), bool)  # for the hour that comes twice
            first, second = (
                times.dt.tz_localize(zone, ambiguous=flags, nonexistent="NaT")
                for flags in (summer, ~summer)
            )
            before = next(reversed(placed.values()), first)
            placed[role] = first.mask(first < before, second)
            if rows := columns[role][-1].rows[(first != second) & first.notna()].tolist():
                notes.append(
                    f"The hour of {rows_in_words(rows)} came twice; took the first that fits."
                )
        if (lost := (placed[role].isna() & times.notna()).to_numpy()).any():
            raise ValueError(f"{columns[role][-1].cell(lost)}, {cause}")
    return placed


def _zone(name: str | datetime.tzinfo) -> datetime.tzinfo:
    if isinstance(name, datetime.tzinfo):
        return name
    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, TypeError, OSError):
        raise ValueError(f"timezone is {name!r}; give a name such as 'Europe/Oslo'") from None
