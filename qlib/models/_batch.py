"""One server, Poisson groups, phase-type service."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qlib import _checks
from qlib._numerics import Array
from qlib.distributions._convert import as_law
from qlib.distributions._groups import as_groups
from qlib.distributions._phase_type import PhaseType
from qlib.models._cuts import Occupancy
from qlib.models._levels import Levels
from qlib.models._moments import Moments, unlimited_moments
from qlib.models._queue import Queue, check_load, check_stable, result
from qlib.models._results import CountDistribution, TimeDistribution
from qlib.models._waits import phase_type_wait


@dataclass(frozen=True)
class BatchMPH1(Queue):
    """One server with unlimited room, Poisson groups and phase-type service: M[X]/PH/1.

    Groups are served in order of arrival, one customer at a time. Means and variances come from
    closed forms, and probabilities from a recursion whose vectors have one entry for each phase.

    Parameters
    ----------
    arrival_rate
        Groups per unit of time.
    batch
        The group size: a whole number, a mapping or Series from size to probability, or a
        discrete SciPy distribution. A group of size 0 brings nobody. The limit is 2,000; an
        unbounded law must pass it at most once in 1e12 groups, and fall off geometrically.
    service
        A `PhaseType` law, or SciPy's unshifted `expon`, `erlang` or whole-shape `gamma`.

    Examples
    --------
    >>> shop = qlib.BatchMPH1(0.1, batch=6, service=qlib.PhaseType.exponential(mean=1))
    >>> round(shop.first_wait.mean(), 10), round(shop.wait.mean(), 10)
    (5.25, 7.75)
    """

    arrival_rate: float
    batch: Any
    service: Any

    def __post_init__(self) -> None:
        self._set(
            arrival_rate=_checks.positive("arrival_rate", self.arrival_rate),
            batch=as_groups(self.batch),
            service=as_law("service", self.service),
        )
        if not isinstance(self.service, PhaseType):
            raise TypeError(
                f"service must be phase-type in BatchMPH1, and {self.service} is not; fit it with "
                "PhaseType.from_moments, or use PhaseType.erlang for a nearly constant time"
            )
        check_load("arrival_rate, batch and service", self._load)
        check_stable(self._load, self.arrival_rate, remedy="")

    @property
    def loss_probability(self) -> float:
        """Zero, since the room is unlimited."""
        return 0.0

    @property
    def throughput(self) -> float:
        """Customers, not groups, served per unit of time."""
        return self.arrival_rate * float(self.batch.exact_mean)

    @property
    def utilization(self) -> float:
        """The share of time that the server is busy."""
        return float(self._load)

    @result
    def system_size(self) -> CountDistribution:
        """The number of customers present at a random moment."""
        return CountDistribution(self._sizes, math.inf, lambda: self._moments.system_size)

    @result
    def queue_length(self) -> CountDistribution:
        """The number of customers waiting at a random moment."""
        return CountDistribution(
            lambda n: self._sizes(n + 1).beyond(1), math.inf, lambda: self._moments.queue_length
        )

    @result
    def first_wait(self) -> TimeDistribution:
        """The wait of the first customer of a group."""
        return TimeDistribution(
            lambda: phase_type_wait(self._found.levels(), self.service),
            lambda: self._moments.first_wait[0],
            lambda: self._moments.first_wait[1],
            scale=self.service.mean(),
        )

    @result
    def wait(self) -> TimeDistribution:
        """The wait of a customer chosen at random, who may stand behind others of the group."""
        return TimeDistribution(
            lambda: phase_type_wait(self._backlog, self.service),
            lambda: self._moments.wait[0],
            lambda: self._moments.wait[1],
            scale=self.service.mean(),
        )

    @result
    def system_time(self) -> TimeDistribution:
        """The wait and the service of a customer chosen at random."""
        return TimeDistribution(
            lambda: phase_type_wait(self._backlog.raised(), self.service),
            lambda: self.wait.mean() + self.service.mean(),
            lambda: self.wait.var() + self.service.var(),
            scale=self.service.mean(),
        )

    @cached_property
    def decay_rate(self) -> float:
        """The limit of `system_size.pmf(n + 1) / system_size.pmf(n)` as n grows."""
        low, high = 0.0, 700.0
        for _ in range(62):
            middle = (low + high) / 2
            low, high = (middle, high) if self._is_below_root(middle) else (low, middle)
        terms = self._growth_terms(low)
        if self.batch.unbounded and terms[-1] > 1e-12 * terms.sum():
            raise ValueError(
                "decay_rate is past its limit: at this low load it depends on the remote tail of "
                "batch; cut the tail off and pass a mapping from size to probability"
            )
        return math.exp(-low)

    def _growth_terms(self, log_z: float) -> Array:
        """The terms of E(z**size - 1)."""
        exponents = log_z * np.arange(len(self.batch.log_pmf))
        with np.errstate(over="ignore"):
            return -np.exp(np.minimum(self.batch.log_pmf + exponents, 690)) * np.expm1(-exponents)

    def _is_below_root(self, log_z: float) -> bool:
        """Whether E z**(arrivals in one service) is below z. They meet at 1 / decay_rate."""
        used, unit = self.service._reachable, self.service.mean()
        T = self.service.T[np.ix_(used, used)] * unit
        growth = self.arrival_rate * unit * float(self._growth_terms(log_z).sum())
        if growth >= -T.diagonal().max():
            return False
        try:
            times = np.linalg.solve(-T - growth * np.eye(len(T)), np.ones(len(T)))
        except np.linalg.LinAlgError:
            return False
        # Past the pole of the service time's transform, the solution stops being positive.
        return bool(
            times.min() > 0 and growth * self.service.alpha[used] @ times < math.expm1(log_z)
        )

    @cached_property
    def _load(self) -> Fraction:
        return Fraction(self.arrival_rate) * self.batch.exact_mean * self.service._exact_mean

    @cached_property
    def _moments(self) -> Moments:
        return unlimited_moments(float(self._load), float(1 - self._load), self.service, self.batch)

    @cached_property
    def _found(self) -> Occupancy:
        slack = float(1 - self._load)
        return Occupancy(self.arrival_rate, self.service, slack, math.inf, self.batch)

    def _sizes(self, reach: float) -> Levels:
        return self._found.totals(reach)

    @cached_property
    def _backlog(self) -> Levels:
        """Those whom a customer's group finds, plus those ahead in the group."""
        found, ahead = self._found.levels(), self.batch.tail[:-1]
        rows = found.at(np.arange(len(found.head) + len(ahead)))
        head = np.column_stack([np.convolve(phase, ahead)[: len(rows)] for phase in rows.T])
        return Levels.continued(head, found.decay, math.inf)
