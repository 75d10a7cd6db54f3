"""Erlang's formulas and their inverses."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from qlib import _checks
from qlib._numerics import Array, first_whole, log1p_minus_x, poisson_pmf

_MAX_SERVERS = 1e9
_LAGUERRE = special.roots_laguerre(16)


def erlang_b(servers: ArrayLike, load: ArrayLike) -> Any:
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
    c, a = _broadcast(servers=_servers(servers), load=_checks.nonnegative("load", load))
    return _shaped_like(blocking_probability(c, a), servers=servers, load=load)


def erlang_c(servers: ArrayLike, load: ArrayLike) -> Any:
    r"""The share of arrivals that must wait in the M/M/c queue with unlimited room.

    .. math:: C = \frac{cB}{c - a + aB}

    The arguments are those of `erlang_b`, and `load` must be below `servers`.

    Examples
    --------
    >>> round(qlib.erlang_c(14, 10), 6)
    0.174132
    """
    c, a = _broadcast(servers=_servers(servers), load=_checks.nonnegative("load", load))
    if (unstable := a >= c).any():
        raise ValueError(
            f"load {a[unstable][0]:g} on {c[unstable][0]:g} servers is a utilization of 1 or more, "
            "so the queue grows without end; lower load, add servers, or use MMc with a capacity"
        )
    lost = blocking_probability(c, a)
    return _shaped_like(np.minimum(c * lost / (c - a + a * lost), 1), servers=servers, load=load)


def erlang_b_servers(load: ArrayLike, blocking: ArrayLike) -> Any:
    """The fewest whole servers that lose at most the share `blocking` of `load` erlangs.

    Examples
    --------
    >>> qlib.erlang_b_servers(8, blocking=0.01)
    15
    """
    a, target = _broadcast(load=_checks.nonnegative("load", load), blocking=_target(blocking))
    enough = np.minimum(np.ceil(a + 40 * np.sqrt(a) + 200), _MAX_SERVERS)
    if (blocking_probability(enough, a) > target).any():
        raise ValueError(f"load needs more than the limit of {_MAX_SERVERS:,.0f} servers; lower it")
    # The margin lets an exact tie, such as one server at load 1 and blocking 1/2, meet the target.
    fewest = first_whole(
        lambda c: blocking_probability(c, a) <= target * (1 + 1e-15), 0 * a, enough
    )
    return _shaped_like(fewest.astype(np.int64), load=load, blocking=blocking)


def erlang_b_load(servers: ArrayLike, blocking: ArrayLike) -> Any:
    """The most load, in erlangs, of which whole `servers` lose at most the share `blocking`.

    Examples
    --------
    >>> round(qlib.erlang_b_load(30, blocking=0.01), 4)
    20.3373
    """
    c, target = _broadcast(servers=_servers(servers), blocking=_target(blocking))
    if ((c < 1) | (c % 1 != 0)).any():
        raise ValueError("servers must be whole numbers, 1 or more, in erlang_b_load")
    # The odds B / (1 - B) = a B(c - 1, a) / c keep their digits as B nears 1, and B does not.
    odds = target / (1 - target)
    low, high = target / 2, 2 * c / (1 - target)
    for _ in range(62):
        middle = np.sqrt(low) * np.sqrt(high)
        meets = middle * blocking_probability(c - 1, middle) <= c * odds
        low, high = np.where(meets, middle, low), np.where(meets, high, middle)
    for margin in 2.0 ** np.arange(-52, -38):  # step to the safe side of erlang_b's rounding
        low = np.where(blocking_probability(c, low) > target, low * (1 - margin), low)
    return _shaped_like(low, servers=servers, blocking=blocking)


def blocking_probability(servers: Array, load: Array) -> Array:
    """Erlang B for checked arrays of one shape: the Poisson density over its distribution."""
    c, a = np.ravel(servers), np.ravel(load)
    surplus, spread = a - c, 4 * np.sqrt(c)
    # `gammaincc` underflows in overload, and drops digits far below a very large mean.
    over, under = surplus > spread + 10, (surplus < -spread) & (c > 1e4)
    central = ~(over | under) & (c > 0)
    lost = np.ones(c.shape)
    density = poisson_pmf(c[central], a[central])
    lost[central] = density / (density + special.gammaincc(c[central], a[central]))
    if over.any():
        lost[over] = np.minimum(1 / _tail_over_density(c[over], a[over]), 1)
    if under.any():
        density = poisson_pmf(c[under], a[under])
        lost[under] = density / (1 - density * _tail_over_density(c[under], a[under]))
    return lost.reshape(np.shape(servers))


def _tail_over_density(c: Array, a: Array) -> Array:
    """The Poisson tail on the far side of c from the mean a, over the density at c.

    That is a times the integral of exp(-a t) (1 + t)**c, from 0 in the direction of a - c.
    Four standard deviations out, the integrand is nearly exponential: a job for Gauss-Laguerre.
    """
    nodes, weights = _LAGUERRE
    t = nodes / (a - c)[:, None]
    large = c > 1e4
    exponent = np.log1p(t) - t
    exponent[large] = np.where(abs(t[large]) < 0.5, log1p_minus_x(t[large]), exponent[large])
    return a / abs(a - c) * (np.exp(c[:, None] * exponent) @ weights)


def _servers(servers: ArrayLike) -> Array:
    count = _checks.nonnegative("servers", servers)
    _checks.within_limit("servers", count.max(initial=0), _MAX_SERVERS)
    return count


def _target(blocking: ArrayLike) -> Array:
    target = _checks.nonnegative("blocking", blocking)
    if ((target < 1e-300) | (target >= 1)).any():
        raise ValueError(
            "blocking must be a probability below 1 and above the limit of 1e-300; write 1% as 0.01"
        )
    return target


def _broadcast(**arguments: Array) -> tuple[Array, ...]:
    try:
        return np.broadcast_arrays(*arguments.values())
    except ValueError:
        shapes = " and ".join(f"{name} {array.shape}" for name, array in arguments.items())
        raise ValueError(f"the shapes of {shapes} do not broadcast; make them match") from None


def _shaped_like(result: Any, **arguments: Any) -> Any:
    """A Python number for numbers, a Series for Series, and otherwise the array."""
    indexes = [value.index for value in arguments.values() if isinstance(value, pd.Series)]
    if len(indexes) == 2 and not indexes[0].equals(indexes[1]):
        raise ValueError(
            f"{' and '.join(arguments)} are Series with different indexes; "
            "align them, or pass .to_numpy() to pair them by position"
        )
    if indexes and result.shape == (len(indexes[0]),):
        return pd.Series(result, index=indexes[0])
    return result if result.ndim else result.item()
