"""A column's cells as timestamps, in three parts: a date, a time of day, and a zone's offset."""

import re
import sys
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from qlib._numerics import Mask
from qlib.data import _date_format, _dates
from qlib.data._cells import is_missing
from qlib.data._column import Column, Doubts, plain

_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d(\.\d+)?)?")
_PARTS = re.compile(
    r"(?:(?P<date>.+?)(?:(?<=\d)T|,? +(?:at +|- +)?|_|(?<=/\d{4}):))??"
    r"(?P<clock>\d\d?(?:[:h]\d\d?(?::\d\d?(?:[.,:]\d+)?)?|\.\d\d(?:\.\d\d(?:[.,]\d+)?)?"
    r"|(?<=T\d\d)\d{4}(?:\.\d+)?|(?= ?[AP]\.?M))(?: ?[AP]\.?M\.?)?)"
    r" ?(?P<zone>Z|(?:UTC|GMT)? ?[+-]\d\d?(?::?\d\d)?|[A-Z]{3,4})?(?P<year> \d{4})?",
    re.I,
)
_CLOCK = re.compile(r"(\d\d?)\D?(\d\d?)?(?:\D?(\d\d?)(?:\D(\d+))?)?(?: ?([AP])\.?M\.?)?", re.I)
_OFFSET = re.compile(r"([+-])(\d\d?):?(\d\d)?")
_ZEROS = str.maketrans("123456789", "0" * 9)
_UTC = ("Z", "UTC", "GMT")
_UNIX = {"s": 1e9, "ms": 1e12}  # each is September 2001; four times as much is 2096
_COUNTED_IN = ("ms", "s", "min", "h", "d")


class Timestamps(NamedTuple):
    """Each is NaT where the cell has no such part."""

    date: pd.Series
    clock: pd.Series
    offset: pd.Series
    unreadable: Mask


class Spelling(NamedTuple):
    dayfirst: bool | None
    yearfirst: bool
    counted_in: str | None
    date_format: str | None
    has_timezone: bool


def parse(
    groups: Sequence[Sequence[Column]], spelling: Spelling, doubts: Doubts
) -> list[Timestamps]:
    """Each group is one column, or a date's and a time's. All write their dates in one order."""
    notes = doubts.notes
    if spelling.counted_in not in (None, *_COUNTED_IN):
        raise ValueError(f"counted_in is {spelling.counted_in!r}; it must be one of {_COUNTED_IN}")
    if spelling.date_format is not None:
        groups = _date_format.rewrite(groups, spelling.date_format, doubts)
    quick = [_by_pandas(g[0], spelling, notes) if len(g) == 1 else None for g in groups]
    parts = {k: _split(group) for k, group in enumerate(groups) if quick[k] is None}

    def cell_with(text: str) -> str:
        k = next(k for k, part in parts.items() if (part.date == text).any())
        return groups[k][0].cell((parts[k].date == text).to_numpy())

    written = pd.Index([text for part in parts.values() for text in part.date.unique() if text])
    try:
        dates = _dates.parse(written.unique().astype(object), spelling.dayfirst, spelling.yearfirst)
    except _dates.OrderInDoubt as doubt:
        text, arguments = doubt.args
        raise ValueError(
            f"{cell_with(text)}, and no date in the file shows the order of day, month and year; "
            f"pass {arguments}"
        ) from None
    arrivals = pd.Index(parts[0].date.unique() if 0 in parts else [])
    if len(swapped := _dates.maybe_swapped(dates, arrivals)):
        question = (
            f"{cell_with(swapped[0])}, read as {dates[swapped[0]]:%d %B %Y}, but the other dates "
            "suggest that its day and month are swapped"
        )
        if spelling.dayfirst is None and not spelling.yearfirst:
            raise ValueError(
                f"{question}; write all the dates one way, or if they are right, pass "
                "dayfirst=True or dayfirst=False"
            )
        doubts.warn(f"R{question[1:]}.")
    return [found or _assembled(parts[k], dates, notes) for k, found in enumerate(quick)]


def _by_pandas(column: Column, spelling: Spelling, notes: list[str]) -> Timestamps | None:
    """Plain numbers, and the ISO spelling without a zone, need no taking apart."""
    codes, shapes = _shapes(texts := pd.Series(column.texts.astype(object), dtype=object))
    is_blank = np.array([is_missing(shape) for shape in shapes], bool)[codes]
    texts = texts.where(np.array(["0" in shape for shape in shapes], bool)[codes])
    present = [shape for shape in shapes if "0" in shape]
    if not present:
        return None
    offset = pd.Series(pd.NaT, texts.index, "timedelta64[ns]")
    if all(map(_ISO.fullmatch, present)):
        stamps = pd.to_datetime(texts, format="ISO8601", errors="coerce")
    elif all(re.fullmatch(r"0+(\.0+)?", shape) for shape in present):
        if not spelling.counted_in and set(present) <= {"0.00", "00.00"}:
            return None  # times of day, with a point
        stamps, is_unix = _counted(column, pd.to_numeric(texts), spelling.counted_in)
        if is_unix and spelling.has_timezone:
            offset[:] = pd.Timedelta(0)
        elif is_unix and not spelling.counted_in:
            notes.append(
                f"Read {column.name!r} as Unix time, so its hours are those of UTC. If it is "
                "something else, pass its date_format."
            )
    else:
        return None
    stamps = stamps.where(stamps.dt.year.between(1899, 2200)).astype("datetime64[ns]")
    date = stamps.dt.normalize()
    return Timestamps(date, stamps - date, offset, stamps.isna().to_numpy() & ~is_blank)


