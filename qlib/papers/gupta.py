"""Gupta: one server, mixed-Erlang service, room for N.

Units arrive at rate `lam`, enter phase r with probability `C[r-1]`, and count down to phase 1,
leaving phase r at rate `mu[r-1]`.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike, NDArray

from qlib import _checks
from qlib._numerics import Array
from qlib.papers._precision import EPSILON, breakdown, warn_if_inexact

__all__ = ["ClosedForm", "Solution", "me2", "me2_roots", "roots", "solve", "solve_unlimited"]


@dataclass(frozen=True)
class Solution:
    """`p0` is p(0), `p[n-1, r-1]` is p(n, r), and `mean` is M, the mean number in the system."""

    p0: float
    p: Array
    loss: float
    mean: float

    @property
    def system_size(self) -> Array:
        """The probabilities of 0, 1, 2, ... units."""
        return np.append(self.p0, self.p.sum(axis=1))


class ClosedForm(NamedTuple):
    """p(0), p(N, 1) and p(N, 2) of the M/E2/1 queue."""

    p0: float
    pN1: float
    pN2: float


def roots(lam: float, C: ArrayLike, mu: ArrayLike) -> NDArray[np.complex128]:
    """The roots x_1, ..., x_j of the denominator of (9), nearest the origin first."""
    found = _Channel(lam, C, mu).denominator.roots().astype(complex)
    return found[np.argsort(abs(found))]


def solve(lam: float, C: ArrayLike, mu: ArrayLike, N: int) -> Solution:
    """The stationary probabilities with room for N, by the generating functions (6)-(10).

    The method needs the roots of a polynomial of degree j and then subtracts, once for each
    phase. It loses its digits from about ten phases on, and sooner if their rates differ widely
    or two roots nearly meet. It warns when its answer misses the balance equations (1)-(4).

    >>> round(solve(5, C=[0, 1], mu=[20, 10], N=20).p0, 10)
    0.2501442985
    """
    channel, N = _Channel(lam, C, mu), _checks.whole("N", N, limit=10**6)
    with np.errstate(all="ignore"):
        # With p(0) = 1 for now, the numerator of (9) vanishes at each root.
        x = channel.denominator.roots().astype(complex)
        paths = np.array([path(x) for path in channel.paths]).T
        try:
            full = np.linalg.solve(paths, channel.service(x) * (1 / x) ** N).real
        except np.linalg.LinAlgError:
            raise ValueError("C and mu give (9) a repeated root; use qlib.MG1") from None
        p = channel.phases(N + 1)
        p = np.vstack([p[: N - 1], full])
        # Eq. (10). F_1(1) is the sum of the coefficients of F_1.
        p0 = 1 / (1 + p[:, 0].sum() * channel.mu[0] * channel.mean)
        p *= p0
    if not (np.isfinite(p).all() and p0 != 0):
        raise breakdown("eq. (9)", f"N = {N}", "qlib.MG1")
    channel.check_balance(p0, p, limited=True)
    mean = np.arange(1, N + 1) @ p.sum(axis=1)
    return Solution(float(p0), channel.padded(p), float(p[-1].sum()), float(mean))


def solve_unlimited(lam: float, C: ArrayLike, mu: ArrayLike, terms: int = 100) -> Solution:
    """The first `terms` rows of probabilities with unlimited room, and the exact mean.

    The printed p(0) has the factor C_j where the whole numerator of (9) gives 1; this uses 1.
    It loses its digits, and warns, where `solve` does.
    """
    channel, terms = _Channel(lam, C, mu), _checks.whole("terms", terms, limit=10**6)
    load = channel.lam * channel.mean
    _checks.stable(load, "lower lam, or use solve with a finite N")
    K, D = channel.service, channel.denominator
    p0 = 1 / (1 + load * K(1) / D(1))  # eq. (10), with F_1(1) from (9)
    p = p0 * channel.phases(terms + 1)
    channel.check_balance(p0, p, limited=False)
    # Summing (6) over r gives p(0) + sum of F_r(x) = mu_1 F_1(x) / (lam x) = p(0) K(x) / D(x).
    mean = K.deriv()(1) / K(1) - D.deriv()(1) / D(1)
    return Solution(float(p0), channel.padded(p[:terms]), 0.0, float(mean))


def me2_roots(lam: float, mu1: float, mu2: float) -> tuple[float, float]:
    """The roots x_1 > x_2 that follow (11)."""
    lam, mu1, mu2 = map(_checks.positive, ("lam", "mu1", "mu2"), (lam, mu1, mu2))
    total = lam + mu1 + mu2
    x1 = (total + math.sqrt((mu1 - mu2) ** 2 + lam * (total + mu1 + mu2))) / (2 * lam)
    return x1, mu1 * mu2 / (lam**2 * x1)


def me2(lam: float, mu1: float, mu2: float, N: int) -> ClosedForm:
    """The M/E2/1 closed forms: (15) corrected, (16), and (17), which the copy lacks.

    At utilization 1 a root equals 1 and (15) is 0/0. Within about 1e-8 of that it warns, and
    takes the limit of the quotient.

    >>> round(me2(5, mu1=20, mu2=10, N=20).p0, 10)
    0.2501442985
    """
    (x1, x2), N = me2_roots(lam, mu1, mu2), _checks.whole("N", N)
    if -N * math.log(x2) > 690:
        raise breakdown("eq. (15)", f"N = {N}", "qlib.MG1")
    y1, y2 = x1**-N, x2**-N
    # The bracket of (15), divided by (x1 x2)**N, and then by 1 - x2.
    bracket = (x2 - x1) + (x1 - 1) * y2 - (x2 - 1) * y1
    error = EPSILON * x1 * max(y2, 1) / max(abs(bracket), 1e-300)
    warn_if_inexact(error, "eq. (15)", "gupta.solve or qlib.MG1")
    quotient = bracket / (1 - x2) if abs(1 - x2) * N > 1e-8 else N * (x1 - 1) - 1 + y1
    odds = lam * (1 - x1) * (x2 - x1) / ((mu1 + mu2) * quotient)
    p0 = odds / (1 + odds)
    scale = p0 / (lam * (x2 - x1))
    pN2 = scale * ((lam + mu2 - lam * x1) * y2 - (lam + mu2 - lam * x2) * y1)
    return ClosedForm(p0, scale * mu2 * (y1 - y2), pN2)


class _Channel:
    """The polynomials of (9), cleared of fractions, in units of time in which mu_1 = 1."""

    def __init__(self, lam: float, C: ArrayLike, mu: ArrayLike) -> None:
        shares = _checks.probabilities("C", C)
        rates = _checks.positive_vector("mu", mu, len(shares))
        _checks.within_limit("the number of phases in C", len(shares), 100)
        self._unused = len(shares) - len(np.trim_zeros(shares, "b"))
        self.C = np.trim_zeros(shares, "b")
        self.lam, self.mu = _checks.positive("lam", lam) / rates[0], rates[: len(self.C)] / rates[0]
        self.mean = float(self.C @ np.cumsum(1 / self.mu))
        factors = [Polynomial([1 + self.lam / rate, -self.lam / rate]) for rate in self.mu]
        one, x = Polynomial([1]), Polynomial([0, 1])
        self.paths = [math.prod(factors[r + 1 :], start=one) for r in range(len(factors))]
        self.service = sum((c * path for c, path in zip(self.C, self.paths, strict=True)), 0 * one)
        self.denominator = (x * factors[0] * self.paths[0] - self.service) // (x - 1)

    def phases(self, rows: int) -> Array:
        """p(n, r) / p(0) below the top of the room: F_1 from (9), then the others from (7)."""
        impulse = np.eye(1, rows + 1)[0]
        F1 = self.lam * scipy.signal.lfilter(self.service.coef, self.denominator.coef, impulse)
        starts = self.mu[0] * F1[1:] + self.lam * impulse[:-1]
        columns = [F1[:-1]]
        for r in range(len(self.mu) - 1):
            F = columns[-1]
            leaving = (self.lam + self.mu[r]) * F - self.lam * np.append(0, F[:-1])
            columns.append((leaving - self.C[r] * starts) / self.mu[r + 1])
        return np.column_stack(columns)

    def padded(self, p: Array) -> Array:
        return np.pad(p, ((0, 0), (0, self._unused)))

    def check_balance(self, p0: float, p: Array, limited: bool) -> None:
        inflow = self.lam * np.vstack([p0 * self.C, p[:-1]])
        inflow[:, :-1] += self.mu[1:] * p[:, 1:]
        inflow[:-1] += self.mu[0] * np.outer(p[1:, 0], self.C)
        outflow = (self.lam + self.mu) * p
        outflow[-1] = self.mu * p[-1] if limited else inflow[-1]
        miss = abs(inflow - outflow) / (abs(inflow) + 1e-290)
        warn_if_inexact(10 * miss.max(), "the method of roots, (7)-(9),", "qlib.MG1")
