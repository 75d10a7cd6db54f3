"""Erlang's formulas and their inverses."""

# Without stubs for pandas, mypy takes the overloads for a Series to match everything.
# mypy: disable-error-code="overload-cannot-match"

from __future__ import annotations

from typing import cast, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from qlib import _checks
from qlib._errors import LimitError, UnstableError
from qlib._labels import Table, place
from qlib._numerics import HUGE, SMALLEST_DIVISOR, Array
from qlib._solvers.erlang_inverse import fewest_for_blocking, most_load
from qlib._solvers.erlang_loss import MAX_SERVERS, blocking_probability, one_blocking_probability

_PLAIN_NUMBERS = frozenset([int, float, np.int64, np.float64])


@overload
def erlang_b(servers: float, load: float) -> float: ...
@overload
def erlang_b(servers: pd.Series, load: ArrayLike) -> pd.Series: ...
@overload
def erlang_b(servers: ArrayLike, load: pd.Series) -> pd.Series: ...
@overload
def erlang_b(servers: ArrayLike, load: ArrayLike) -> np.ndarray: ...
def erlang_b(servers: ArrayLike, load: ArrayLike) -> float | np.ndarray | pd.Series:
    r"""The share of Poisson arrivals that find every server busy, when nobody can wait.

    .. math:: B = \frac{a^c / c!}{\sum_{k=0}^c a^k / k!}

    The arguments broadcast, and a pandas Series comes back as a Series.

    Parameters
    ----------
    servers
        The number of servers :math:`c`, up to the limit of 1e9. It may be fractional.
    load
        The offered load :math:`a` in erlangs: the arrival rate times the mean service time.

    Examples
    --------
    >>> qlib.erlang_b([10, 15], 8).round(4)
    array([0.1217, 0.0091])
    """
    if type(servers) in _PLAIN_NUMBERS and type(load) in _PLAIN_NUMBERS:
        # The checks below cost thirty times as much as one small case.
        c, a = cast("tuple[float, float]", (servers, load))
        if 0 <= c <= MAX_SERVERS and 0 <= a <= HUGE:
            return one_blocking_probability(float(c), float(a))
    table = Table(servers=servers, load=load)
    checked = table.broadcast(_servers(servers), _checks.nonnegative("load", load))
    return table.result(blocking_probability(*checked))


@overload
def erlang_c(servers: float, load: float) -> float: ...
@overload
def erlang_c(servers: pd.Series, load: ArrayLike) -> pd.Series: ...
@overload
def erlang_c(servers: ArrayLike, load: pd.Series) -> pd.Series: ...
@overload
def erlang_c(servers: ArrayLike, load: ArrayLike) -> np.ndarray: ...
def erlang_c(servers: ArrayLike, load: ArrayLike) -> float | np.ndarray | pd.Series:
    r"""The share of arrivals that must wait in the M/M/c queue with unlimited room.

    .. math:: C = \frac{cB}{c - a + aB}

    The arguments are those of `erlang_b`, and `load` must be below `servers`.

    Examples
    --------
    >>> round(qlib.erlang_c(14, 10), 6)
    0.174132
    """
    table = Table(servers=servers, load=load)
    c, a = table.broadcast(_servers(servers), _checks.nonnegative("load", load))
    if (unstable := a >= c).any():
        raise UnstableError(
            f"load {a[unstable][0]:g} on {c[unstable][0]:g} servers{table.place(unstable)} is a "
            "utilization of 1 or more, so the queue grows without end; "
            "lower load, add servers, or use MMc with a capacity"
        )
    lost = blocking_probability(c, a)
    return table.result(np.minimum(c * lost / (c - a + a * lost), 1))


@overload
def erlang_b_servers(load: float, blocking: float) -> int: ...
@overload
def erlang_b_servers(load: pd.Series, blocking: ArrayLike) -> pd.Series: ...
@overload
def erlang_b_servers(load: ArrayLike, blocking: pd.Series) -> pd.Series: ...
@overload
def erlang_b_servers(load: ArrayLike, blocking: ArrayLike) -> np.ndarray: ...
def erlang_b_servers(load: ArrayLike, blocking: ArrayLike) -> float | np.ndarray | pd.Series:
    """The fewest whole servers that lose at most the share `blocking` of `load` erlangs.

    Examples
    --------
    >>> qlib.erlang_b_servers(8, blocking=0.01)
    15
    """
    table = Table(load=load, blocking=blocking)
    a, target = table.broadcast(_checks.nonnegative("load", load), _target(blocking))
    return table.result(whole_servers("load", fewest_for_blocking(a, target), table))


@overload
def erlang_b_load(servers: float, blocking: float) -> float: ...
@overload
def erlang_b_load(servers: pd.Series, blocking: ArrayLike) -> pd.Series: ...
@overload
def erlang_b_load(servers: ArrayLike, blocking: pd.Series) -> pd.Series: ...
@overload
def erlang_b_load(servers: ArrayLike, blocking: ArrayLike) -> np.ndarray: ...
def erlang_b_load(servers: ArrayLike, blocking: ArrayLike) -> float | np.ndarray | pd.Series:
    """The largest load, in erlangs, at which a whole number of `servers` meets `blocking`.

    Examples
    --------
    >>> round(qlib.erlang_b_load(30, blocking=0.01), 4)
    20.3373
    """
    table = Table(servers=servers, blocking=blocking)
    c = _servers(servers)
    rule = "in erlang_b_load it must be a whole number, 1 or more"
    _checks.require("servers", servers, c, (c >= 1) & (c % 1 == 0), rule)
    return table.result(most_load(*table.broadcast(c, _target(blocking))))


def whole_servers(load_name: str, servers: Array, table: Table) -> np.ndarray:
    """The result of a search for servers, which gives `inf` where the limit is not enough."""
    if (too_many := servers > MAX_SERVERS).any():
        raise LimitError(
            f"{load_name}{table.place(too_many)} needs more than the limit of "
            f"{MAX_SERVERS:,.0f} servers; lower it"
        )
    return servers.astype(np.int64)


def _servers(servers: ArrayLike) -> Array:
    count = _checks.nonnegative("servers", servers)
    if (too_many := count > MAX_SERVERS).any():
        _checks.within_limit(f"servers{place(servers, too_many)}", count[too_many][0], MAX_SERVERS)
    return count


def _target(blocking: ArrayLike) -> Array:
    target = _checks.nonnegative("blocking", blocking)
    rule = "it must be a probability below 1 and above the limit of 1e-300, so write 1% as 0.01"
    _checks.require("blocking", blocking, target, (target >= SMALLEST_DIVISOR) & (target < 1), rule)
    return target
