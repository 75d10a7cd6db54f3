"""A renewal stream and a Poisson stream that share servers without a waiting room."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qlib import _checks
from qlib._numerics import TINY, Array
from qlib.distributions._convert import as_law
from qlib.distributions._law import Arrivals
from qlib.models._chains import BirthDeath, stationary
from qlib.models._levels import Levels
from qlib.models._queue import Queue, check_load, result
from qlib.models._results import CountDistribution


@dataclass(frozen=True)
class MergedLoss(Queue):
    """Servers shared by a renewal stream and a Poisson stream, with no waiting: (GI, M)/M/n/n.

    Between renewal arrivals the system is Erlang's loss system. The numbers that successive
    renewal arrivals find form a Markov chain, which is solved without subtraction.

    Parameters
    ----------
    interarrival
        The law of the gaps in the renewal stream, of any kind that `MG1` takes.
    poisson_rate
        Poisson arrivals per unit of time. With 0, the queue is GI/M/n/n.
    service_rate
        One over the mean of the exponential service time.
    servers
        The number of servers, up to the limit of 1,000.

    Examples
    --------
    >>> ward = qlib.MergedLoss(qlib.Deterministic(0.5), poisson_rate=1.5, service_rate=1, servers=5)
    >>> round(ward.renewal_loss_probability, 6), round(ward.poisson_loss_probability, 6)
    (0.084593, 0.149841)
    """

    interarrival: Any
    poisson_rate: float
    service_rate: float
    servers: int

    def __post_init__(self) -> None:
        self._set(
            poisson_rate=_checks.scalar("poisson_rate", self.poisson_rate),
            service_rate=_checks.positive("service_rate", self.service_rate),
            servers=_checks.whole("servers", self.servers, limit=1000),
            interarrival=as_law("interarrival", self.interarrival),
        )
        service_rate = Fraction(self.service_rate)
        check_load("interarrival", 1 / (self.interarrival._exact_mean * service_rate))
        check_load("poisson_rate", 1 + Fraction(self.poisson_rate) / service_rate)

    @property
    def renewal_loss_probability(self) -> float:
        """The share of the renewal stream that is turned away."""
        return float(self._seen[-1])

    @property
    def poisson_loss_probability(self) -> float:
        """The share of the Poisson stream turned away, which is the share of time spent full."""
        return float(self._sizes[-1])

    @property
    def loss_probability(self) -> float:
        """The share of all arrivals turned away."""
        per_gap = self.poisson_rate * self.interarrival.mean()
        return (self.renewal_loss_probability + per_gap * self.poisson_loss_probability) / (
            1 + per_gap
        )

    @property
    def throughput(self) -> float:
        """Customers served per unit of time."""
        return self.system_size.mean() * self.service_rate

    @property
    def utilization(self) -> float:
        """The share of time that a server is busy."""
        return min(self.system_size.mean() / self.servers, 1.0)

    @result
    def system_size(self) -> CountDistribution:
        """The number of busy servers at a random moment, which is what Poisson arrivals find."""
        return CountDistribution(lambda _: Levels.finite(self._sizes), self.servers)

    @result
    def seen_by_renewal(self) -> CountDistribution:
        """The number of busy servers that a renewal arrival finds."""
        return CountDistribution(lambda _: Levels.finite(self._seen), self.servers)

    @cached_property
    def _chain(self) -> BirthDeath:
        return BirthDeath(self.poisson_rate / self.service_rate, self.servers)

    @cached_property
    def _steps_in_gap(self) -> Arrivals:
        """The number of uniformized steps in a gap, as far as further ones make a difference."""
        rate = self.poisson_rate + self.servers * self.service_rate
        # The start is forgotten at rate service_rate or faster. Some 60 service times after most
        # gaps have ended, what is left of it is negligible beside the effect of those gaps.
        horizon = min(2 * self.interarrival.mean() * self.service_rate + 60, 760)
        extremes: Array = np.eye(self.servers + 1)[[0, -1]]
        size = done = 0
        while True:
            size, done = max(256, size * 3 // 2), size
            steps = self.interarrival._arrivals(rate, size)
            if steps.tail[-1] < TINY:
                return Arrivals(
                    *(column[: int((steps.tail >= TINY).sum()) + 1] for column in steps)
                )
            for _ in range(size - done):
                extremes = self._chain.step(extremes)
            forgotten = np.allclose(extremes[0], extremes[1], rtol=1e-12, atol=TINY)
            if forgotten or size > horizon * rate / self.service_rate:
                return steps

    @cached_property
    def _seen(self) -> Array:
        steps = self._steps_in_gap
        across_gap = self._chain.mixture(np.append(steps.pmf, steps.tail[-1]))
        return stationary(np.vstack([across_gap[1:], across_gap[-1]]))

    @cached_property
    def _sizes(self) -> Array:
        steps = self._steps_in_gap
        state: Array = np.append(0, self._seen[:-1])
        state[-1] += self._seen[-1]
        total = np.zeros_like(state)
        for weight in np.append(steps.tail[:-1], steps.excess[-1]):
            total += weight * state
            state = self._chain.step(state)
        return total / total.sum()
