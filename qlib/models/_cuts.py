"""The number in a single-server queue, from the balance of flow across each level.

What flows down across a cut equals what flows up, so each level is a positive combination of the
ones below it. The sequence soon becomes geometric, and is continued in closed form from there.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from qlib._numerics import STEEPEST, TINY, Array, sums_from, without_trailing_zeros
from qlib.distributions._groups import SINGLES, Groups
from qlib.distributions._law import Law
from qlib.distributions._phase_type import PhaseType
from qlib.models._levels import Levels

_MAX_LEVELS = {True: 2**21, False: 2**17}  # with phase-type service, and with any other


class _Cut(NamedTuple):
    """Level n is `(lags @ earlier levels, nearest first).ravel() @ mixing`, plus its source.

    The overflow past level n is the same kind of sum, over n and the levels before it. It is
    the number lost for each one admitted if n is the last level that admits, and it is
    (1 - utilization) times the mass above n if there is no such level.
    """

    start: Array
    lags: Array
    mixing: Array
    overflow: Array
    source: Array  # level 0's extra share in level n ...
    overflow_source: Array  # ... and in the overflow past it
    complete: bool  # whether every longer lag has underflowed


def _phase_cut(rate: float, service: PhaseType, groups: Groups) -> _Cut:
    """Levels as rows of phases; level 0 is listed under the phase that the next service takes."""
    rate *= groups.tail[0]
    pmf, tail = groups.pmf / groups.tail[0], groups.tail / groups.tail[0]
    interrupted, finishes = service._race(rate)
    restarted = service.alpha @ interrupted / max(float(service.alpha @ finishes), 1e-300)
    # Neuts's R = rate inv(rate I - rate 1 alpha - T), by Sherman and Morrison's formula.
    R = interrupted + np.outer(interrupted.sum(axis=1), restarted)
    mixing = np.vstack([R, np.tile(service.alpha @ R, (len(R), 1))])
    work = tail[:-1, None] * service._remaining_moment(1) + sums_from(tail)[1:, None]
    lags, none = np.vstack([pmf[1:], tail[1:]]), np.zeros(0)
    return _Cut(service.alpha, lags, mixing, rate * service.mean() * work, none, none, True)


def _departure_cut(rate: float, service: Law, size: int) -> _Cut:
    """Levels as departures leave them, which is also how admitted arrivals find them."""
    pmf, tail, excess, _ = service._arrivals(rate, max(size, 256) + 2)
    lags = without_trailing_zeros(tail[1:])
    idle = max(pmf[0], 1e-300)
    overflow = excess[1 : len(lags) + 1, None]
    mixing = np.array([[1 / idle]])
    return _Cut(np.ones(1), lags[None], mixing, overflow, pmf / idle, tail, excess[-1] < TINY)


class Occupancy:
    """The levels 0 to `last` as admitted arrivals find them, tabulated as far as is asked."""

    def __init__(
        self, rate: float, service: Law, slack: float, last: float, groups: Groups = SINGLES
    ) -> None:
        self._cut: Callable[[int], _Cut] = partial(_departure_cut, rate, service)
        if isinstance(service, PhaseType):
            cut = _phase_cut(rate, service, groups)
            self._cut = lambda size: cut
        self._limit = _MAX_LEVELS[isinstance(service, PhaseType)]
        self._slack, self._last = slack, last
        self._solution: tuple[Levels, float] | None = None

    def levels(self, reach: float = math.inf) -> Levels:
        return self._solve(reach)[0]

    def totals(self, reach: float = math.inf) -> Levels:
        return self.levels(reach).weighted()

    def overflow(self) -> float:
        """With a last level: the number of arrivals lost for each one admitted."""
        return self._solve(math.inf)[1]

    def _solve(self, reach: float) -> tuple[Levels, float]:
        known = self._solution
        if known is None or (known[0].unlisted and len(known[0].head) <= reach):
            known = self._solution = self._tabulate(reach)
        return known

    def _tabulate(self, reach: float) -> tuple[Levels, float]:
        size = int(min(64, self._last + 1))
        cut = self._cut(size)
        table = cut.start[None]
        while True:
            table = _extend(table, cut, size)
            overflow = _overflow(table, cut)
            if size > self._last:
                return Levels.continued(table, STEEPEST, self._last), overflow / table.sum()
            decay = _settled_decay(table, cut, overflow, self._slack)
            if decay is not None:
                levels = Levels.continued(table, decay, self._last)
                if self._last == math.inf or decay == STEEPEST:
                    return levels, 0.0
                return levels, overflow / table[-1].sum() * levels.at(self._last).sum()
            if self._last == math.inf and size > reach:
                partial_law = Levels.finite(table * self._slack)
                return replace(partial_law, last=math.inf, unlisted=overflow), 0.0
            if size >= self._limit:
                raise ValueError(
                    f"this needs the probabilities of more than {self._limit:,} customers, the "
                    "limit for a tail that is not geometric by then; ask about smaller counts"
                )
            size = int(min(2 * size, self._last + 1))
            if not cut.complete:
                cut = self._cut(size)


def _extend(known: Array, cut: _Cut, size: int) -> Array:
    # Stored last level first, so that the levels below any one are a contiguous slice.
    table = np.zeros((size, known.shape[1]))
    table[size - len(known) :] = known[::-1]
    lags, mixing, source = cut.lags, cut.mixing, cut.source.tolist()
    width = lags.shape[1]
    ceiling = max(1e280 / max(mixing.max(), 1), 1) / len(mixing)
    check_every = max(1, int(20 / math.log10(2 + mixing.sum())))
    for level in range(len(known), size):
        row = size - 1 - level
        below = table[row + 1 : row + 1 + width]
        new = (lags if level >= width else lags[:, :level]).dot(below).ravel().dot(mixing)
        if level < len(source):
            new[0] += source[level] * table[-1, 0]
        table[row] = new
        if level % check_every == 0 and (largest := new.max()) > ceiling:
            table[row:] /= largest  # in overload the levels grow without bound
    return table[::-1] / max(table[0].max(), 1)


def _overflow(table: Array, cut: _Cut) -> float:
    nearest_first = table[::-1][: len(cut.overflow)]
    total = (nearest_first * cut.overflow[: len(nearest_first)]).sum()
    return float(total + table[0, 0] * cut.overflow_source[len(table) - 1 : len(table)].sum())


def _settled_decay(table: Array, cut: _Cut, overflow: float, slack: float) -> float | None:
    """The rate of decay, if the last half of the table is geometric and nothing can change that."""
    if overflow < 1e-301:
        return STEEPEST
    half = len(table) // 2
    if not (table[half].sum() < TINY or (cut.complete and cut.lags.shape[1] <= half)):
        return None
    # Overflow falls by slack times each level's mass. That gives a decay near 0 to full
    # relative accuracy, which the ratio of two levels would not.
    drop = slack * table[-1].sum() / overflow
    if drop > -0.5:
        decay = math.log1p(drop)
    else:
        decay = math.log(max(table[-2].sum() / table[-1].sum(), TINY))
    with np.errstate(over="ignore", invalid="ignore"):
        geometric = np.exp(decay * np.arange(len(table) - half))[::-1, None] * table[-1]
        close = abs(geometric - table[half:]) <= 1e-15 * table.size * table[half:] + 1e-299
    return decay if close.all() else None