def _counted(column: Column, numbers: pd.Series, unit: str | None) -> tuple[pd.Series, bool]:
    """The times, and whether they are Unix times. A stray one, such as 0, decides nothing."""
    middle = numbers.median()
    if not unit and 1.9e13 <= middle <= 2.2e13:
        texts = pd.Series(column.texts.astype(object)).str.removesuffix(".0")
        return pd.to_datetime(texts, format="%Y%m%d%H%M%S", errors="coerce"), False
    unix = next((name for name, low in _UNIX.items() if low / 2 <= middle <= 4 * low), None)
    if not (unit := unit or unix):
        raise ValueError(
            f"{column.cell(numbers.notna().to_numpy())}, a plain number; if it is a date or a time "
            "of day, pass its date_format, such as '%H%M'; if it counts time from some start, "
            "pass counted_in='s', 'ms', 'min' or 'h', or 'd' for a spreadsheet's days"
        )
    seconds = numbers * pd.Timedelta(1, unit.replace("d", "D")).total_seconds()
    start = pd.Timestamp(0)
    if unit == "d":
        start = pd.Timestamp("1904-01-01" if column.from_1904 else "1899-12-30")
    elapsed = pd.to_timedelta(seconds.where(abs(seconds) < 7e9), "s")
    return start + elapsed.dt.round("ms" if unit == "d" else "us"), unit == unix


def _shapes(texts: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Texts that differ only in their digits have one shape. A column has few, however long."""
    codes, shapes = pd.factorize(
        np.array("\0".join(texts.tolist()).translate(_ZEROS).split("\0"), object)
    )
    return codes[: len(texts)], list(shapes)


def _split(group: Sequence[Column]) -> pd.DataFrame:
    found = _parts(group[-1])
    _refuse_slots(group[-1], found)
    if len(group) == 2:
        found.loc[(found.clock == "") & (found.date != ""), "clock"] = "?"  # so it is refused
        days = _parts(group[0]).date.mask(lambda date: date == "", group[0].texts.astype(object))
        found["date"] = days.str.removesuffix(".0").where(found.clock != "", "")
    return found


def _refuse_slots(column: Column, parts: pd.DataFrame) -> None:
    """10:00-11:30 has the form of a time and its zone, but a zone does not follow the clock."""
    dashed = (parts.zone != "").to_numpy()
    if dashed.any():
        some = parts[dashed][:1000]
        ahead = -_as_lengths(some.zone, _offset) - _as_lengths(some.clock, _nanoseconds)
        is_slot = (ahead > pd.Timedelta(0)).to_numpy() & (some.clock.str.len() <= 5)
        if is_slot.mean() >= 0.8:
            raise ValueError(
                f"{column.cell(dashed)}, which looks like a start and an end; split them into two "
                "columns, or if the second is a zone, pass a date_format that ends in %z"
            )


def _parts(column: Column) -> pd.DataFrame:
    texts = pd.Series(column.texts.astype(object), dtype=object)
    codes, shapes = _shapes(texts)
    if any(plain(shape) != shape for shape in shapes):
        codes, shapes = _shapes(texts := texts.map(plain).astype(object))
    found = {name: np.full(len(texts), "", object) for name in ("date", "clock", "zone", "year")}
    for code, alike in texts.groupby(codes):
        if match := _PARTS.fullmatch(shapes[code]):
            for name in filter(match.group, found):
                span = slice(*match.span(name))
                found[name][alike.index] = [sys.intern(text[span]) for text in alike.tolist()]
        elif not is_missing(shapes[code]):
            found["date"][alike.index] = alike
    found["date"] += found.pop("year")
    return pd.DataFrame(found, dtype=object)


def _assembled(parts: pd.DataFrame, dates: pd.Series, notes: list[str]) -> Timestamps:
    date = pd.Series(dates.reindex(parts.date).to_numpy(), dtype="datetime64[ns]")
    clock, offset = _as_lengths(parts.clock, _nanoseconds), _as_lengths(parts.zone, _offset)
    unknown = (parts.zone != "") & offset.isna()
    if parts.zone[unknown].nunique() == 1 and offset.isna().all():  # all in one named zone
        notes.append(f"Took the times as written, in {parts.zone[unknown].iloc[0]}.")
        unknown[:] = False
    unreadable = (date.isna() & (parts.date != "")) | (clock.isna() & (parts.clock != "")) | unknown
    clock[date.notna() & (parts.clock == "")] = pd.Timedelta(0)  # a date alone is its midnight
    return Timestamps(date, clock.mask(unreadable), offset, unreadable.to_numpy())


def _as_lengths(texts: pd.Series, convert: Callable[[str], int | None]) -> pd.Series:
    codes, distinct = pd.factorize(texts)
    lengths = np.array([convert(text) for text in distinct], dtype="timedelta64[ns]")
    return pd.Series(lengths[codes])


def _nanoseconds(clock: str) -> int | None:
    if not (match := _CLOCK.fullmatch(clock)):
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    if minutes > 59 or seconds > 60 or hours > (12 if match[5] else 24):
        return None
    if match[5]:
        hours = hours % 12 + 12 * (match[5] in "Pp")
    return ((hours * 60 + minutes) * 60 + seconds) * 10**9 + int((match[4] or "").ljust(9, "0")[:9])


def _offset(zone: str) -> int | None:
    if not (match := _OFFSET.search(zone)):
        return 0 if zone.upper() in _UTC else None
    return int(f"{match[1]}{int(match[2]) * 60 + int(match[3] or 0)}") * 60 * 10**9
