"""Other logs that the same demand might have given.

One replay is swayed by its log's luck. But if arrivals are Poisson, with a rate that repeats every
day, then moving each customer to a random day gives a log that was just as likely; and the mean of
many such replays is much less swayed. The same goes for a week, and for a steady rate. A pattern is
accepted only if the counts agree with it, and the real log is as crowded as its shuffles.
"""

from typing import NamedTuple

import numpy as np
from scipy import stats

from qlib._numerics import Array
from qlib.data._rounding import DAY
from qlib.data._sizing.customers import Customers
from qlib.data._sizing.opening import Opening

_CYCLES = {"steady": 0, "daily": DAY, "weekly": 7 * DAY}
_SHUFFLES = 20
_DEVIATIONS = 2.7  # by which the real log may differ from them
_LEVEL = 0.01
_MOST_CUSTOMERS = 40_000  # a longer log has little luck in it
_MOST_REPLAYED = 200_000


class Pattern(NamedTuple):
    name: str  # one of _CYCLES
    shuffles: list[Customers]


def find(customers: Customers, opening: Opening, draw: np.random.Generator) -> Pattern | None:
    """The simplest pattern that explains the log, if any does."""
    count = len(customers.arrivals)
    if count > _MOST_CUSTOMERS:
        return None
    real = _crowding(customers, opening)
    for name, cycle in _CYCLES.items():
        if opening.span < 1.9 * cycle or not _counts_agree(opening, cycle):
            continue
        shuffles = [_shuffled(customers, opening, cycle, draw) for _ in range(_SHUFFLES)]
        crowding = np.array([_crowding(shuffle, opening) for shuffle in shuffles])
        if abs(real - crowding.mean()) <= _DEVIATIONS * crowding.std(ddof=1):
            return Pattern(name, shuffles[: _MOST_REPLAYED // count])
    return None


def moved(times: Array, opening: Opening, cycle: float, draw: np.random.Generator) -> Array:
    """Each time goes to a random open one, a whole number of cycles away if there is a `cycle`."""
    if not cycle:
        return opening.random_times(len(times), draw)
    earliest = opening.first + (times - opening.first) % cycle
    choices = (opening.last - earliest) // cycle + 1
    result, left = times.copy(), np.arange(len(times))
    for _ in range(8):  # the few that are left over stay where they are
        tried = earliest[left] + cycle * (choices[left] * draw.random(len(left)) // 1)
        is_open = opening.includes(tried)
        result[left[is_open]] = tried[is_open]
        left = left[~is_open]
    return result


def _shuffled(
    customers: Customers, opening: Opening, cycle: float, draw: np.random.Generator
) -> Customers:
    arrivals = moved(customers.arrivals, opening, cycle, draw)
    order = np.argsort(arrivals)
    return customers._replace(arrivals=arrivals[order], services=customers.services[order])


def _crowding(customers: Customers, opening: Opening) -> float:
    """The mean number that a customer finds present, if nobody is lost or has to wait."""
    arrivals, services = opening.with_lead_in(customers)
    gone = np.searchsorted(np.sort(arrivals + services), arrivals, "right")
    return (np.arange(len(arrivals)) - gone)[-len(customers.arrivals) :].mean()


def _counts_agree(opening: Opening, cycle: float) -> bool:
    """Whether the days, and for a steady rate the hours too, differ only by chance."""
    hours, days = opening.by_hour(), opening.by_day()
    tables = [days[days.open > 0.9 * days.open.max()]] if cycle <= DAY else []
    tables += [] if cycle else [hours.groupby(hours.index.hour).sum()]
    for table in tables:
        counts, exposure = table[table.open > 0][["arrivals", "open"]].to_numpy().T
        expected = counts.sum() * exposure / exposure.sum()
        if len(counts) > 1 and counts.any() and stats.chisquare(counts, expected).pvalue < _LEVEL:
            return False
    return True
