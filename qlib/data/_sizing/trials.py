"""Replays of a log at any size, each made once."""

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import cached_property

import numpy as np

from qlib._numerics import Mask
from qlib.data._replay import waits
from qlib.data._sizing.customers import Customers
from qlib.data._sizing.opening import Opening
from qlib.data._sizing.target import Target


class Trials:
    def __init__(self, customers: Customers, opening: Opening, target: Target) -> None:
        self.customers, self.opening, self.target = customers, opening, target
        self._arrivals, self._services = opening.with_lead_in(customers)
        self._failed: dict[int, Mask] = {}
        # However a finite log fares, a queue with no more servers than its load grows without end.
        self.fewest = math.floor(opening.load * (1 + 1e-9)) + 1 if target.waiting else 1

    def failed(self, servers: int) -> Mask:
        """Which of the customers are lost, or wait too long."""
        if servers not in self._failed:
            self._failed[servers] = self.failed_with([], [servers])
        return self._failed[servers]

    def failed_with(self, changes: list[float], on_duty: list[int]) -> Mask:
        waited = waits(self._arrivals, self._services, changes, on_duty, self.target.waiting)
        return self.target.failed(waited[-len(self.customers.arrivals) :])

    def share(self, servers: int) -> float:
        return float(self.failed(servers).mean())

    @cached_property
    def size(self) -> int:
        """The fewest servers that meet the target on this log alone."""
        return self.least(self.share)

    def least(self, share: Callable[[int], float]) -> int:
        """The fewest servers whose `share` of failures meets the target."""
        ends = np.sort(self._arrivals + self._services)
        present = np.arange(len(ends)) - np.searchsorted(ends, self._arrivals)
        sizes = range(self.fewest, max(self.fewest, 2 * present.max() + 10))
        return self.fewest + bisect_left(sizes, True, key=lambda c: self.target.is_met(share(c)))
