"""Random demands of known kinds, and the least size that holds on each. Nothing here uses qlib."""

import heapq
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache

import numpy as np

HOUR, DAY = 3600, 86400
FRESH_CUSTOMERS = 150_000


@dataclass(frozen=True)
class Demand:
    """Times are in seconds from a Monday's midnight."""

    customers: int  # in a log, on average
    span: float
    mean_service: float
    spread: float | None  # the lognormal shape of a service; None for an exponential one
    share: float  # who may fail
    within: float | None  # None if they leave
    swing: float = 0  # of the daily cycle, as a share of the mean rate
    weekend: float = 1  # its rate, as a share of a weekday's
    bunch: float = 1  # the mean number who come together
    hours: tuple[int, int] = (0, 24)  # when it is open

    def rate(self, times):
        hour = times % DAY / HOUR
        cycle = 1 + self.swing * np.cos((hour - 13) * np.pi / 12)
        is_open = (self.hours[0] <= hour) & (hour < self.hours[1])
        return cycle * is_open * np.where(times // DAY % 7 < 5, 1, self.weekend)

    def draw(self, random, start, end):
        """The arrivals and services in that time, by thinning."""
        usual = self.rate(np.arange(0, 7 * DAY, 60.0))
        peak = self.customers / self.span / self.bunch * usual.max() / usual.mean()
        times = np.sort(random.uniform(start, end, random.poisson(peak * (end - start))))
        times = times[random.random(len(times)) * usual.max() < self.rate(times)]
        times = times.repeat(random.geometric(1 / self.bunch, len(times)))
        if self.spread is None:
            return times, random.exponential(self.mean_service, len(times))
        lengths = random.lognormal(-(self.spread**2) / 2, self.spread, len(times))
        return times, self.mean_service * lengths


def any_demand(random, customers=(1500, 12_000), loads=(1, 100)):
    """A steady one. Its log lasts at least 60 services, unless it has few `customers`."""

    def between(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    count, span = round(between(*customers)), DAY * int(random.choice([7, 14, 28, 42, 91]))
    mean = between(loads[0], max(loads[0], min(loads[1], count / 60))) * span / count
    spread = [None, None, 0.2, 0.6, 1][random.integers(5)]
    if random.random() < 0.5:
        return Demand(count, span, mean, spread, random.choice([0.01, 0.01, 0.05]), None)
    within = round(mean * between(0.05, 0.5))
    return Demand(count, span, mean, spread, random.choice([0.2, 0.2, 0.1]), within)


def failures(arrivals, services, servers, within):
    free, failed = [-np.inf] * servers, []
    for arrival, service in zip(arrivals.tolist(), services.tolist(), strict=True):
        start = max(arrival, free[0])
        failed.append(start - arrival > (within or 0))
        if within is not None or not failed[-1]:
            heapq.heapreplace(free, start + service)
    return np.array(failed)


@cache
def least_that_holds(demand):
    length = demand.span * FRESH_CUSTOMERS / demand.customers
    arrivals, services = demand.draw(np.random.default_rng(1), 0, length)
    present = np.arange(len(arrivals)) - np.searchsorted(np.sort(arrivals + services), arrivals)

    def holds(servers):
        failed = failures(arrivals, services, servers, demand.within)
        return failed[len(failed) // 20 :].mean() <= demand.share  # after it has filled

    fewest = max(1, int(0.9 * services.sum() / length))
    return fewest + bisect_left(range(fewest, 2 * present.max()), True, key=holds)
