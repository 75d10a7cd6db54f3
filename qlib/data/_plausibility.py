"""Does a log make sense? Each check names the rows that it doubts, however they were spelled."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from qlib._numerics import Mask
from qlib.data._rounding import DAY, MINUTE, time_of_day
from qlib.data._sheet import rows_in_words
from qlib.data._words import length

_LEAP = 5  # a service this many times the next longest stands apart
_PILE = 8  # times the count at the next most common time
_FEWEST = 10  # among fewer rows, much stands apart by chance
_SECOND = pd.Timedelta(seconds=1)


class Findings(NamedTuple):
    sentences: list[str]
    stray: Mask  # the rows whose arrivals cannot be believed
    overlong: Mask  # and those whose services cannot


def examine(log: pd.DataFrame) -> Findings:
    rows = log["row"].to_numpy() if "row" in log else row_numbers(log)
    arrived, seconds = log["arrived"], (log["service"] / _SECOND).to_numpy(float)
    sentences = []

    stray = _stray_dates(arrived)
    if stray.any():
        sentences.append(
            f"A date is far from all the others in {rows_in_words(rows[stray])}, "
            f"such as {arrived[stray].iloc[0].date()}."
        )

    span = (arrived[~stray].max() - arrived[~stray].min()) if arrived.notna().any() else None
    overlong = _overlong(np.where(stray, np.nan, seconds), span / _SECOND if span else np.inf)
    if overlong.any():
        sentences.append(
            f"The service is far longer than all the others in {rows_in_words(rows[overlong])}: "
            f"{length(seconds[overlong].min())} or more, where the next is "
            f"{length(np.nanmax(seconds[~overlong & ~stray]))}. Check for a wrong date or a "
            "placeholder."
        )

    started = arrived + log["wait"].fillna(pd.Timedelta(0)) if "wait" in log else arrived
    sentences += _piles("arrivals", arrived, rows)
    sentences += _piles("ends", started + log["service"].mask(overlong), rows)
    if step := _even_step(arrived):
        sentences.append(
            f"The rows are {length(step)} apart, and each was taken for one customer. If they are "
            "counts for each interval, pass their rates to qlib.servers_needed or "
            "qlib.erlang_b_servers instead."
        )
    return Findings(sentences, stray, overlong)


def row_numbers(frame: pd.DataFrame) -> np.ndarray:
    """Its labels if they can serve, so that a filtered frame's rows keep their numbers."""
    if frame.index.dtype.kind in "iu" and frame.index.is_unique:
        return frame.index.to_numpy()
    return np.arange(len(frame))


def pile(times: pd.Series) -> Mask:
    """The rows that share one value far more often than any others do."""
    counts = times.value_counts()
    if len(counts) < 2 or counts.iloc[0] < _PILE * counts.iloc[1]:
        return np.zeros(len(times), bool)
    share = counts.iloc[0] / counts.sum()  # if it is nearly all, they are dates without times
    return (times == counts.index[0]).to_numpy() & (0.02 <= share < 0.9)


def _piles(what: str, times: pd.Series, rows: np.ndarray) -> Iterator[str]:
    for form, values in (("%Y-%m-%d %H:%M:%S", times), ("%H:%M:%S", time_of_day(times))):
        if (piled := pile(values)).any():
            yield (
                f"{piled.mean():.0%} of the {what} are piled up at exactly "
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


def _even_step(arrived: pd.Series) -> float:
    """The seconds between the rows, if they are those of a table of intervals; or else 0."""
    steps = arrived.dropna().sort_values().diff().dropna()
    if len(steps) < 3:
        return 0
    step = steps.median()
    is_even = (steps == step).mean() >= 0.8 and step / _SECOND >= 5 * MINUTE
    return step / _SECOND if is_even else 0
