"""Are these arrivals a steady Poisson stream?

Its counts in equal stretches of time have a variance equal to their mean. Each check measures that
ratio, by Pearson's statistic over its degrees of freedom, on another scale of time.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from qlib._numerics import Array
from qlib.data import _rounding
from qlib.data._rounding import DAY, HOUR

_LEVEL = 0.003  # for each of three checks, so that under 1% of steady logs get a warning
_LEAST_EFFECT = 0.1  # a long log shows departures too small to matter
_FEWEST = 50
_STRETCHES, _PER_STRETCH, _PER_WINDOW = 28, 10, 3
_LONGEST_WINDOW = 1800.0  # seconds; within twice this, a daily cycle is nearly flat


class Steadiness(NamedTuple):
    """Whether the log passed, a `verdict` in words, and the `checks` behind it."""

    steady: bool
    verdict: str
    checks: pd.DataFrame


def steadiness(arrived: pd.Series) -> Steadiness:
    """Check datetimes of arrival against a Poisson stream of constant rate.

    The checks compare the hours of the day, equal stretches of the whole log, and neighbouring
    short windows. Each gives the ratio of the counts' variance to a Poisson stream's, and the
    probability `p` that such a stream strays so far. A check fails if `p` is below 0.003 and the
    ratio is a tenth or more from 1. It needs 50 arrivals.
    """
    if not isinstance(arrived, pd.Series | pd.Index) or arrived.dtype.kind != "M":
        raise TypeError("arrived must be a Series of datetimes, such as log['arrived']")
    times = pd.DatetimeIndex(arrived).dropna().sort_values()
    if len(times) < _FEWEST or times[0] == times[-1]:
        raise ValueError(
            f"arrived has {len(times)} arrivals at {times.nunique()} different times; "
            f"the checks need {_FEWEST}, spread over time"
        )
    seconds, tick = _spread_within_ticks(times)
    start_of_day = _rounding.time_of_day(pd.Series(times[:1]))[0].total_seconds()
    stretches = min(_STRETCHES, len(times) // _PER_STRETCH)
    counts = np.histogram(seconds, stretches, (0, seconds.max()))[0]
    checks = {
        "Hours of the day": _by_hour(seconds + start_of_day) if tick < DAY else None,
        "Stretches of the log": _pearson(counts, np.ones(stretches)),
        "Neighbouring windows": _neighbours(seconds, tick),
    }
    table = pd.DataFrame.from_dict(
        {name: check for name, check in checks.items() if check}, "index", columns=["ratio", "p"]
    )
    table["passed"] = (table.p >= _LEVEL) | (abs(table.ratio - 1) < _LEAST_EFFECT)
    verdict = _verdict(table)
    if tick >= DAY:
        verdict += " They have only dates, so the hours of the day cannot be checked."
    return Steadiness(bool(table.passed.all()), verdict, table.rename_axis("check"))


def _spread_within_ticks(times: pd.DatetimeIndex) -> tuple[Array, float]:
    """Seconds from the first arrival. Times rounded to the minute, say, are spread over it."""
    nanoseconds = (times - times[0]).as_unit("ns").asi8
    common = float(np.gcd.reduce(nanoseconds)) / 1e9
    tick = max(_rounding.tick(times), common if common < HOUR else 0)
    if tick < DAY and times.is_unique:  # with no ties, it may be a timetable instead
        return nanoseconds / 1e9, 0.0
    return nanoseconds / 1e9 + tick * np.random.default_rng(0).random(len(times)), tick


def _by_hour(seconds: Array) -> tuple[float, float] | None:
    start, end = seconds.min(), seconds.max()
    if end - start < 2 * DAY:  # the stretches then show the same
        return None
    hours = 24 if len(seconds) >= 24 * 5 else 6
    width, edges = DAY / hours, np.arange(hours) * DAY / hours
    until_end, until_start = (
        t // DAY * width + (t % DAY - edges).clip(0, width) for t in (end, start)
    )
    counts = np.bincount((seconds % DAY // width).astype(int), minlength=hours)
    return _pearson(counts, until_end - until_start)


def _pearson(counts: np.ndarray, exposure: Array) -> tuple[float, float]:
    """Only too much variance counts here. Too little shows among neighbours."""
    result = stats.chisquare(counts, counts.sum() * exposure / exposure.sum())
    return float(result.statistic) / (len(counts) - 1), float(result.pvalue)


def _neighbours(seconds: Array, tick: float) -> tuple[float, float] | None:
    """Given the count in two windows, each arrival is in either as by the toss of a coin."""
    width = min(_PER_WINDOW * seconds.max() / len(seconds), _LONGEST_WINDOW)
    width = math.ceil(width / tick) * tick if tick else width
    whole = seconds < seconds.max() // (2 * width) * 2 * width
    pair, side = np.divmod(seconds[whole] // width, 2)
    pairs = pd.Series(2 * side - 1).groupby(pair).agg(["sum", "size"]).query("size > 1")
    if len(pairs) < 10:
        return None
    statistic, variance = (pairs["sum"] ** 2 / pairs["size"]).sum(), (2 - 2 / pairs["size"]).sum()
    law = stats.gamma(len(pairs) ** 2 / variance, scale=variance / len(pairs))
    return statistic / len(pairs), 2 * min(law.cdf(statistic), law.sf(statistic))


def _verdict(table: pd.DataFrame) -> str:
    if table.passed.all():
        return "These arrivals look like a steady Poisson stream."
    causes = {
        "Hours of the day": "their rate changes with the hour of the day",
        "Stretches of the log": "their rate differs between stretches of the log",
        "Neighbouring windows": "they come in bunches",
    }
    found = [
        causes[str(name)] if ratio > 1 else "they come more regularly than at random"
        for name, ratio in table.ratio[~table.passed].items()
    ]
    return f"Warning: these arrivals are not a steady Poisson stream: {'; '.join(found)}."
