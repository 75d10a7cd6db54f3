"""Distributions of the time to clear a backlog of services, as sums of positive terms."""

import math

import numpy as np
from scipy import special

from qlib._numerics import STEEPEST, poisson_pmf, poisson_range
from qlib.distributions._phase_type import PhaseType
from qlib.models._levels import Levels
from qlib.models._results import Split


def phase_type_wait(backlog: Levels, service: PhaseType) -> Split:
    """The time for a random number of services, the first of which is in a random phase."""
    listed = len(backlog.head) - 1
    if backlog.last == math.inf or backlog.decay * (backlog.last - listed) > STEEPEST:
        completions = service._completions(listed, backlog.decay)
    else:
        completions = service._completions(int(backlog.last))
    everyone = backlog.upto(backlog.last)

    def split(time: float) -> tuple[float, float]:
        counts, chances, past = completions.by(time)
        cleared = (backlog.upto(counts) * chances).sum() + everyone @ past
        return cleared, (backlog.above(counts) * chances).sum()

    return split


def exponential_wait(backlog: Levels, rate: float) -> Split:
    """The time for a random number of events of a Poisson process."""

    def split(time: float) -> tuple[float, float]:
        low, high = poisson_range(min(rate * time, 1e300))
        if backlog.above(float(low)) == 0:
            return 1.0, 0.0
        counts = np.arange(low, high)
        chances = poisson_pmf(counts, rate * time)
        return float(chances @ backlog.upto(counts)), float(chances @ backlog.above(counts))

    return split


def constant_wait(found: Levels, rate: float, duration: float, own_service: bool) -> Split:
    """The wait, or the system time, when each service takes `duration`.

    A wait is at most k + 1 services less a time x exactly when, x into the service that
    the customer arrived in, the number present was at most k + 1 without that customer.
    """

    def split(time: float) -> tuple[float, float]:
        services, remainder = divmod(time, duration)
        services = min(services, 1e300) - own_service
        if services >= found.last:
            return 1.0, 0.0
        mean = rate * (duration - remainder)
        low, high = poisson_range(mean)
        if low > services:
            return 0.0, 1.0
        arrived = np.arange(low, min(high, services + 1))
        chances, room = poisson_pmf(arrived, mean), services + 1 - arrived
        too_many = special.gammainc(services + 1, mean) if services < high else 0.0
        return float(chances @ found.upto(room)), float(chances @ found.above(room) + too_many)

    return split
