"""What counts as a failure, how many are allowed, and what Erlang's formulas promise."""

import datetime
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from qlib import _checks, models
from qlib._numerics import Array, Mask
from qlib.data._replay import LOST
from qlib.data._words import length, percent


@dataclass(frozen=True)
class Target:
    share: float  # who may fail
    within: float | None  # seconds; None if customers leave

    @property
    def waiting(self) -> bool:
        return self.within is not None

    @property
    def fate(self) -> str:
        if self.within is None:
            return "are lost"
        return f"wait more than {length(self.within)}" if self.within else "have to wait"

    def __str__(self) -> str:
        return f"at most {percent(self.share)} {self.fate}"

    def is_met(self, share: float) -> bool:
        return share <= self.share * (1 + 1e-12)  # 1 - 0.8 is just under 0.2

    def failed(self, waits: Array) -> Mask:
        return waits == LOST if self.within is None else waits > self.within

    def formula_size(self, load: Any, mean_service: float) -> Any:
        if self.within is None:
            return models.erlang_b_servers(load, self.share)
        within = self.within / mean_service
        return models.servers_needed(load, 1, service_level=1 - self.share, within=within)

    def promise(self, servers: int, load: float, mean_service: float) -> float:
        if self.within is None:
            return models.erlang_b(servers, load)
        drained = (servers - load) * self.within / mean_service
        return models.erlang_c(servers, load) * math.exp(-drained)


def from_arguments(blocking: float | None, service_level: float | None, within: object) -> Target:
    if (blocking is None) == (service_level is None):
        raise TypeError(
            "give one target: blocking if customers leave, or service_level and within if they wait"
        )
    if blocking is not None:
        if within is not None:
            raise TypeError("within is for customers who wait; pass it with service_level")
        return Target(_share("blocking", blocking, "0.01 for 1%"), None)
    return Target(1 - _share("service_level", service_level, "0.8 for 80%"), _seconds(within))


def _share(name: str, value: object, example: str) -> float:
    share = _checks.scalar(name, value)
    if not 0 < share < 1:
        raise ValueError(f"{name} is {share:g}; it must be between 0 and 1, as in {example}")
    return share


def _seconds(within: Any) -> float:
    refusal = (
        f"within is {within!r}; give a length of time with its unit, such as '20 s' or '1.5 min'"
    )
    if isinstance(within, str):
        has_unit = bool(re.search(r"\d\s*[a-z]|:.*:", within, re.I)) and "," not in within
    else:
        has_unit = isinstance(within, datetime.timedelta | np.timedelta64) or within == 0
    if not has_unit:
        raise TypeError(refusal)
    try:
        seconds = pd.Timedelta(within).total_seconds()
    except ValueError:
        raise ValueError(refusal) from None
    if not seconds >= 0:
        raise ValueError(refusal)
    if 0 < pd.Timedelta(within).value < 1000:  # pandas takes a bare number for nanoseconds
        raise ValueError(refusal)
    return seconds


def tolerance(servers: int) -> int:
    """By how many servers two sizes may differ and still count as the same advice."""
    return max(1, servers // 10)
