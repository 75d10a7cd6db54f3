"""What the models need to know about any law of times."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import special

from qlib import _checks
from qlib._numerics import Array, poisson_pmf, poisson_range, sums_from


class Arrivals(NamedTuple):
    """The number A of Poisson arrivals during one draw, each entry computed without subtracting."""

    pmf: Array  # P(A = k)
    tail: Array  # P(A > k)
    excess: Array  # E(A - k)+, the sum of `tail` from k on
    second_excess: Array  # the sum of `excess` from k on


class Law(ABC):
    """A law of non-negative times with a positive, finite mean."""

    def mean(self) -> float:
        """The mean time."""
        return float(self._exact_mean)

    def var(self) -> float:
        """The variance; `inf` if it does not exist."""
        return self._relative_variance * self.mean() * self.mean()

    def std(self) -> float:
        """The standard deviation."""
        return math.sqrt(self._relative_variance) * self.mean()

    def moment(self, order: int) -> float:
        """The mean of the time raised to the power `order`."""
        order = _checks.whole("order", order, least=0, limit=100)
        return math.prod([self.mean()] * order, start=self._relative_moment(order))

    @property
    @abstractmethod
    def _exact_mean(self) -> Fraction:
        """The mean beyond float64: far tails near utilization 1 magnify its last digit."""

    @abstractmethod
    def _relative_moment(self, order: int) -> float:
        """A moment in units of the mean, so that the unit of time cannot overflow it."""

    @property
    def _support(self) -> tuple[float, float]:
        return 0.0, math.inf

    @property
    def _relative_variance(self) -> float:
        return self._relative_moment(2) - 1

    @abstractmethod
    def _arrivals(self, rate: float, size: int) -> Arrivals:
        """The arrivals at `rate` during one draw, for k below `size`."""


class QuadratureLaw(Law):
    """A law whose expectations are weighted sums over a list of times."""

    @abstractmethod
    def _nodes(self, cuts: Array) -> tuple[Array, Array]:
        """Ascending times and their weights, exact for functions that are smooth between cuts."""

    @abstractmethod
    def _sf(self, time: float) -> float: ...

    def _arrivals(self, rate: float, size: int) -> Arrivals:
        # The closed forms at `top` cancel for small means; this far out, those no longer count.
        top = size + 10 * math.isqrt(size) + 50
        # A Poisson density has the same width everywhere on the scale of square roots.
        times, weights = self._nodes(np.arange(math.sqrt(top) + 20) ** 2 / rate)
        means = rate * times
        pmf = _mixed_poisson(means, weights, top + 1)
        above = weights * special.gammainc(top + 1, means)
        edge = weights * means * poisson_pmf(top, means)
        surplus = means - top
        excess = surplus @ above + edge.sum()
        square = (surplus * surplus + means) @ above + (surplus + 1) @ edge
        columns = [pmf[:-1], sums_from(np.append(pmf[1:], above.sum()))]
        for at_top in (excess, (square + excess) / 2):
            columns.append(sums_from(np.append(columns[-1][:-1], max(at_top, 0))))
        return Arrivals(*(column[:size] for column in columns))


def _mixed_poisson(means: Array, weights: Array, size: int) -> Array:
    """A mixture of Poisson densities, each stepped outwards from a count near its peak."""
    pmf = np.zeros(size)
    anchors = np.floor(np.sqrt(means[means < (math.sqrt(size) + 40) ** 2])) ** 2
    peaks = weights[: len(anchors)] * poisson_pmf(anchors, means[: len(anchors)])
    starts = np.union1d(np.flatnonzero(np.diff(anchors)) + 1, np.arange(0, len(anchors), 512))
    for start, stop in pairwise([*starts, len(anchors)]):
        group, anchor = means[start:stop, None], int(anchors[start])
        low, high = poisson_range(means[start])[0], min(poisson_range(means[stop - 1])[1], size)
        if low < high:
            down = peaks[start:stop] @ np.cumprod(np.arange(anchor, low, -1) / group, axis=1)
            up = peaks[start:stop] @ np.cumprod(group / np.arange(anchor + 1, high), axis=1)
            pmf[low:high] += np.hstack([down[::-1], peaks[start:stop].sum(), up])[: high - low]
    return pmf
