"""Floating-point building blocks that keep their relative accuracy in the far tails."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

Array = NDArray[np.floating[Any]]

TINY = 1e-305
"""Probabilities below this count as zero."""

STEEPEST = 800.0
"""A decay rate at which exp(-rate) is exactly zero, without the NaNs that infinity brings."""


def polynomial(x: Array, coefficients: list[float]) -> Array:
    """Horner's rule, constant term first. In place, which `np.polyval` is not."""
    total = np.full(x.shape, coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        total *= x
        total += coefficient
    return total


def log1p_minus_x(x: Array) -> Array:
    """log(1 + x) - x for |x| <= 1/2, by the series of artanh, which does not cancel."""
    ratio = x / (2 + x)
    square = ratio * ratio
    return ratio * (square * polynomial(square, [2 / k for k in range(3, 35, 2)]) - x)


def poisson_pmf(count: Any, mean: Any) -> Array:
    """The Poisson density, also at fractional counts.

    Large counts take the saddle-point form, since `gammaln` loses six digits at a million.
    """
    large = np.maximum(count, 15.0)
    with np.errstate(all="ignore"):
        offset = (mean - large) / large
        shortfall = np.where(
            abs(offset) <= 0.5, log1p_minus_x(offset), np.log(mean / large) - offset
        )
        stirling = polynomial(large**-2, [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188]) / large
        density = np.asarray(np.exp(large * shortfall - stirling) / np.sqrt(2 * np.pi * large))
    small = np.broadcast_to(np.less(count, 15), density.shape)
    if small.any():
        k, m = (np.broadcast_to(values, density.shape)[small] for values in (count, mean))
        density[small] = np.exp(special.xlogy(k, m) - m - special.gammaln(k + 1))
    return density


def poisson_range(mean: float) -> tuple[int, int]:
    """The counts outside which the Poisson density underflows."""
    spread = 39 * math.sqrt(mean)
    return max(0, int(mean - spread)), int(mean + spread) + 200


def sums_upto(terms: Array) -> Array:
    """Running sums along the first axis; extended precision keeps a million terms from drifting."""
    return np.cumsum(terms, axis=0, dtype=np.longdouble).astype(float)


def sums_from(terms: Array) -> Array:
    return sums_upto(terms[::-1])[::-1]


def without_trailing_zeros(terms: Array) -> Array:
    """Drop the underflowed end of a sequence, keeping at least one term."""
    alive = np.flatnonzero(terms >= TINY)
    return terms[: alive[-1] + 1 if alive.size else 1]


def first_whole(holds: Callable[[Array], Any], low: Array, high: Array) -> Array:
    """The least whole number in (low, high] at which a monotone condition holds, elementwise."""
    while (high - low > 1).any():
        middle = (low + high + 1) // 2
        found = holds(middle)
        low, high = np.where(found, low, middle), np.where(found, middle, high)
    return high


def occupation_times(moves: Array, exits: Array) -> Array:
    """Expected time in each state of a transient chain, from each start: inv(-generator).

    `moves` holds the rates between states (its diagonal is ignored) and `exits` the rates out.
    Each pivot is a sum of rates, as in Grassmann-Taksar-Heyman elimination, so nothing cancels.
    """
    size = len(exits)
    work = np.hstack([moves, exits[:, None], np.eye(size)])
    for k in range(size):
        work[k, k + 1 :] /= work[k, k + 1 : size + 1].sum()
        entering = work[:, k].copy()
        entering[k] = 0
        work[:, k + 1 :] += entering[:, None] * work[k, k + 1 :]
    return work[:, size + 1 :]
