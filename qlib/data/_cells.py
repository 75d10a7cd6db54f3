"""A column's cells as numbers or as durations: decimal marks, thousands and h:mm:ss."""

import math
import re
from typing import NamedTuple

import numpy as np

from qlib._numerics import Array, Mask
from qlib.data._column import Column, Doubts, plain

TWO_PARTS = ("h:mm", "m:ss")
_DURATION = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]?\d):([0-5]?\d(?:[.,]\d+)?)")
_TWO_PART_DURATION = re.compile(r"(\d+):([0-5]\d(?:[.,]\d+)?)")
_NO_SECONDS = re.compile(r"(\d+):[0-5]\d:00(\.0+)?")
_TWELVE_HOURS = re.compile(r"(\d\d?):(\d\d)(?::(\d\d))?\s*([AP])\.?M\.?", re.I)
_MOMENT = re.compile(r"\d{1,4}([-/.])\w{1,3}\1\d{2,4}.*|.*\d:\d\d.*", re.S)
_MISSING = {"", "-", "–", "—", "?", "\\n"}
_MISSING |= {"na", "n/a", "#n/a", "<na>", "nan", "nat", "none", "null"}


def _number_pattern(mark: str, separator: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{separator} '’]\d{{3}})+)"
    return re.compile(rf"[-+]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d+)?")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


class Lengths(NamedTuple):
    values: Array  # NaN where there is none
    in_seconds: bool  # they were written as durations, and not as plain numbers


def is_missing(cell: object) -> bool:
    return isinstance(cell, str) and cell.casefold() in _MISSING


def is_time(cell: str | float) -> bool:
    patterns = (*_NUMBER.values(), _DURATION, _TWO_PART_DURATION)
    return not isinstance(cell, str) or any(pattern.fullmatch(plain(cell)) for pattern in patterns)


def has_a_decimal_point(cell: str | float) -> bool:
    """One that cannot be a mark of thousands."""
    return bool(_NUMBER["."].fullmatch(str(cell)) and not _NUMBER[","].fullmatch(str(cell)))


def looks_like_a_timestamp(text: str) -> bool:
    return bool(_MOMENT.fullmatch(text)) and sum(map(str.isdigit, text)) > len(text) / 3


def lengths(column: Column, decimal: str | None, unit: str | None, doubts: Doubts) -> Lengths:
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal is {decimal!r}; it must be '.' or ','")
    if unit == "m:ss":
        column = _without_added_seconds(column, doubts.notes)
    values = column.numbers.copy()
    is_text, in_seconds = np.isnan(values), np.zeros(len(values), bool)
    unreadable = in_seconds.copy()
    parsed = _parse(column if is_text.all() else column.only(is_text), decimal, unit, doubts.notes)
    values[is_text], in_seconds[is_text], unreadable[is_text] = parsed
    # A zero is the same in any unit.
    if in_seconds.any() and (numbers := ~in_seconds & (values > 0)).any():
        raise ValueError(
            f"{column.cell(numbers)} and {column.cell(in_seconds)}, so the column mixes "
            "durations with plain numbers of unknown unit; write them all one way"
        )
    unreadable |= (values < 0) | np.isinf(values)
    if unreadable.any():
        message = _refusal(column, unreadable)
        if "unit='m:ss'" in message:
            raise ValueError(message)  # a question, which no count of missing cells answers
        doubts.refuse(column, unreadable, message, is_spelling=bool(unreadable.all()))
        values[unreadable] = np.nan
    return Lengths(values, bool(in_seconds.any()))


def _without_added_seconds(column: Column, notes: list[str]) -> Column:
    """Excel takes 3:45 for hours and minutes, and may save it as 03:45:00."""
    hours = column.map(lambda text: m[1] if (m := _NO_SECONDS.fullmatch(text)) else math.nan)
    padded = ~np.isnan(hours)
    if (column.map(is_time, bool) & ~padded).any():
        padded &= hours >= 24
    if not padded.any():
        return column
    notes.append(f"{column.cell(padded).capitalize()}; took such values for minutes and seconds.")
    shortened = column.map(lambda text: text.rpartition(":")[0], object)
    return column._replace(
        texts=np.where(padded, shortened, column.texts).astype(column.texts.dtype)
    )


def _parse(
    column: Column, decimal: str | None, unit: str | None, notes: list[str]
) -> tuple[Array, Mask, Mask]:
    """The values, which of them were durations, and which cells cannot be read."""
    between_digits = np.strings.strip(column.texts, "0123456789")
    kinds = {mark: (between_digits == mark) & (column.texts != mark) for mark in ("", ".", ",")}
    del between_digits
    mark = decimal or _decimal_mark(column, kinds)
    simple = kinds[""] | kinds[mark]
    texts = column.texts if simple.all() else column.texts[simple]
    values = np.full(len(simple), math.nan)
    values[simple] = (np.strings.replace(texts, ",", ".") if mark == "," else texts).astype(float)
    others = column.only(~simple)
    values[~simple] = others.map(lambda text: _number(text, mark))
    is_number = ~np.isnan(values)
    others = column.only(~is_number)
    values[~is_number] = others.map(lambda text: _seconds(text, unit))
    is_duration = ~np.isnan(values) & ~is_number
    unreadable = ~is_number & ~is_duration
    unreadable[~is_number] &= ~others.map(is_missing, bool)
    if mark == "," and not decimal:
        notes.append("Read commas as decimal marks.")
    return values, is_duration, unreadable


def _refusal(column: Column, unreadable: Mask) -> str:
    """What is wrong with the first of these cells."""
    text = plain(column.text(unreadable.argmax()))
    if _TWO_PART_DURATION.fullmatch(text):
        cause = (
            "which could be hours and minutes or minutes and seconds; "
            "pass unit='h:mm' or unit='m:ss'"
        )
    elif _TWELVE_HOURS.fullmatch(text):
        cause = (
            "a time of day; give it to qlib.data.read_log as arrived, started or ended, "
            "or pass unit='h:mm' if it is really a length of time"
        )
    elif is_time(text.removeprefix("-")) and (text[0] == "-" or _number(text, ".") == math.inf):
        cause = "but a time must be finite and not negative"
    elif text.startswith("="):
        cause = "a formula without its value; open the file in a spreadsheet and save it again"
    elif looks_like_a_timestamp(text) and re.search(r"\d[-/ ]\w|\d\.\d+\.\d", text):
        cause = (
            "a date or clock time and not a length of time; read the file with qlib.data.read_log"
        )
    else:
        cause = "which is not a number or h:mm:ss; remove any unit or remark, or delete the row"
    return f"{column.cell(unreadable)}, {cause}"


def _decimal_mark(column: Column, kinds: dict[str, Mask]) -> str:
    """The mark that the column's unambiguous values use. `kinds` tell the plain numbers."""
    telling = ~kinds[""]
    for mark in ".,":  # one plain decimal that cannot be thousands speaks for all of them
        for k in np.flatnonzero(kinds[mark] & telling)[:100]:
            if not all(pattern.fullmatch(column.texts[k]) for pattern in _NUMBER.values()):
                telling &= ~kinds[mark]
                telling[k] = True
                break
    sample = column.only(telling)
    point, comma = (sample.map(_NUMBER[mark].fullmatch, bool) for mark in ".,")
    if (point & ~comma).any() and (comma & ~point).any():
        raise ValueError(
            f"{sample.cell(point & ~comma)} and {sample.cell(comma & ~point)}, so the "
            "column mixes decimal points and commas; write them all one way"
        )
    if (point != comma).any():
        return "." if (point & ~comma).any() else ","
    # 1.234 is a decimal, unless semicolons or values such as 950 suggest a thousands separator.
    hundreds = (np.strings.str_len(column.texts) == 3) & kinds[""]
    marks = ".," if column.delimiter == ";" or hundreds.any() else ","
    if (doubtful := point & sample.map(lambda t: any(m in t for m in marks), bool)).any():
        raise ValueError(
            f"{sample.cell(doubtful)}, which could be a decimal or a number of thousands; "
            "pass the file's decimal mark as decimal='.' or decimal=','"
        )
    return "."


def _number(text: str, mark: str) -> float:
    if not _NUMBER[mark].fullmatch(text):
        return math.nan
    return float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))


def _seconds(text: str, unit: str | None) -> float:
    if match := _DURATION.fullmatch(text):
        parts = match.groups("0")
    elif unit in TWO_PARTS and (match := _TWO_PART_DURATION.fullmatch(text)):
        parts = ("0", *match.groups(), "0") if unit == "h:mm" else ("0", "0", *match.groups())
    elif unit == "h:mm" and (match := _TWELVE_HOURS.fullmatch(text)):  # as Excel may show a length
        parts = ("0", str(int(match[1]) % 12 + 12 * (match[4] in "Pp")), match[2], match[3] or "0")
    else:
        return math.nan
    days, hours, minutes, seconds = (float(part.replace(",", ".")) for part in parts)
    return ((24 * days + hours) * 60 + minutes) * 60 + seconds
