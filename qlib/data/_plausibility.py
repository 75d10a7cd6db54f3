"""Does a log make sense? Each check names the rows that it doubts, however they were spelled."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from qlib._numerics import Mask
from qlib.data._rounding import DAY, MINUTE, time_of_day
from qlib.data._sheet import rows_in_words
from qlib.data._words import length, percent

_LEAP = 5  # a service this many times the next longest stands apart
_PILE = 4  # times one more than the count at the next most common time
_FEWEST = 10  # among fewer rows, much stands apart by chance
_FEW, _SOME = 0.002, 0.02  # shares of the rows
_SECOND = pd.Timedelta(seconds=1)


class Findings(NamedTuple):
    sentences: list[str]
    stray: Mask  # the rows whose arrivals cannot be believed
    unknown: Mask  # those whose services cannot
    overlong: Mask  # and those whose services are odd, but may be real


def examine(log: pd.DataFrame) -> Findings:
    rows = log["row"].to_numpy() if "row" in log else row_numbers(log)
    arrived = log["arrived"]
    sentences = []

    stray = _stray_dates(arrived)
    if stray.any():
        sentences.append(
            f"A date is far from all the others in {rows_in_words(rows[stray])}, "
            f"such as {arrived[stray].iloc[0].date()}."
        )

    seconds = (log["service"] / _SECOND).mask(stray).to_numpy(float)
    span = (arrived[~stray].max() - arrived[~stray].min()) if arrived.notna().any() else None
    span = span / _SECOND if span else np.inf
    repeated = _repeated_longest(seconds)
    overlong = repeated | _overlong(seconds, span)
    if overlong.any():
        sentences.append(
            f"The service is far longer than all the others in {rows_in_words(rows[overlong])}: "
            f"{length(seconds[overlong].min())} or more, where the next is "
            f"{length(np.nanmax(seconds[~overlong]))}. Check for a wrong date or a placeholder."
        )

    started = arrived + log["wait"].fillna(pd.Timedelta(0)) if "wait" in log else arrived
    ends = started + log["service"].mask(overlong | stray)
    sentences += [*_piles("arrivals", arrived, rows), *_piles("ends", ends, rows)]
    at_export = pile(ends, _FEW) & (ends == ends.max()).to_numpy()  # so they had not really ended
    if (copies := _copies(log)).any():
        sentences.append(
            f"The times in {rows_in_words(rows[copies])} repeat those of an earlier row exactly. "
            "Unless those customers came and left together, remove the duplicates."
        )
    if step := _even_step(arrived):
        sentences.append(
            f"The rows are {length(step)} apart, and each was taken for one customer. If they are "
            "counts for each interval, pass their rates to qlib.servers_needed or "
            "qlib.erlang_b_servers instead."
        )
    unknown = repeated | at_export | (overlong & (seconds > span / 4))
    return Findings(sentences, stray, unknown, overlong & ~unknown)


def row_numbers(frame: pd.DataFrame) -> np.ndarray:
    """Its labels if they can serve, so that a filtered frame's rows keep their numbers."""
    if frame.index.dtype.kind in "iu" and frame.index.is_unique:
        return frame.index.to_numpy()
    return np.arange(len(frame))


def pile(times: pd.Series, least_share: float = _SOME) -> Mask:
    """The rows that share one value far more often than any others do."""
    counts = times.value_counts()
    if len(counts) < 2 or counts.iloc[0] < _PILE * (counts.iloc[1] + 1):
        return np.zeros(len(times), bool)
    share = counts.iloc[0] / counts.sum()  # if it is nearly all, they are dates without times
    return (times == counts.index[0]).to_numpy() & (least_share <= share < 0.9)


def _piles(what: str, times: pd.Series, rows: np.ndarray) -> Iterator[str]:
    piles = {"%Y-%m-%d %H:%M:%S": pile(times, _FEW), "%H:%M:%S": pile(time_of_day(times))}
    for form, piled in piles.items():
        if piled.any():
            yield (
                f"{percent(piled.mean())} of the {what} are piled up at exactly "
                f"{times[piled].iloc[0]:{form}}, in {rows_in_words(rows[piled])}. Check whether "
                "that is a placeholder for a time that was not recorded."
            )
            return


def _stray_dates(arrived: pd.Series) -> Mask:
    """Those that lie beyond the bulk of the log by several times its length."""
    days = (arrived.dt.tz_localize(None).dt.as_unit("s") - pd.Timestamp(0).as_unit("s")) / _SECOND
    days = days.to_numpy(float) / DAY
    known = np.sort(days[~np.isnan(days)])
    if len(known) < 3:
        return np.zeros(len(days), bool)
    if len(known) < _FEWEST:
        return abs(days - np.median(known)) > 3650
    outer = max(1, len(known) // 20)
    low, high = known[outer], known[-1 - outer]
    reach = max(high - low, 1)
    return (days < low - reach) | (days > high + reach)


def _overlong(seconds: np.ndarray, span: float) -> Mask:
    """Those above a leap in the sorted services, if they are few or outlast the whole log.

    Many long services that fit in the log are another kind of customer.
    """
    longest = np.sort(seconds[seconds > 0])[::-1]
    count = np.arange(1, len(longest))  # above each step down
    leaps = longest[:-1] / longest[1:] >= (_LEAP if len(longest) >= _FEWEST else 100)
    are_few = count <= max(3, len(longest) / 100)
    outlast = (longest[:-1] > max(span, 30 * DAY)) & (count <= 0.75 * len(longest))
    matter = longest.cumsum()[:-1] > 0.02 * longest.sum()
    found = np.flatnonzero(leaps & (are_few | outlast) & matter)
    return seconds >= longest[found[-1]] if len(found) else np.zeros(len(seconds), bool)


def _repeated_longest(seconds: np.ndarray) -> Mask:
    """A placeholder such as 9999 stands above the real lengths, and is always the same."""
    values, counts = np.unique(seconds[seconds > 0], return_counts=True)
    if len(values) < _FEWEST or counts[-1] < 5 or values[-1] < 2 * values[-2]:
        return np.zeros(len(seconds), bool)
    return seconds == values[-1]


def _copies(log: pd.DataFrame) -> Mask:
    """The rows that repeat another, if there are far more than coarse times would give."""
    times = log[["arrived", "service"]]
    copies = (times.duplicated() & times.notna().all(axis=1)).to_numpy()
    together = times.arrived.value_counts()
    same_service = (times.service.value_counts(normalize=True) ** 2).sum()
    by_chance = (together * (together - 1) / 2).sum() * same_service
    return copies & (copies.sum() > max(4, _SOME * len(log), 4 * by_chance))


def _even_step(arrived: pd.Series) -> float:
    """The seconds between the rows, if they are those of a table of intervals; or else 0."""
    steps = arrived.dropna().sort_values().diff().dropna()
    if len(steps) < 3:
        return 0
    step = steps.median()
    is_even = (steps == step).mean() >= 0.8 and step / _SECOND >= 5 * MINUTE
    return step / _SECOND if is_even else 0
