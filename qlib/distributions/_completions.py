"""How many back-to-back phase-type services end within a given time.

The counts over two periods convolve, so those over any time follow by repeated squaring from
those over a brief one. Every term is positive, and stiff rates cost only a few more squarings.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qlib._numerics import TINY, Array, poisson_pmf

_BRIEF_STEPS = 172  # where the Poisson density of mean 1 underflows
_MAX_MULTIPLICATIONS = 2e12


class _Counts(NamedTuple):
    """`chances[k, i, j]`: from phase i, `first + k` completions and then phase j."""

    first: int
    chances: Array
    past: Array  # the same for "more than the caller can need"


class Completions:
    """Completion counts, for comparison with a backlog that is geometric from `top` on.

    Such a backlog is memoryless: each completion beyond `top` clears it with probability
    1 - exp(-decay). So counts above `top` fold into `top` and `past`, whatever the time.
    """

    def __init__(self, alpha: Array, T: Array, exits: Array, top: int, decay: float) -> None:
        self._rate = -float(T.diagonal().min())
        self._stay = (self._rate * np.eye(len(T)) + T) / self._rate
        self._finish = exits[:, None] / self._rate
        self._alpha = alpha
        self._top, self._decay = top, decay
        self._doublings: dict[int, _Counts] = {}

    def by(self, time: float) -> tuple[Array, Array, Array]:
        """The possible counts, their chances from each phase, and the chances of being past."""
        periods, fraction = divmod(min(time * self._rate, 1e300), 1)
        weights = poisson_pmf(np.arange(_BRIEF_STEPS), fraction)
        brief = np.tensordot(weights, self._steps_to_any_phase, 1)
        counts = self._fold(0, brief, np.zeros_like(brief[0]))
        for bit in range(int(periods).bit_length()):
            period = self._doubling(bit)
            if not len(period.chances):
                return np.zeros(0), np.zeros((0, len(self._alpha))), np.ones(len(self._alpha))
            if int(periods) >> bit & 1:
                counts = self._join(period, counts)
        values = counts.first + np.arange(len(counts.chances), dtype=float)
        return values, counts.chances[:, :, 0], counts.past[:, 0]

    def _steps(self, end: Array) -> Iterator[Array]:
        """The chances of each count after 0, 1, 2, ... steps of the uniformized chain."""
        chances = end[None]
        for _ in range(_BRIEF_STEPS):
            yield chances
            finished = self._finish * (self._alpha @ chances)[:, None]
            chances = np.concatenate([self._stay @ chances, np.zeros_like(end)[None]])
            chances[1:] += finished
            if not chances[-1].any():
                chances = chances[:-1]

    @cached_property
    def _steps_to_any_phase(self) -> Array:
        steps = list(self._steps(np.ones_like(self._finish)))
        table = np.zeros((len(steps), *steps[-1].shape))
        for row, chances in zip(table, steps, strict=True):
            row[: len(chances)] = chances
        return table

    def _doubling(self, bit: int) -> _Counts:
        """The counts over 2**bit mean steps. Called in ascending order."""
        if bit in self._doublings:
            return self._doublings[bit]
        if bit:
            counts = self._join(self._doublings[bit - 1], self._doublings[bit - 1])
        else:
            total = np.zeros((self._steps_to_any_phase.shape[1], *self._stay.shape))
            weights = poisson_pmf(np.arange(_BRIEF_STEPS), 1.0)
            for weight, chances in zip(weights, self._steps(np.eye(len(self._stay))), strict=True):
                total[: len(chances)] += weight * chances[: len(total)]
            counts = self._fold(0, total, np.zeros_like(self._stay))
        return self._doublings.setdefault(bit, counts)

    def _join(self, early: _Counts, late: _Counts) -> _Counts:
        past = early.past @ (late.chances.sum(axis=0) + late.past)
        past += early.chances.sum(axis=0) @ late.past
        return self._fold(early.first + late.first, _convolve(early.chances, late.chances), past)

    def _fold(self, first: int, chances: Array, past: Array) -> _Counts:
        kept = max(self._top - first, 0)
        if len(chances) > kept:
            exponent = -self._decay * (first - self._top + np.arange(kept, len(chances)))
            past = past - np.tensordot(np.expm1(exponent), chances[kept:], 1)
            at_top = np.tensordot(np.exp(exponent), chances[kept:], 1)
            first, chances = min(first, self._top), np.concatenate([chances[:kept], [at_top]])
        alive = np.flatnonzero((chances >= TINY).any(axis=(1, 2)))
        low, high = (int(alive[0]), int(alive[-1]) + 1) if alive.size else (0, 0)
        # Squaring doubles any error in the total probability, so restore it every time.
        total = (chances.sum(axis=0) + past).sum(axis=1, keepdims=True)
        return _Counts(first + low, chances[low:high] / total, past / total)


def _convolve(left: Array, right: Array) -> Array:
    """Multiply two polynomials with matrix coefficients, in Toeplitz blocks that BLAS runs fast.

    An FFT would be faster still, but would drown the small coefficients in rounding error.
    """
    _, phases, columns = right.shape
    if len(left) * right.size * phases > _MAX_MULTIPLICATIONS:
        raise ValueError(
            "this time is past the limit of work for the distribution of a wait; "
            "lower the capacity or the number of phases, or use mean() and var()"
        )
    block = max(1, min(256 // phases, 2 * math.isqrt(len(left))))
    blocks, shifts = -(-len(left) // block), len(right) // block + 2
    filled = np.zeros((blocks * block, phases, phases))
    filled[: len(left)] = left
    rows = filled.reshape(blocks, block, phases, phases).swapaxes(1, 2).reshape(-1, block * phases)
    padded = np.zeros(((shifts + 1) * block, phases, columns))
    padded[block : block + len(right)] = right
    lags = block + np.arange(block) - np.arange(block)[:, None]
    product = np.zeros(((blocks + shifts) * phases, block * columns))
    for shift in range(shifts):
        toeplitz = padded[shift * block + lags].swapaxes(1, 2).reshape(block * phases, -1)
        product[shift * phases : (shift + blocks) * phases] += rows @ toeplitz
    ordered = product.reshape(-1, phases, block, columns).swapaxes(1, 2)
    return ordered.reshape(-1, phases, columns)[: len(left) + len(right) - 1]
