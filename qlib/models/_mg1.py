"""One server, Poisson arrivals, any service law."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qlib import _checks
from qlib.distributions._convert import as_law
from qlib.distributions._law import Law
from qlib.distributions._phase_type import PhaseType
from qlib.distributions._samples import AtomicLaw, Deterministic
from qlib.models import _inversion, _waits
from qlib.models._cuts import Occupancy
from qlib.models._levels import Levels
from qlib.models._moments import Moments, limited_wait_variance, unlimited_moments
from qlib.models._queue import MAX_PLACES, Queue, check_load, check_stable, checked_capacity, result
from qlib.models._results import CountDistribution, Split, TimeDistribution


@dataclass(frozen=True)
class MG1(Queue):
    r"""One server with Poisson arrivals and any law of service times: M/G/1 and M/G/1/N.

    With :math:`A` arrivals during a service, admitted customers find :math:`n` others with
    probability :math:`q_n`, where

    .. math:: P(A=0)\, q_n = q_0 P(A > n-1) + \sum_{j=1}^{n-1} q_j P(A > n-j).

    Times have their whole distribution, with one exception: with a capacity and a law that is
    neither constant nor phase-type, they have only `mean`, `var` and `std`.

    Parameters
    ----------
    arrival_rate
        Arrivals per unit of time.
    service
        A `Deterministic`, `Empirical` or `PhaseType` law, or a continuous SciPy distribution.
    capacity
        The most customers present, counting the one in service; `None` or `inf` for no bound.
        The limit is 1e6 with constant or phase-type service, and 1e4 with any other.

    Examples
    --------
    >>> link = qlib.MG1(1.2, qlib.Deterministic(1), capacity=5)
    >>> round(link.loss_probability, 6), round(link.wait.sf(2.3), 6)
    (0.199147, 0.587831)
    >>> from scipy import stats
    >>> round(qlib.MG1(0.6, stats.lognorm(1.0), capacity=12).wait.mean(), 6)
    8.769782
    """

    arrival_rate: float
    service: Any
    capacity: int | float | None = None

    def __post_init__(self) -> None:
        self._set(
            arrival_rate=_checks.positive("arrival_rate", self.arrival_rate),
            capacity=checked_capacity(self.capacity),
            service=as_law("service", self.service),
        )
        check_load("arrival_rate and service", self._load)
        if self.capacity is None:
            check_stable(self._load, self.arrival_rate)
        elif self._has_exact_times:
            _checks.within_limit("capacity", self.capacity, MAX_PLACES, "lower it or pass None")
        else:
            advice = "lower it, pass None, or fit the service with PhaseType.from_moments"
            _checks.within_limit("capacity", self.capacity, 10**4, advice)

    @property
    def loss_probability(self) -> float:
        """The share of arrivals turned away."""
        return self._overflow / (1 + self._overflow)

    @property
    def throughput(self) -> float:
        """Customers served per unit of time."""
        return self.arrival_rate / (1 + self._overflow)

    @property
    def utilization(self) -> float:
        """The share of time that the server is busy."""
        return min(float(self._load) / (1 + self._overflow), 1.0)

    @result
    def system_size(self) -> CountDistribution:
        """The number of customers present at a random moment."""
        return CountDistribution(self._sizes, self._room, self._size_moments)

    @result
    def queue_length(self) -> CountDistribution:
        """The number of customers waiting at a random moment."""
        return CountDistribution(
            lambda n: self._sizes(n + 1).beyond(1), self._room - 1, self._queue_moments
        )

    @result
    def wait(self) -> TimeDistribution:
        """The time from an admitted customer's arrival to the start of service."""
        return self._time(own_service=False)

    @result
    def system_time(self) -> TimeDistribution:
        """The time from an admitted customer's arrival to the end of service."""
        return self._time(own_service=True)

    @cached_property
    def _law(self) -> Law:
        if isinstance(self.service, AtomicLaw) and len(self.service._atoms[0]) == 1:
            return Deterministic(self.service.mean())
        return self.service

    @cached_property
    def _load(self) -> Fraction:
        return Fraction(self.arrival_rate) * self._law._exact_mean

    @property
    def _room(self) -> float:
        return self.capacity or math.inf

    @property
    def _has_exact_times(self) -> bool:
        return isinstance(self._law, Deterministic | PhaseType)

    @cached_property
    def _found(self) -> Occupancy:
        return Occupancy(self.arrival_rate, self._law, float(1 - self._load), self._room - 1)

    @property
    def _overflow(self) -> float:
        return float(self._found.overflow()) if self.capacity else 0.0

    @cached_property
    def _moments(self) -> Moments:
        return unlimited_moments(float(self._load), float(1 - self._load), self._law)

    def _size_moments(self) -> tuple[float, float]:
        if self.capacity:
            return self._found.totals().moments(self._overflow)
        return self._moments.system_size

    def _queue_moments(self) -> tuple[float, float]:
        if self.capacity == 1:
            return 0.0, 0.0
        if self.capacity:
            return self._found.totals().beyond(1).moments(self._overflow)
        return self._moments.queue_length

    @cached_property
    def _limited_sizes(self) -> Levels:
        masses = np.append(self._found.totals().listed(), self._overflow)
        return Levels.finite(masses / (1 + self._overflow))

    def _sizes(self, reach: float) -> Levels:
        return self._limited_sizes if self.capacity else self._found.totals(reach)

    @cached_property
    def _mean_wait(self) -> float:
        if self.capacity:
            return self.queue_length.mean() / self.throughput
        return self._moments.wait[0]

    @cached_property
    def _wait_variance(self) -> float:
        if self.capacity:
            found = self._found.levels()
            return limited_wait_variance(self.arrival_rate, self._law, found, self._mean_wait)
        return self._moments.wait[1]

    def _time(self, own_service: bool) -> TimeDistribution:
        law = self._law
        shortest, longest = law._support
        ahead = self._room - 1 + own_service
        return TimeDistribution(
            lambda: self._split(own_service),
            lambda: self._mean_wait + (law.mean() if own_service else 0),
            lambda: self._wait_variance + (law.var() if own_service else 0),
            scale=law.mean(),
            support=(shortest * own_service, ahead * longest if ahead else 0),
            least_tail=1e-300 if self._has_exact_times else _inversion.LEAST_TAIL,
        )

    def _split(self, own_service: bool) -> Split:
        law: Any = self._law
        if isinstance(law, PhaseType):
            found = self._found.levels()
            return _waits.phase_type_wait(found.raised() if own_service else found, law)
        if isinstance(law, Deterministic):
            return _waits.constant_wait(
                self._found.totals(), self.arrival_rate, law.value, own_service
            )
        if self.capacity:
            raise ValueError(
                f"with a capacity and service={law}, times have only mean(), var() and std(); "
                "for their distribution, fit the service with PhaseType.from_moments"
            )
        return _inversion.inverted_wait(self.arrival_rate, float(1 - self._load), law, own_service)
