"""A queue whose rates depend on the number present."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from qlib import _checks
from qlib._errors import LimitError
from qlib._numerics import HUGE, Array
from qlib._solvers.birth_death import found_states, reached_states, seen_by_arrivals, stationary
from qlib._values import ComparedByValue, set_fields
from qlib.models._queue import MAX_PLACES, Queue, checked_capacity, result
from qlib.models._results import CountDistribution, listed_count

_ROUNDING = 1e-15  # of the largest rate: 0.3 - 0.1 * 3 is meant to be zero

Rate: TypeAlias = float | Callable[[int], float]


@dataclass(frozen=True, init=False, eq=False)
class BirthDeath(ComparedByValue, Queue):
    r"""A queue in which customers come and go singly, at rates that depend on the number present.

    It covers callers who give up, a finite population, and servers who speed up. With the rates
    :math:`\lambda_n` and :math:`\mu_n` when :math:`n` are present,

    .. math:: \lambda_{n-1}\, p_{n-1} = \mu_n\, p_n.

    The system starts empty, so it never rises above the first state whose arrival rate is 0.

    Parameters
    ----------
    arrival_rate
        A number, or a function of the number present, from 0 to `capacity`. Arrivals that come
        at `capacity` are lost.
    departure_rate
        A number, or a function of the number present, from 1 to `capacity`. It is the rate of all
        departures together, so three busy servers count three times.
    capacity
        The most customers present, up to the limit of 1e6.

    Examples
    --------
    Twelve machines, each of which fails every ten days, and three mechanics who need two days:

    >>> shop = qlib.BirthDeath(lambda n: (12 - n) / 10, lambda n: min(n, 3) / 2, capacity=12)
    >>> round(shop.system_size.mean(), 4), round(shop.seen_by_arrivals.mean(), 4)
    (2.3083, 2.0437)
    """

    arrival_rate: Rate
    departure_rate: Rate
    capacity: int

    def __init__(self, arrival_rate: Rate, departure_rate: Rate, capacity: int) -> None:
        self._refuse_arrays(capacity=capacity)
        if (room := checked_capacity(capacity)) is None:
            raise ValueError(
                "capacity must be finite in BirthDeath; for unlimited room, pass one so large "
                "that loss_probability is negligible"
            )
        _checks.within_limit("capacity", room, MAX_PLACES)
        set_fields(
            self,
            arrival_rate=self._checked_rate("arrival_rate", arrival_rate),
            departure_rate=self._checked_rate("departure_rate", departure_rate),
            capacity=room,
        )
        self._arrays()  # a bad rate is refused now

    @property
    def loss_probability(self) -> float:
        """The share of arrivals turned away."""
        return float(self._seen[-1]) if self._up[-1] else 0.0

    @property
    def throughput(self) -> float:
        """Departures per unit of time, whether they were served or gave up."""
        return float(self._present @ self._down)

    @result
    def system_size(self) -> CountDistribution:
        """The number of customers present at a random moment."""
        states = reached_states(self._up, self._down)
        return listed_count(self._present, states[-1], states[0])

    @result
    def seen_by_arrivals(self) -> CountDistribution:
        """The number present that an arrival finds, whether or not it is lost."""
        found = found_states(self._up, self._down)
        return listed_count(self._seen, found[-1], found[0])

    def __reduce__(self) -> tuple[object, ...]:
        """A lambda cannot be pickled, but its values can."""
        rates = (self.arrival_rate, self._up), (self.departure_rate, self._down)
        portable = (_Listed(values) if callable(rate) else rate for rate, values in rates)
        return type(self), (*portable, self.capacity)

    def _arrays(self) -> tuple[Array, ...]:
        return self._up, self._down

    def _checked_rate(self, name: str, rate: Rate) -> Rate:
        if callable(rate):
            return rate
        if hasattr(rate, "__len__") and _checks.reals(name, rate).ndim:
            raise TypeError(
                f"{name} must be a single number or a function; for a rate in each state, pass "
                "lambda n: rates[n], and to sweep it, build one BirthDeath for each value"
            )
        return _checks.scalar(name, rate)

    @cached_property
    def _up(self) -> Array:
        return _values("arrival_rate", self.arrival_rate, range(self.capacity + 1))

    @cached_property
    def _down(self) -> Array:
        states = range(1, self.capacity + 1)
        return np.append(0.0, _values("departure_rate", self.departure_rate, states))

    @cached_property
    def _present(self) -> Array:
        return stationary(self._up, self._down)

    @cached_property
    def _seen(self) -> Array:
        return seen_by_arrivals(self._up, self._down)


@dataclass(frozen=True, eq=False)
class _Listed:
    """A rate by state, read from a list."""

    rates: Array

    def __call__(self, present: int) -> float:
        return float(self.rates[present])

    def __repr__(self) -> str:
        return f"<{len(self.rates)} rates>"


def _values(name: str, rate: Rate, states: range) -> Array:
    if not callable(rate):
        return np.full(len(states), rate)
    values = _as_numbers(name, [rate(present) for present in states], states)
    negative = values < -_ROUNDING * values.max()
    if negative.any():
        first = int(negative.argmax())
        fault = f"{name}({states[first]}) is negative, {values[first]:g}; a rate must be 0 or more"
        if not first:
            raise ValueError(fault)
        # Up to here the rates were fine, so a search over the capacity can step back.
        advice = f"so lower capacity to {states[first] - 1} or correct the rate"
        raise LimitError(f"{fault}, {advice}", excess=len(states) - first)
    return np.maximum(values, 0)


def _as_numbers(name: str, values: list[float], states: range) -> Array:
    with suppress(ValueError, TypeError):
        if (numbers := _checks.finite(name, values)).ndim == 1:
            return numbers
    # Something is wrong. Go through the values one by one, to name the state at fault.
    return np.array(
        [
            value
            if type(value) in (int, float) and abs(value) < HUGE
            else _checks.scalar(f"{name}({state})", value)
            for state, value in zip(states, values, strict=True)
        ]
    )
