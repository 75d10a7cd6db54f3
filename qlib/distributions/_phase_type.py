"""Phase-type laws."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qlib import _checks
from qlib._numerics import STEEPEST, Array, occupation_times
from qlib.distributions import _moment_matching
from qlib.distributions._completions import Completions
from qlib.distributions._law import Arrivals, Law
from qlib.distributions._moment_matching import MAX_PHASES


@dataclass(frozen=True, eq=False, init=False)
class PhaseType(Law):
    r"""The time until a Markov chain leaves its phases.

    The survival function is :math:`\alpha e^{Tt} \mathbf 1`. The limit is 500 phases.

    Parameters
    ----------
    alpha
        The probability of starting in each phase.
    T
        The rates of moving between phases. The diagonal holds minus the total rate of leaving
        each phase, so what a row lacks to sum to zero is the rate of finishing from it.

    Examples
    --------
    >>> two_steps = qlib.PhaseType([1, 0], [[-4, 4], [0, -2]])
    >>> two_steps.mean(), round(two_steps.var(), 12)
    (0.75, 0.3125)
    """

    alpha: Array
    T: Array

    def __init__(self, alpha: ArrayLike, T: ArrayLike) -> None:
        start = _checks.probabilities("alpha", alpha)
        _checks.within_limit("the number of phases in alpha", len(start), MAX_PHASES)
        for name, array in (("alpha", start), ("T", _checks.finite("T", T))):
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        self._check_rates()

    def _check_rates(self) -> None:
        phases = len(self.alpha)
        if self.T.shape != (phases, phases):
            raise ValueError(
                f"T has shape {self.T.shape}; it must be square, "
                f"with a row for each of the {phases} phases of alpha"
            )
        if (self.T - np.diag(self.T.diagonal()) < 0).any():
            raise ValueError("T has a negative entry off its diagonal; rates must be 0 or more")
        if (too_large := self.T.sum(axis=1) > 1e-12 * abs(self.T.diagonal())).any():
            raise ValueError(
                f"row {too_large.argmax()} of T has a positive sum; "
                "its diagonal entry must be minus the total rate of leaving that phase"
            )
        if not (finishes := _closure(self._exits > 0, self.T.T)).all():
            raise ValueError(
                f"T is singular: from phase {finishes.argmin()} the chain is never absorbed; "
                "give it a path to a row whose sum is negative"
            )

    @classmethod
    def exponential(cls, *, mean: float) -> Self:
        """The exponential law. The mean is named, since a bare number could be a rate."""
        return cls.erlang(1, mean=mean)

    @classmethod
    def erlang(cls, phases: int, *, mean: float) -> Self:
        """The sum of `phases` equal exponential phases, with total mean `mean`."""
        phases = _checks.whole("phases", phases, limit=MAX_PHASES)
        rate = phases / _checks.positive("mean", mean)
        return cls.coxian(np.full(phases, rate), np.ones(phases - 1))

    @classmethod
    def coxian(cls, rates: ArrayLike, continue_probabilities: ArrayLike) -> Self:
        """Phases in series; after phase i the next follows with `continue_probabilities[i]`.

        >>> qlib.PhaseType.coxian([4, 2], [0.5]).mean()
        0.5
        """
        speeds = _phase_rates(rates)
        onward = np.ravel(_checks.nonnegative("continue_probabilities", continue_probabilities))
        if len(onward) != len(speeds) - 1 or (onward > 1).any():
            raise ValueError(
                f"continue_probabilities must be {len(speeds) - 1} numbers from 0 to 1, "
                "one for each phase but the last"
            )
        return cls(np.eye(len(speeds))[0], np.diag(speeds[:-1] * onward, 1) - np.diag(speeds))

    @classmethod
    def hyperexponential(cls, probabilities: ArrayLike, rates: ArrayLike) -> Self:
        """With `probabilities[i]`, an exponential time of rate `rates[i]`."""
        start = _checks.probabilities("probabilities", probabilities)
        return cls(start, np.diag(-_phase_rates(rates, len(start))))

    @classmethod
    def mixed_erlang(cls, probabilities: ArrayLike, rates: ArrayLike) -> Self:
        """Gupta's law: start in phase r with `probabilities[r-1]` and count down to phase 1.

        >>> qlib.PhaseType.mixed_erlang([0.5, 0.5], [1, 2]).mean()
        1.25
        """
        start = _checks.probabilities("probabilities", probabilities)
        speeds = _phase_rates(rates, len(start))
        return cls(start, np.diag(speeds[1:], -1) - np.diag(speeds))

    @classmethod
    def from_moments(cls, mean: float, second: float, third: float | None = None) -> Self:
        """A law with the given mean, mean square and, if given, mean cube.

        These are raw moments: `second` is the variance plus the squared mean. Two moments give
        a mixture of Erlang laws, or of two exponentials when the standard deviation exceeds the
        mean. Three give a mixture of two Erlang laws with as few phases as will do.

        >>> round(qlib.PhaseType.from_moments(2, 6).var(), 12)
        2.0
        """
        mean = _checks.positive("mean", mean)
        square = _checks.positive("second", second) / mean / mean
        cube = None if third is None else _checks.positive("third", third) / mean / mean / mean
        alpha, T = _moment_matching.match(square, cube)
        return cls(alpha, T / mean)

    def cdf(self, t: ArrayLike) -> Any:
        """The probability of a time of at most `t`."""
        return self._side(0, t)

    def sf(self, t: ArrayLike) -> Any:
        """The probability of a time longer than `t`."""
        return self._side(1, t)

    def __repr__(self) -> str:
        if len(self.alpha) <= 4:
            return f"PhaseType({self.alpha.tolist()}, {(self.T + 0.0).tolist()})"
        return f"PhaseType(<{len(self.alpha)} phases, mean {self.mean():.6g}>)"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.alpha, self.T)

    @cached_property
    def _exits(self) -> Array:
        exits = -np.array([math.fsum(row) for row in self.T])
        # A row typed to sum to zero often misses by a rounding error.
        return np.where(exits > 5e-16 * abs(self.T.diagonal()), exits, 0.0)

    @cached_property
    def _occupation(self) -> Array:
        return occupation_times(self.T, self._exits)

    @cached_property
    def _reachable(self) -> NDArray[np.bool_]:
        return _closure(self.alpha > 0, self.T)

    @cached_property
    def _exact_mean(self) -> Fraction:
        """One step of iterative refinement, with the residual in rational arithmetic."""
        remaining = [Fraction(time) for time in self._occupation.sum(axis=1)]
        residual = [Fraction(1)] * len(remaining)
        for i, j in zip(*np.nonzero(self.T), strict=True):
            gain = remaining[j] if self._exits[i] else remaining[j] - remaining[i]
            residual[i] += Fraction(self.T[i, j]) * gain
        correction = self.alpha @ self._occupation @ np.array(residual, dtype=float)
        start = [Fraction(probability) for probability in self.alpha]
        total = sum((p * time for p, time in zip(start, remaining, strict=True)), Fraction())
        return total / sum(start) + Fraction(correction)

    def _remaining_moment(self, order: int) -> Array:
        """A moment of the time left from each phase, in units of the mean."""
        power = np.linalg.matrix_power(self._occupation / self.mean(), order)
        return float(math.factorial(order)) * power.sum(axis=1)

    def _relative_moment(self, order: int) -> float:
        return float(self.alpha @ self._remaining_moment(order))

    def _race(self, rate: float) -> tuple[Array, Array]:
        """From each phase: the phase at the next Poisson arrival, and the chance to end first."""
        times = occupation_times(self.T, self._exits + rate)
        return rate * times, times @ self._exits

    def _arrivals(self, rate: float, size: int) -> Arrivals:
        interrupted, finishes = self._race(rate)
        phase = np.empty((size + 1, len(self.alpha)))
        phase[0] = self.alpha
        for k in range(size):
            phase[k + 1] = phase[k] @ interrupted
        visits = np.eye(len(self.alpha)) + rate * self._occupation
        expected = visits.sum(axis=1)
        later = phase[1:]
        return Arrivals(
            phase[:-1] @ finishes, later.sum(axis=1), later @ expected, later @ (visits @ expected)
        )

    def _completions(self, top: int, decay: float = STEEPEST) -> Completions:
        return Completions(self.alpha, self.T, self._exits, top, decay)

    @cached_property
    def _first_completion(self) -> Completions:
        return self._completions(top=1)

    def _side(self, side: int, t: ArrayLike) -> Any:
        times = _checks.reals("t", t)
        values = np.reshape([self._split(float(time))[side] for time in times.flat], times.shape)
        return values if values.ndim else float(values)

    def _split(self, time: float) -> tuple[float, float]:
        counts, chances, past = self._first_completion.by(max(time, 0.0))
        done = past + chances[counts > 0].sum(axis=0)
        return min(self.alpha @ done, 1.0), min(self.alpha @ chances[counts == 0].sum(axis=0), 1.0)


def _phase_rates(rates: ArrayLike, length: int | None = None) -> Array:
    speeds = _checks.positive_vector("rates", rates, length)
    _checks.within_limit("the number of rates", len(speeds), MAX_PHASES)
    return speeds


def _closure(marked: NDArray[np.bool_], rates: Array) -> NDArray[np.bool_]:
    """The phases that positive rates lead to from the marked ones."""
    frontier = marked
    while frontier.any():
        frontier = (rates[frontier] > 0).any(axis=0) & ~marked
        marked = marked | frontier
    return marked
