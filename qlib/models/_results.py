"""The distributions that the models return."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from qlib import _checks
from qlib._numerics import Array, first_whole
from qlib.models._levels import Levels

Split = Callable[[float], tuple[float, float]]
"""The probabilities of at most a given time and of more, each to its own relative accuracy."""


class Distribution:
    _origin: tuple[Any, str]

    def __init__(
        self, mean: Callable[[], float], var: Callable[[], float], support: tuple[float, float]
    ) -> None:
        self._mean, self._var, self._support = mean, var, support

    def __repr__(self) -> str:
        return f"{self._origin[0]!r}.{self._origin[1]}"

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr, self._origin

    def mean(self) -> float:
        """The mean; `inf` if it does not exist."""
        return float(self._mean())

    def var(self) -> float:
        """The variance; `inf` if it does not exist."""
        return float(self._var())

    def std(self) -> float:
        """The standard deviation."""
        return math.sqrt(self.var())

    def cdf(self, x: ArrayLike) -> Any:
        """The probability of at most `x`."""
        return _plain(self._both(_checks.reals("x", x))[0])

    def sf(self, x: ArrayLike) -> Any:
        """The probability of more than `x`. Unlike `1 - cdf(x)`, it is accurate when tiny."""
        return _plain(self._both(_checks.reals("x", x))[1])

    def ppf(self, q: ArrayLike) -> Any:
        """The least value at which `cdf` reaches `q`; `ppf(0.95)` is the 95th percentile."""
        return self._quantiles(q, from_above=False)

    def isf(self, q: ArrayLike) -> Any:
        """The least value at which `sf` is down to `q`."""
        return self._quantiles(q, from_above=True)

    def _both(self, x: Array) -> tuple[Array, Array]:
        lowest, highest = self._support
        below = np.array(x >= highest, dtype=float)
        above = np.array(1 - below)
        if (inside := (x >= lowest) & (x < highest)).any():
            below[inside], above[inside] = self._inside(np.minimum(x[inside], 1e300))
        # The smaller side is the accurate one, and taking both from it keeps their sum at 1.
        return np.where(below < above, below, 1 - above), np.where(below < above, 1 - below, above)

    def _quantiles(self, q: ArrayLike, from_above: bool) -> Any:
        share = _checks.reals("q", q)
        if ((share < 0) | (share > 1)).any():
            raise ValueError(
                "q must be a probability from 0 to 1; write the 95th percentile as 0.95"
            )
        values = np.where(share == float(from_above), *map(float, self._support))
        if (inside := (share > 0) & (share < 1)).any():
            values[inside] = self._invert(share[inside], from_above)
        return _plain(values)

    def _inside(self, x: Array) -> tuple[Array, Array]:
        raise NotImplementedError

    def _invert(self, shares: Array, from_above: bool) -> Array:
        raise NotImplementedError


class CountDistribution(Distribution):
    """The law of a number of customers, with the methods of a frozen SciPy distribution.

    The models build these; the constructor is not part of the interface.

    Examples
    --------
    >>> size = qlib.MMc(arrival_rate=1, service_rate=2, servers=1).system_size
    >>> size.pmf([0, 1, 2]).round(12)
    array([0.5  , 0.25 , 0.125])
    >>> size.ppf(0.99)
    6.0
    """

    def __init__(
        self,
        levels: Callable[[float], Levels],
        last: float,
        moments: Callable[[], tuple[float, float]] | None = None,
    ) -> None:
        both = moments or (lambda: levels(last).moments())
        super().__init__(lambda: both()[0], lambda: both()[1], (0, last))
        self._levels = levels

    def pmf(self, x: ArrayLike) -> Any:
        """The probability of exactly `x` customers."""
        counts = _checks.reals("x", x)
        masses = np.zeros(counts.shape)
        possible = (counts >= 0) & (counts <= min(self._support[1], 1e300))
        if (possible := possible & (counts == np.floor(counts))).any():
            masses[possible] = self._levels(counts[possible].max()).at(counts[possible])
        return _plain(masses)

    def _inside(self, x: Array) -> tuple[Array, Array]:
        counts = np.floor(x)
        levels = self._levels(counts.max())
        return levels.upto(counts), levels.above(counts)

    def _invert(self, shares: Array, from_above: bool) -> Array:
        def reached(counts: Array) -> Any:
            below, above = self._both(counts)
            return above <= shares if from_above else below >= shares

        high = np.zeros(shares.shape)
        while not (enough := reached(high)).all():
            high = np.where(enough, high, 2 * high + 1)
            _checks.within_limit("the count at q", high.max(), 2**52, "lower the utilization")
        return first_whole(reached, (high - 1) // 2, high)


class TimeDistribution(Distribution):
    """The law of a waiting or system time, with the methods of a frozen SciPy distribution.

    A wait is zero with positive probability, so `sf(0)` is the probability of waiting at all.
    The models build these; the constructor is not part of the interface.

    Examples
    --------
    >>> wait = qlib.MMc(arrival_rate=10, service_rate=1, servers=14).wait
    >>> round(wait.sf(0), 4), round(wait.ppf(0.99), 4)
    (0.1741, 0.7143)
    """

    def __init__(
        self,
        split: Callable[[], Split],
        mean: Callable[[], float],
        var: Callable[[], float],
        scale: float,
        support: tuple[float, float] = (0, math.inf),
        least_tail: float = 1e-300,
    ) -> None:
        super().__init__(mean, var, support)
        self._build_split, self._scale, self._least_tail = split, scale, least_tail
        self._split: Split | None = None

    def _inside(self, x: Array) -> tuple[Array, Array]:
        split = self._split = self._split or self._build_split()
        below, above = np.clip([split(time) for time in x.tolist()], 0, 1).T
        return below, above

    def _invert(self, shares: Array, from_above: bool) -> Array:
        if (shares if from_above else 1 - shares).min() < 0.999 * self._least_tail:
            raise ValueError(
                f"q leaves a tail below {self._least_tail:g}, the limit that this distribution "
                "resolves; ask for a less extreme quantile"
            )
        pairs = ((1 - q, q) if from_above else (q, 1 - q) for q in shares.tolist())
        return np.array([self._quantile(below, above) for below, above in pairs])

    def _quantile(self, below: float, above: float) -> float:
        reached = [math.inf]

        def shortfall(time: float) -> float:
            """Positive before the quantile; on a log scale, where tails are nearly straight."""
            cdf, sf = (max(float(side), 1e-320) for side in self._both(np.array(time)))
            gap = math.log(below) - math.log(cdf) if below < above else math.log(sf / above)
            if gap <= 0:
                reached.append(time)
            return gap

        if shortfall(self._support[0]) <= 0:
            return self._support[0]
        low = high = max(self._scale, self.mean()) if self.mean() < math.inf else self._scale
        while shortfall(high) > 0:
            low, high = high, 2 * high
        while low == high or shortfall(low) <= 0:
            low, high = low / 4, low
        scipy.optimize.brentq(shortfall, low, high, xtol=1e-320, rtol=1e-14, maxiter=500)
        return min(*reached, self._support[1])  # at a jump, this is the side that meets q


def _plain(values: Array) -> Any:
    return values if values.ndim else float(values)
