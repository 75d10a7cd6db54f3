"""Run a log through a system of another size."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from qlib import _checks

LOST = -1  # in place of a wait
_KINDS = {"arrived": "M", "service": "m"}
_Customers = Iterable[tuple[float, float]]


def replay(log: pd.DataFrame, servers: int | pd.Series, *, waiting: bool) -> pd.Series:
    """Each customer's wait, had there been so many `servers`; NaT for one who is lost.

    Customers are served in the order of arrival, with ties broken by the order of the rows.
    A server who finishes at that moment is free for them. The system starts empty.

    Parameters
    ----------
    log
        With the columns ``arrived`` and ``service``, as from `read_log`, and no missing value.
    servers
        A number, or a Series of the numbers on duty from each of the times in its index. A server
        who goes off duty still finishes the service under way.
    waiting
        Whether a customer who finds every server busy waits, for as long as it takes, or is lost.

    Examples
    --------
    >>> import pandas as pd
    >>> arrived = pd.to_datetime(["2030-05-06 08:00", "2030-05-06 08:10"])
    >>> log = pd.DataFrame({"arrived": arrived, "service": pd.Timedelta(minutes=25)})
    >>> (replay(log, 1, waiting=True).dt.total_seconds() / 60).tolist()
    [0.0, 15.0]
    """
    arrivals, services = _nanoseconds(log)
    changes, on_duty = _roster(servers, log["arrived"], waiting)
    order = np.argsort(arrivals, kind="stable")
    waited = waits(arrivals[order], services[order], changes, on_duty, waiting)[np.argsort(order)]
    lengths = pd.Series(waited.astype("timedelta64[ns]"), log.index, name="wait")
    return lengths.mask(waited == LOST)


def waits(
    arrivals: np.ndarray,
    services: np.ndarray,
    changes: list[Any],
    on_duty: list[int],
    waiting: bool,
) -> np.ndarray:
    """For sorted `arrivals`, in any unit. `on_duty` is as `_roster` gives it."""
    customers = zip(arrivals.tolist(), services.tolist(), strict=True)
    if not changes and on_duty[0]:
        found = _with_fixed_size(customers, min(on_duty[0], len(arrivals)), waiting)
    else:
        found = _with_roster(customers, changes, on_duty, waiting)
    return np.fromiter(found, arrivals.dtype, len(arrivals))


def _with_fixed_size(customers: _Customers, servers: int, waiting: bool) -> Iterator[float]:
    free = [-math.inf] * servers  # from when each server is
    for arrival, service in customers:
        if free[0] <= arrival:
            heapq.heapreplace(free, arrival + service)
            yield 0
        elif waiting:
            yield heapq.heapreplace(free, free[0] + service) - arrival
        else:
            yield LOST


def _with_roster(
    customers: _Customers, changes: list[Any], on_duty: list[int], waiting: bool
) -> Iterator[float]:
    ends: list[float] = []  # of the services under way
    now = -math.inf
    for arrival, service in customers:
        now = max(now, arrival)
        while True:
            while ends and ends[0] <= now:
                heapq.heappop(ends)
            shift = bisect_right(changes, now)
            if len(ends) < on_duty[shift]:
                heapq.heappush(ends, now + service)
                yield now - arrival
                break
            if not waiting:
                yield LOST
                break
            now = min(ends[:1] + changes[shift : shift + 1])


def check_columns(log: pd.DataFrame) -> None:
    if not isinstance(log, pd.DataFrame) or any(
        name not in log or log[name].dtype.kind != kind for name, kind in _KINDS.items()
    ):
        raise TypeError(
            "log needs datetimes in 'arrived' and timedeltas in 'service'; use read_log"
        )


def _nanoseconds(log: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    check_columns(log)
    if missing := (log["arrived"].isna() | ~(log["service"] >= pd.Timedelta(0))).sum():
        raise ValueError(
            f"log has {missing:,} rows with a missing arrival, or a missing or negative service; "
            "fill them in, or leave them out with log.dropna(subset=['arrived', 'service'])"
        )
    arrivals, services = (pd.Index(log[name]).as_unit("ns").asi8 for name in _KINDS)
    return arrivals, services


def _roster(
    servers: int | pd.Series, arrived: pd.Series, waiting: bool
) -> tuple[list[int], list[int]]:
    """The times at which the number on duty changes, and that number before and after each."""
    if not isinstance(servers, pd.Series):
        return [], [_checks.whole("servers", servers, least=int(waiting))]
    times = servers.index
    if not isinstance(times, pd.DatetimeIndex) or (times.tz is None) != (arrived.dt.tz is None):
        raise TypeError("servers must be indexed by datetimes, with a zone if the log has one")
    if not (times.is_monotonic_increasing and len(times)) or (arrived < times[0]).any():
        raise ValueError("the times of servers must ascend, and begin by the first arrival")
    counts = [_checks.whole("servers", count, least=0) for count in servers]
    if waiting and not counts[-1]:
        raise ValueError("servers ends with 0, so some could wait for ever; end it with 1 or more")
    return times.as_unit("ns").asi8.tolist(), [0, *counts]
