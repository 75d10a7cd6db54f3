"""Several servers, Poisson arrivals, exponential service."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
import scipy
from scipy import special

from qlib import _checks
from qlib._numerics import STEEPEST
from qlib.models._erlang import blocking_probability
from qlib.models._levels import Levels
from qlib.models._queue import MAX_PLACES, Queue, check_load, check_stable, checked_capacity, result
from qlib.models._results import CountDistribution, Split, TimeDistribution
from qlib.models._waits import exponential_wait


@dataclass(frozen=True)
class MMc(Queue):
    r"""Identical servers with Poisson arrivals and exponential service: M/M/c and M/M/c/K.

    The number present is a birth-death chain, with
    :math:`\lambda p_{n-1} = \min(n, c)\, \mu\, p_n`.

    Parameters
    ----------
    arrival_rate
        Arrivals per unit of time.
    service_rate
        One over the mean service time of one server.
    servers
        The number of servers, up to the limit of 1e6.
    capacity
        The most customers present, counting those in service; `None` or `inf` for no bound.
        The limit is 1e6 waiting places. `capacity=servers` gives Erlang's loss system.

    Examples
    --------
    >>> desk = qlib.MMc(arrival_rate=3, service_rate=0.5, servers=5, capacity=12)
    >>> round(desk.loss_probability, 6), round(desk.wait.sf(0.3), 6)
    (0.196083, 0.824115)
    """

    arrival_rate: float
    service_rate: float
    servers: int
    capacity: int | float | None = None

    def __post_init__(self) -> None:
        self._set(
            arrival_rate=_checks.positive("arrival_rate", self.arrival_rate),
            service_rate=_checks.positive("service_rate", self.service_rate),
            servers=_checks.whole("servers", self.servers, limit=MAX_PLACES),
            capacity=checked_capacity(self.capacity),
        )
        check_load("arrival_rate and service_rate", self._load)
        if self.capacity is None:
            check_stable(self._load, self.arrival_rate, ", add servers or set capacity")
        elif self._places < 0:
            raise ValueError(
                f"capacity is {self.capacity}, fewer than the {self.servers} servers; "
                "it counts those in service, so add servers to the number of waiting places"
            )
        else:
            _checks.within_limit("capacity - servers", self._places, MAX_PLACES, "lower capacity")

    @property
    def loss_probability(self) -> float:
        """The share of arrivals turned away."""
        return float(self._sizes.at(self.capacity)) if self.capacity else 0.0

    @property
    def throughput(self) -> float:
        """Customers served per unit of time."""
        return self.arrival_rate * self._admitted

    @property
    def utilization(self) -> float:
        """The share of time that a server is busy."""
        return min(float(self._load) * self._admitted, 1.0)

    @result
    def system_size(self) -> CountDistribution:
        """The number of customers present at a random moment."""
        moments = None if self.capacity else self._unlimited_size_moments
        return CountDistribution(lambda _: self._sizes, self.capacity or math.inf, moments)

    @result
    def queue_length(self) -> CountDistribution:
        """The number of customers waiting at a random moment."""
        moments = None if self.capacity else self._unlimited_queue_moments
        return CountDistribution(lambda _: self._sizes.beyond(self.servers), self._places, moments)

    @result
    def wait(self) -> TimeDistribution:
        """The time from an admitted customer's arrival to the start of service."""
        return TimeDistribution(
            self._wait_split,
            self._mean_wait,
            self._wait_variance,
            scale=1 / self._full_rate,
            support=(0, math.inf if self._places else 0),
        )

    @result
    def system_time(self) -> TimeDistribution:
        """The time from an admitted customer's arrival to the end of service."""
        service = 1 / self.service_rate
        return TimeDistribution(
            self._system_time_split,
            lambda: self._mean_wait() + service,
            lambda: self._wait_variance() + service * service,
            scale=service,
        )

    @cached_property
    def _load(self) -> Fraction:
        return Fraction(self.arrival_rate) / Fraction(self.service_rate) / self.servers

    @cached_property
    def _slack(self) -> float:
        return float(1 - self._load)

    @property
    def _places(self) -> float:
        return (self.capacity or math.inf) - self.servers

    @property
    def _full_rate(self) -> float:
        return self.servers * self.service_rate

    @property
    def _admitted(self) -> float:
        return min(float(self._sizes.upto(self.capacity - 1)), 1.0) if self.capacity else 1.0

    @cached_property
    def _sizes(self) -> Levels:
        offered = self.arrival_rate / self.service_rate
        mode = int(min(offered, self.servers))
        down = np.cumprod(np.arange(mode, 0, -1) / offered)
        up = np.cumprod(offered / np.arange(mode + 1, self.servers + 1))
        decay = -math.log1p(-self._slack) if self._slack < 0.5 else -math.log(self._load)
        head = np.hstack([down[::-1], 1, up])
        head[head < 1e-308] = 0  # a running product sticks at the smallest denormal
        return Levels.continued(head, decay, self.capacity or math.inf)

    @cached_property
    def _delay(self) -> tuple[float, float]:
        """With unlimited room, Erlang C and its complement."""
        offered = self.arrival_rate / self.service_rate
        lost = float(blocking_probability(np.array(float(self.servers)), np.array(offered)))
        free = self._slack * (1 - lost)
        return lost / (lost + free), free / (lost + free)

    def _unlimited_queue_moments(self) -> tuple[float, float]:
        load, (delayed, free) = float(self._load), self._delay
        mean = delayed * load / self._slack
        return mean, mean * (1 + load * free) / self._slack

    def _unlimited_size_moments(self) -> tuple[float, float]:
        offered = self.arrival_rate / self.service_rate
        mean, variance = self._unlimited_queue_moments()
        return mean + offered, variance + offered * (1 + self._delay[0])

    @cached_property
    def _backlog(self) -> Levels:
        """With a capacity, the number of departures that an admitted customer waits for."""
        found = self._sizes.listed()[:-1]
        return Levels.finite(found / found.sum()).beyond(self.servers - 1)

    def _mean_wait(self) -> float:
        return self.queue_length.mean() / self.throughput

    def _wait_variance(self) -> float:
        if self.capacity:
            return sum(self._backlog.moments()) / self._full_rate / self._full_rate
        (delayed, free), drain = self._delay, self._full_rate * self._slack
        return delayed * (1 + free) / drain / drain

    def _wait_split(self) -> Split:
        if self.capacity:
            return exponential_wait(self._backlog, self._full_rate)
        (delayed, free), drain = self._delay, self._full_rate * self._slack
        return lambda t: (free - delayed * math.expm1(-drain * t), delayed * math.exp(-drain * t))

    def _system_time_split(self) -> Split:
        if not self.capacity:
            return self._unlimited_system_time
        # Each event at the full rate ends the customer's own service with probability 1 / servers.
        share = 1 / self.servers
        events = scipy.signal.lfilter([0, share], [1, share - 1], np.append(self._backlog.head, 0))
        decay = -math.log1p(-share) if share < 1 else STEEPEST
        return exponential_wait(Levels.continued(events, decay, math.inf), self._full_rate)

    def _unlimited_system_time(self, time: float) -> tuple[float, float]:
        served, drained = (
            min(rate * time, 1e300) for rate in (self.service_rate, self._full_rate * self._slack)
        )
        held_up = served * math.exp(-min(served, drained)) * special.exprel(-abs(served - drained))
        held_up *= self._delay[0]
        return -math.expm1(-served) - held_up, math.exp(-served) + held_up
