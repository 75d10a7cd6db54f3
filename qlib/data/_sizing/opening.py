"""When the system was open and observed, and how much demand each of those hours had."""

import math

import numpy as np
import pandas as pd
from scipy import stats

from qlib._numerics import Array, Mask
from qlib.data._rounding import DAY, HOUR
from qlib.data._sizing.customers import Customers

_BREAK = 40  # a gap this many times the median gaps on both sides of it is not chance
_SHORTEST_BREAK = 2 * HOUR
_NEIGHBOURS = 10


class Opening:
    """The log's time is cut into pieces at each hour and each break. A piece is open or not."""

    def __init__(self, customers: Customers) -> None:
        arrivals = customers.arrivals
        self.first, self.last = arrivals[0], arrivals[-1]
        self.span = self.last - self.first
        hours = np.arange(self.last // HOUR + 1) * HOUR
        self._clock = customers.at(hours)
        self._arrivals = np.bincount((arrivals // HOUR).astype(int), minlength=len(hours))
        covered = np.diff([self.first, *hours[1:], self.last])
        closed = self._never_used(self._clock.hour, covered)
        closed |= self._never_used(self._clock.day_of_week, covered)
        open_until = np.interp(arrivals, np.append(hours, hours[-1] + HOUR), _sums(HOUR * ~closed))
        starts, ends = _breaks(arrivals, open_until)

        self._edges = np.unique([self.first, *hours[1:], *starts, *ends, self.last])
        pieces = self._edges[:-1]
        self._hour = (pieces // HOUR).astype(int)
        in_break = np.searchsorted(starts, pieces, "right") > np.searchsorted(ends, pieces, "right")
        self._is_open = ~in_break & ~closed[self._hour]
        self._lengths = np.diff(self._edges) * self._is_open
        self.time = self._lengths.sum()
        self.is_always = bool(self._is_open.all())
        # After this long the log can begin again, at an hour at which it is open.
        self.period = (self.span // DAY + 1) * DAY if closed.any() else self.span

        self._work = np.diff(_work_until(self._edges, *self.with_lead_in(customers))).clip(0)
        self._work *= self._is_open
        self.load = max(self._work.sum() / self.time, customers.services.sum() / self.period)

    def with_lead_in(self, customers: Customers) -> tuple[Array, Array]:
        """The customers after enough of the log's own end, so that it does not begin empty."""
        arrivals, services = customers.arrivals, customers.services
        reach = max(services.max(), 20 * services.mean())
        rounds = min(math.ceil(reach / self.period), 10**6 // len(arrivals) + 1)
        earlier = (arrivals - self.period * np.arange(rounds, 0, -1)[:, None]).ravel()
        kept = (earlier >= self.first - reach) & (earlier < self.first - 1e-6)
        return np.append(earlier[kept], arrivals), np.append(
            np.tile(services, rounds)[kept], services
        )

    def includes(self, times: Array) -> Mask:
        piece = np.searchsorted(self._edges, times, "right")
        return np.concatenate([[False], self._is_open, [False]])[piece]

    def elapsed(self, times: Array) -> Array:
        """The open time before each of the `times`."""
        return np.interp(times, self._edges, _sums(self._lengths))

    def random_times(self, count: int, draw: np.random.Generator) -> Array:
        piece = draw.choice(len(self._lengths), count, p=self._lengths / self.time)
        return self._edges[piece] + draw.random(count) * self._lengths[piece]

    def by_hour(self) -> pd.DataFrame:
        """Each hour's arrivals, its open seconds, and the server-seconds needed in those."""
        sums = {"open": self._lengths, "work": self._work}
        table = {name: np.bincount(self._hour, x, len(self._clock)) for name, x in sums.items()}
        return pd.DataFrame({"arrivals": self._arrivals, **table}, self._clock)

    def by_day(self, **hourly: Array) -> pd.DataFrame:
        """The sums of `by_hour` and of any other `hourly` values, by the local date."""
        dates = self._clock.tz_localize(None).normalize().rename("day")
        return self.by_hour().assign(**hourly).groupby(dates).sum()

    def hourly(self, customers: Customers, values: np.ndarray) -> np.ndarray:
        """The sum of the customers' `values` in each hour of arrival."""
        return np.bincount((customers.arrivals // HOUR).astype(int), values, len(self._clock))

    def _never_used(self, labels: pd.Index, covered: Array) -> Mask:
        """The hours with a label, such as Sunday, that has no arrival, if chance cannot be why."""
        counts, exposure = (np.bincount(labels, x) for x in (self._arrivals, covered))
        empty = (counts == 0) & (exposure > 0)
        expected = np.exp(-counts.sum() * exposure[exposure > 0] / exposure.sum()).sum()
        return empty[labels] & (stats.poisson.sf(empty.sum() - 1, expected) < 1e-3)


def _breaks(arrivals: Array, open_until: Array) -> tuple[Array, Array]:
    """The starts and ends of the gaps at which arrivals stop, and later resume, abruptly.

    `open_until` has the time before each arrival, less the hours that are always closed.
    """
    times, first = np.unique(arrivals, return_index=True)
    gaps = np.diff(open_until[first])
    starts, ends = [], []
    for k in np.flatnonzero((np.diff(times) > _SHORTEST_BREAK) & (gaps > 20 * np.median(gaps))):
        sides = gaps[max(k - _NEIGHBOURS, 0) : k], gaps[k + 1 : k + 1 + _NEIGHBOURS]
        usual = max(np.median(side) for side in sides if len(side))
        if gaps[k] > _BREAK * usual:
            starts.append(times[k] + usual)
            ends.append(times[k + 1] - usual)
    return np.array(starts), np.array(ends)


def _sums(values: Array) -> Array:
    return np.append(0, values.cumsum())


def _work_until(times: Array, arrivals: Array, services: Array) -> Array:
    """The server-seconds used before each time, if nobody were lost or had to wait."""

    def time_since(events: Array) -> Array:
        before = np.searchsorted(events, times)
        return before * times - _sums(events)[before]

    return time_since(arrivals) - time_since(np.sort(arrivals + services))
