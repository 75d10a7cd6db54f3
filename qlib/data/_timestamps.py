"""A column's cells as timestamps, in three parts: a date, a time of day, and a zone's offset."""

import re
import sys
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from qlib._numerics import Mask
from qlib.data import _dates
from qlib.data._cells import Column, is_missing, plain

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


def parse(
    groups: Sequence[Sequence[Column]], spelling: Spelling, notes: list[str]
) -> list[Timestamps]:
    """Each group is one column, or a date's and a time's. All write their dates in one order."""
    if spelling.counted_in not in (None, *_COUNTED_IN):
        raise ValueError(f"counted_in is {spelling.counted_in!r}; it must be one of {_COUNTED_IN}")
    quick = [_by_pandas(g[0], spelling.counted_in, notes) if len(g) == 1 else None for g in groups]
    parts = {k: _split(group) for k, group in enumerate(groups) if quick[k] is None}
    written = pd.Index([text for part in parts.values() for text in part.date.unique() if text])
    try:
        dates = _dates.parse(written.unique().astype(object), spelling.dayfirst, spelling.yearfirst)
    except _dates.OrderInDoubt as doubt:
        text, arguments = doubt.args
        k = next(k for k, part in parts.items() if (part.date == text).any())
        raise ValueError(
            f"{groups[k][0].cell((parts[k].date == text).to_numpy())}, and no date in the file "
            f"shows the order of day, month and year; pass {arguments}"
        ) from None
    return [found or _assembled(parts[k], dates, notes) for k, found in enumerate(quick)]


def _by_pandas(column: Column, counted_in: str | None, notes: list[str]) -> Timestamps | None:
    """Plain numbers, and the ISO spelling without a zone, need no taking apart."""
    codes, shapes = _shapes(texts := pd.Series(column.texts.astype(object), dtype=object))
    present = [shape for shape in shapes if not is_missing(shape)]
    texts = texts.mask(np.array([is_missing(shape) for shape in shapes], bool)[codes])
    if not present:
        return None
    if all(map(_ISO.fullmatch, present)):
        stamps = pd.to_datetime(texts, format="ISO8601", errors="coerce")
    elif all(re.fullmatch(r"0+(\.0+)?", shape) for shape in present):
        if not counted_in and set(present) <= {"0.00", "00.00"}:
            return None  # times of day, with a point
        stamps = _counted(column, pd.to_numeric(texts), counted_in, notes)
    else:
        return None
    stamps = stamps.where(stamps.dt.year.between(1899, 2200)).astype("datetime64[ns]")
    date, no_offset = stamps.dt.normalize(), pd.Series(pd.NaT, texts.index, "timedelta64[ns]")
    return Timestamps(date, stamps - date, no_offset, (stamps.isna() & texts.notna()).to_numpy())


def _counted(column: Column, numbers: pd.Series, unit: str | None, notes: list[str]) -> pd.Series:
    if not unit and numbers.dropna().between(1.9e13, 2.2e13).all():
        return pd.to_datetime(
            column.texts.astype(object), format="%Y%m%d%H%M%S", errors="coerce"
        ).to_series(numbers.index)
    if not unit:
        fits = [u for u, low in _UNIX.items() if numbers.dropna().between(low / 2, 4 * low).all()]
        if not fits:
            raise ValueError(
                f"{column.cell(numbers.notna().to_numpy())}, a plain number; if it counts time "
                "from some start, pass counted_in='s', 'min' or 'h', or 'd' for a spreadsheet's "
                "days; if it is a date, pass it with its time as a pair of columns"
            )
        unit = fits[0]
        notes.append(f"Read {column.name!r} as Unix time, so its hours are those of UTC.")
    seconds = numbers * pd.Timedelta(1, unit.replace("d", "D")).total_seconds()
    start = pd.Timestamp(1899, 12, 30) if unit == "d" else pd.Timestamp(0)
    elapsed = pd.to_timedelta(seconds.where(abs(seconds) < 7e9), "s")
    return start + elapsed.dt.round("ms" if unit == "d" else "us")


def _shapes(texts: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Texts that differ only in their digits have one shape. A column has few, however long."""
    codes, shapes = pd.factorize(
        np.array("\0".join(texts.tolist()).translate(_ZEROS).split("\0"), object)
    )
    return codes[: len(texts)], list(shapes)


def _split(group: Sequence[Column]) -> pd.DataFrame:
    found = _parts(group[-1])
    if len(group) == 2:
        found.loc[(found.clock == "") & (found.date != ""), "clock"] = "?"  # so it is refused
        days = _parts(group[0]).date.mask(lambda date: date == "", group[0].texts.astype(object))
        found["date"] = days.str.removesuffix(".0").where(found.clock != "", "")
    return found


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
