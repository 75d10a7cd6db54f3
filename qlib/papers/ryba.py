"""Ryba: n servers shared by a renewal stream and a Poisson stream, with no waiting.

`G` is the law of the renewal gaps, of any kind that `qlib.MG1` takes; `lam` is the Poisson rate,
`mu` the service rate, and q = lam / mu. Riordan's formula sums large terms of both signs, so
everything built on it loses its digits, and warns, from about ten servers on, and
sooner when one stream is very light or very heavy.
"""

import math
from typing import Any

import numpy as np
import scipy

from qlib import _checks
from qlib._numerics import Array
from qlib.distributions._convert import as_law
from qlib.papers._precision import EPSILON, breakdown, warn_if_inexact
from qlib.papers.lecture import state_probabilities

__all__ = [
    "counterexample",
    "embedded_distribution",
    "one_server",
    "riordan",
    "riordan_roots",
    "time_distribution",
    "transition_matrix",
    "young",
]


def young(lam1: float, lam2: float, mu: float, n: int) -> Array:
    """Young's answer (2): Erlang's distribution, as if both streams were Poisson."""
    rate = _checks.scalar("lam1", lam1) + _checks.scalar("lam2", lam2)
    return state_probabilities(rate / _checks.positive("mu", mu), _checks.whole("n", n))


def counterexample(lam1: float, lam2: float, mu: float) -> Array:
    """P_wk for the (E2, M)/M/1 system, with w = 1, 2 down and k = 0, 1 across; columns sum to (3).

    >>> counterexample(1, 0.7, 1.3).sum(axis=0).round(12)
    array([0.40625, 0.59375])
    """
    lam1, lam2 = _checks.positive("lam1", lam1), _checks.scalar("lam2", lam2)
    mu = _checks.positive("mu", mu)
    up, total = 2 * lam1 + lam2, 2 * lam1 + lam2 + mu
    first = np.array([mu * (4 * lam1 + lam2 + mu), up**2 + lam2 * mu]) / total
    return np.array([first, [mu, up]]) / (2 * total)


def riordan_roots(q: float, n: int) -> Array:
    """The roots r_1, ..., r_n of D_n(s + 1, q), all negative.

    The D_k obey a three-term recurrence, so the roots are eigenvalues of a tridiagonal matrix.
    """
    q, n = _checks.scalar("q", q), _checks.whole("n", n, limit=1000)
    k = np.arange(1.0, n + 1)
    return -scipy.linalg.eigvalsh_tridiagonal(q + k, np.sqrt(q * k[:-1]))


def riordan(t: float, lam: float, mu: float, n: int) -> Array:
    """P_ij(t) of the M/M/n loss system, by Riordan's formula with q**(k - i) in D_k."""
    t, q = _checks.scalar("t", t), _load(lam, mu)
    r = riordan_roots(q, n)
    matrix, error = _riordan_sum(q, r, np.exp(r * mu * t))
    _check(error.max())
    return matrix


def transition_matrix(G: Any, lam: float, mu: float, n: int) -> Array:
    """The chain of the numbers that renewal arrivals find, eq. (7)."""
    matrix, error = _transitions(G, lam, mu, n)
    _check(error.max())
    return matrix


def embedded_distribution(G: Any, lam: float, mu: float, n: int) -> Array:
    """The probabilities p*_0, ..., p*_n that renewal arrivals find, from the system (8)."""
    found, error = _embedded(G, lam, mu, n)
    _check((error / abs(found).clip(1e-300)).max())
    return found


def time_distribution(G: Any, lam: float, mu: float, n: int) -> Array:
    """The time averages p_0, ..., p_n, by Theorem 2, eq. (5).

    >>> round(float(time_distribution(qlib.Deterministic(0.5), 1.5, 1, 5)[-1]), 8)
    0.14984122
    """
    law, q = as_law("G", G), _load(lam, mu)
    found, error = _embedded(law, lam, mu, n)
    n = len(found) - 1
    # Row k holds the coefficients of the p* in the first formula of (5).
    weights = np.zeros((n + 1, n + 1))
    for k in range(1, n + 1):
        for i in range(k):
            weights[k, k - i - 1] = math.factorial(k - i - 1) / math.factorial(k) * q**i
    weights /= law.mean() * mu
    erlang = state_probabilities(q, n)
    p = weights @ found + erlang * (1 - (weights @ found).sum())
    error = weights @ error + erlang * ((weights @ error).sum() + EPSILON)
    _check((error / abs(p).clip(1e-300)).max())
    return p


