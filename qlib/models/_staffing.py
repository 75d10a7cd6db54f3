"""The fewest servers for a waiting target."""

# Without stubs for pandas, mypy takes the overloads for a Series to match everything.
# mypy: disable-error-code="overload-cannot-match"

from __future__ import annotations

import math
from typing import overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from qlib import _checks
from qlib._labels import Table
from qlib._numerics import HUGE, Array
from qlib._solvers.erlang_inverse import fewest_for_waiting
from qlib.models._erlang import whole_servers


@overload
def servers_needed(
    arrival_rate: float,
    service_rate: float,
    *,
    service_level: float | None = None,
    within: float = 0,
    mean_wait: float | None = None,
) -> int: ...
@overload
def servers_needed(
    arrival_rate: pd.Series,
    service_rate: ArrayLike,
    *,
    service_level: ArrayLike | None = None,
    within: ArrayLike = 0,
    mean_wait: ArrayLike | None = None,
) -> pd.Series: ...
@overload
def servers_needed(
    arrival_rate: ArrayLike,
    service_rate: ArrayLike,
    *,
    service_level: ArrayLike | None = None,
    within: ArrayLike = 0,
    mean_wait: ArrayLike | None = None,
) -> np.ndarray | pd.Series: ...
def servers_needed(
    arrival_rate: ArrayLike,
    service_rate: ArrayLike,
    *,
    service_level: ArrayLike | None = None,
    within: ArrayLike = 0,
    mean_wait: ArrayLike | None = None,
) -> float | np.ndarray | pd.Series:
    """The fewest servers with which the M/M/c queue meets a waiting target: Erlang C staffing.

    Give either target, or both. An arrival rate of 0 needs no servers. The arguments broadcast,
    and a pandas Series comes back as a Series. The limit is 1e9 servers.

    Parameters
    ----------
    arrival_rate
        Arrivals per unit of time.
    service_rate
        One over the mean service time.
    service_level
        The least share of arrivals that must start service `within` the given time.
    within
        That time. If it is 0, that share of the customers must be served at once.
    mean_wait
        The longest mean wait allowed, over all arrivals.

    Examples
    --------
    130 calls in half an hour, of three minutes each, with 80% to be answered within 20 seconds:

    >>> qlib.servers_needed(130 / 1800, 1 / 180, service_level=0.8, within=20)
    17
    """
    if service_level is None and mean_wait is None:
        raise TypeError("give a target: service_level (with within), mean_wait, or both")
    table = Table(
        arrival_rate=arrival_rate,
        service_rate=service_rate,
        service_level=service_level,
        within=within,
        mean_wait=mean_wait,
    )
    rate, speed, level, patience, allowed = table.broadcast(
        _checks.nonnegative("arrival_rate", arrival_rate),
        _checks.positives("service_rate", service_rate),
        np.array(0.0) if service_level is None else _level(service_level),
        _checks.nonnegative("within", within),
        np.array(math.inf) if mean_wait is None else _checks.positives("mean_wait", mean_wait),
    )
    if service_level is None and patience.any():
        raise TypeError("within is the time for service_level; give that too, or leave within out")
    with np.errstate(over="ignore"):
        # From here on, times are in units of the mean service time.
        columns = np.minimum(rate / speed, HUGE), patience * speed, 1 - level, allowed * speed
        servers = fewest_for_waiting(*(np.ravel(column) for column in columns))
    servers = np.where(rate > 0, servers.reshape(rate.shape), 0)
    return table.result(whole_servers("arrival_rate / service_rate", servers, table))


def _level(service_level: ArrayLike) -> Array:
    level = _checks.nonnegative("service_level", service_level)
    rule = "it must be a share below 1, since some always wait; write 80% as 0.8"
    _checks.require("service_level", service_level, level, level < 1, rule)
    return level
