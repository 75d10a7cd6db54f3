"""Laws that take finitely many values."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from qlib import _checks
from qlib._numerics import Array
from qlib.distributions._law import QuadratureLaw


class AtomicLaw(QuadratureLaw):
    @property
    def _atoms(self) -> tuple[Array, Array]:
        """The distinct times, ascending, and their probabilities."""
        raise NotImplementedError

    @property
    def _support(self) -> tuple[float, float]:
        return float(self._atoms[0][0]), float(self._atoms[0][-1])

    def _nodes(self, cuts: Array) -> tuple[Array, Array]:
        return self._atoms

    def _sf(self, time: float) -> float:
        times, weights = self._atoms
        return float(weights[times > time].sum())

    def _relative_moment(self, order: int) -> float:
        times, weights = self._atoms
        return float(weights @ (times / self.mean()) ** order)

    @property
    def _relative_variance(self) -> float:
        times, weights = self._atoms
        return float(weights @ ((times - self.mean()) / self.mean()) ** 2)


@dataclass(frozen=True)
class Deterministic(AtomicLaw):
    """A time that always equals `value`.

    Examples
    --------
    >>> qlib.Deterministic(2.5).var()
    0.0
    """

    value: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "value", _checks.positive("value", self.value))

    @property
    def _atoms(self) -> tuple[Array, Array]:
        return np.array([self.value]), np.ones(1)

    @property
    def _exact_mean(self) -> Fraction:
        return Fraction(self.value)


@dataclass(frozen=True, eq=False, init=False)
class Empirical(AtomicLaw):
    """A time drawn at random from measured `samples`.

    The samples are plain numbers in one unit of time. Zeros and repeats are fine.
    `var` is the variance of this law, so it divides by the number of samples.

    Examples
    --------
    >>> qlib.Empirical([0, 1, 1, 4]).mean()
    1.5
    """

    samples: Array

    def __init__(self, samples: ArrayLike) -> None:
        values = _checks.vector("samples", samples)
        if not values.any():
            raise ValueError("samples are all zero; their mean must be positive")
        values.flags.writeable = False
        object.__setattr__(self, "samples", values)

    def __repr__(self) -> str:
        if len(self.samples) <= 6:
            return f"Empirical({self.samples.tolist()})"
        return f"Empirical(<{len(self.samples)} samples, mean {self.mean():.6g}>)"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.samples,)

    @cached_property
    def _atoms(self) -> tuple[Array, Array]:
        times, counts = np.unique(self.samples, return_counts=True)
        return times, counts / len(self.samples)

    @cached_property
    def _exact_mean(self) -> Fraction:
        values = self.samples.tolist()
        total = math.fsum(values)
        return (Fraction(total) + Fraction(math.fsum([*values, -total]))) / len(values)