def one_server(G: Any, lam: float, mu: float) -> tuple[Array, Array]:
    """The p* and the p of the example (9), with the factor 1 / (mu (1 + q)) restored."""
    law, q = as_law("G", G), _load(lam, mu)
    events = law._arrivals(lam + mu, 1)
    g = float(events.pmf[0])
    shift = float(events.tail[0]) / (law.mean() * mu * (1 + q))
    _check(EPSILON / max(min(1 - g, 1 - shift), 1e-300))
    return np.array([1 - g, q + g]) / (1 + q), np.array([1 - shift, q + shift]) / (1 + q)


def _load(lam: float, mu: float) -> float:
    return _checks.scalar("lam", lam) / _checks.positive("mu", mu)


def _D(s: Array, q: float, n: int) -> Array:
    """D_k(s, q) for k = 0, ..., n down and each s across."""
    rising = np.cumprod([np.ones_like(s), *(s + i for i in range(n))], axis=0)
    k, i = np.ogrid[: n + 1, : n + 1]
    return (scipy.special.comb(k, i) * q ** np.maximum(k - i, 0)) @ rising


def _riordan_sum(q: float, r: Array, decays: Array) -> tuple[Array, Array]:
    """Riordan's formula with `decays` in place of exp(r_k mu t), and its estimated error."""
    n = len(r)
    if q == 0:
        raise ValueError("lam is 0, where Riordan's formula is 0/0; use qlib.MergedLoss")
    with np.errstate(all="ignore"):
        D, states = _D(r, q, n), np.arange(n + 1)
        slope = (r[:, None] - r + np.eye(n)).prod(axis=1)  # D_n'(r_k + 1, q)
        left = q ** (n - states)[:, None] * D / (r * D[n] * slope)
        right = (scipy.special.factorial(n) / scipy.special.factorial(states))[:, None] * D
        limit = state_probabilities(q, n)
        matrix = limit + (left * decays) @ right.T
        # At t = 0 the formula should give the identity. The miss measures the terms' error.
        miss = abs(limit + left @ right.T - np.eye(n + 1)) / (limit + abs(left) @ abs(right.T))
        error = (miss.max() + n * EPSILON) * (limit + (abs(left) * decays) @ abs(right.T))
    if not np.isfinite(error).all():
        raise breakdown("Riordan's formula", f"n = {n}, q = {q:g}", "qlib.MergedLoss")
    return matrix, error


def _transitions(G: Any, lam: float, mu: float, n: int) -> tuple[Array, Array]:
    law, q = as_law("G", G), _load(lam, mu)
    roots = riordan_roots(q, n)
    # The transform g*(s) is the chance that no Poisson arrival of rate s falls in a gap.
    transform = np.array([law._arrivals(-r * mu, 1).pmf[0] for r in roots])
    matrix, error = _riordan_sum(q, roots, transform)
    after_arrival = np.minimum(np.arange(len(matrix)) + 1, len(transform))
    return matrix[after_arrival], error[after_arrival]


def _embedded(G: Any, lam: float, mu: float, n: int) -> tuple[Array, Array]:
    matrix, error = _transitions(G, lam, mu, n)
    system = matrix.T - np.eye(len(matrix))
    system[0] = 1  # one equation of (8) is redundant; the normalization takes its place
    inverse = np.linalg.inv(system)
    found = inverse[:, 0]
    return found, abs(inverse[:, 1:]) @ (abs(found) @ error)[1:] + EPSILON


def _check(relative_error: float) -> None:
    warn_if_inexact(relative_error, "Ryba's solution", "qlib.MergedLoss")
