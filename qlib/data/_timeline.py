"""Put a log's timestamps on one line of time: across midnights, and in one zone."""

import datetime
import zoneinfo
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from qlib._numerics import Mask
from qlib.data._cells import Column
from qlib.data._sheet import rows_in_words
from qlib.data._timestamps import Timestamps

_FIRST_DAY = pd.Timestamp(1970, 1, 1)  # of a log that has no dates
_NONE, _HOUR, _DAY = (pd.Timedelta(hours=hours) for hours in (0, 1, 24))
_SLIP = pd.Timedelta(minutes=5)  # an end this little before its start is not on the next day


class Doubts(NamedTuple):
    """What becomes of a bad service or wait: an error, or a missing value and a note."""

    errors: str
    notes: list[str]

    def refuse(self, column: Column, bad: Mask, message: str) -> None:
        if bad.any() and self.errors == "raise":
            raise ValueError(f"{message}; or pass errors='coerce' to count such cells as missing")
        if bad.any():
            where = rows_in_words(column.rows[bad].tolist())
            self.notes.append(f"Counted {column.name!r} as missing in {where}.")

    def not_negative(self, lengths: pd.Series, group: Sequence[Column], when: str) -> pd.Series:
        bad = (lengths < _NONE).to_numpy()
        self.refuse(group[-1], bad, f"{group[-1].cell(bad)}, which is {when}; correct it")
        return lengths.mask(bad)


def place(
    timestamps: Mapping[str, Timestamps],
    columns: Mapping[str, Sequence[Column]],
    in_order: bool | None,
    timezone: str | None,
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
            local[role] = (
                known + (timestamp.clock - (known - known.dt.normalize()) + _SLIP) % _DAY - _SLIP
            )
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


def _check_cells(role: str, group: Sequence[Column], timestamp: Timestamps, doubts: Doubts) -> None:
    has_time = timestamp.clock.notna().to_numpy()
    undated = has_time & timestamp.date.isna().to_numpy() & timestamp.date.notna().any()
    bad = timestamp.unreadable | undated | (~has_time & (role == "arrived"))
    if not bad.any():
        return
    cells = " and ".join([group[0].cell(bad), *(repr(c.texts[bad.argmax()]) for c in group[1:])])
    if group[-1].texts[bad.argmax()].startswith("="):
        cause = "a formula without its value; open the file in a spreadsheet and save it again"
    else:
        cause = "which is not a date and time like the others; write it as in 2030-05-06 08:00"
    if role == "arrived":
        raise ValueError(f"{cells} for the arrival, {cause}, or delete the row")
    doubts.refuse(group[-1], bad, f"{cells}, {cause}")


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
    timezone: str | None,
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
    placed = {}
    for role, times in local.items():
        if offsets:
            cause = "with no zone, while other times have one; write them all one way"
            placed[role] = (
                (times - timestamps[role].offset).dt.tz_localize("UTC").dt.tz_convert(zone)
            )
        else:
            cause = f"which the clocks skipped in {timezone}; correct it, or leave timezone out"
            summer = np.ones(len(times), bool)  # for the hour that comes twice
            placed[role] = times.dt.tz_localize(zone, ambiguous=summer, nonexistent="NaT")
            twice = placed[role] != times.dt.tz_localize(zone, ambiguous=~summer, nonexistent="NaT")
            if rows := columns[role][-1].rows[twice & placed[role].notna()].tolist():
                notes.append(f"The hour of {rows_in_words(rows)} came twice; took the first.")
        if (lost := (placed[role].isna() & times.notna()).to_numpy()).any():
            raise ValueError(f"{columns[role][-1].cell(lost)}, {cause}")
    return placed


def _zone(name: str) -> datetime.tzinfo:
    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, TypeError, OSError):
        raise ValueError(f"timezone is {name!r}; give a name such as 'Europe/Oslo'") from None
