"""What each discrepancy would do to a reader who copied the formula as our copy prints it."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import scipy

from qlib import models
from qlib.distributions import Deterministic, PhaseType
from qlib.papers import elsayed, gupta, lecture, ryba, singh
from qlib.replication._printed import model_of
from qlib.replication._sources import checked

# Its name, its kind and a quantity; then the quantity as printed, corrected and independent.
_Rows = Iterator[tuple[tuple[str, str, str], tuple[Any, Any, Any]]]


def discrepancies(source: str) -> pd.DataFrame:
    """Each discrepancy in a source that changes a result, with one quantity evaluated three ways.

    They are by the formula as printed, by the corrected one, and by a route that uses neither. The
    replication report gives the inputs.
    """
    rows = [(*words, *map(float, values)) for words, values in _ROWS[checked(source)]()]
    columns = ["Discrepancy", "Kind", "Quantity", "As printed", "Corrected", "Independent"]
    return pd.DataFrame(rows, columns=columns)


def _lecture() -> _Rows:
    rho, c = 8.0, 10
    rates = np.diag([rho] * c, 1) + np.diag([rho] * c, -1)
    as_drawn = scipy.linalg.null_space(rates - np.diag(rates.sum(axis=0)))[:, 0]
    yield (
        (r"Diagram: downward rates $\rho$", "Misprint", "Loss"),
        (as_drawn[-1] / as_drawn.sum(), lecture.erlang_b(rho, c), models.erlang_b(c, rho)),
    )


def _gupta() -> _Rows:
    lam, mu1, mu2, N = 5, 20, 10, 20
    (x1, x2), closed = gupta.me2_roots(lam, mu1, mu2), gupta.me2(lam, mu1, mu2, N)
    bench = models.MG1(lam, PhaseType.mixed_erlang([0, 1], [mu1, mu2]), N)

    system = [[lam + mu2 - lam * x1, -mu2], [lam + mu2 - lam * x2, mu2]]
    loss = np.linalg.solve(system, mu2 * closed.p0 * np.array([x1**-N, x2**-N])).sum()
    yield (
        ("(12): sign of $p(N, 2)$", "Misprint", "Loss"),
        (loss, closed.pN1 + closed.pN2, bench.loss_probability),
    )

    both = (x1 * x2) ** N * (x2 - x1)
    bracket = both - (x1**N - x2**N) - (x2 ** (N + 1) - x1 ** (N + 1))
    p0 = lam * (1 - x1) * (1 - x2) * both / ((mu1 + mu2) * bracket)
    yield (
        ("(14), (15): no $1 - p(0)$", "Error", "$p(0)$"),
        (p0, closed.p0, bench.system_size.pmf(0)),
    )
    yield from _gupta_with_three_phases()


def _gupta_with_three_phases() -> _Rows:
    lam, C, mu, N = 1.5, np.array([0.2, 0.5, 0.3]), np.array([3, 7, 11]), 20
    service, finite = PhaseType.mixed_erlang(C, mu), gupta.solve(lam, C, mu, N)

    bracket = 1 + mu[0] * ((1 - C[:-1].sum()) / mu[1:]).sum()
    p0 = 1 / (1 + finite.p[:, 0].sum() / finite.p0 * bracket)
    yield (
        ("(10): inner sum to $j - 1$", "Misprint", "$p(0)$"),
        (p0, finite.p0, models.MG1(lam, service, N).system_size.pmf(0)),
    )

    leading = (-lam) ** 3 / mu[1:].prod()  # the constant C of (9)
    product = leading * (1 - gupta.roots(lam, C, mu)).prod().real
    p0 = 1 / (1 + lam * C[-1] / product * mu[0] * service.mean())
    yield (
        ("Unlimited capacity, $C_j < 1$", "Error", "$p(0)$"),
        (p0, gupta.solve_unlimited(lam, C, mu).p0, models.MG1(lam, service).system_size.pmf(0)),
    )


def _singh() -> _Rows:
    rho, N = 0.9, 5
    link = models.MG1(rho, Deterministic(1), N)
    true = np.asarray(link.system_size.pmf(range(N + 1)))
    P, b = singh.distribution(rho, N), np.array([singh.b(n, rho) for n in range(N)])
    scale = 1 + rho * b[-1]

    yield (
        (r"After (8): $e^{\rho(z+1)}$", "Misprint", "$a_1$"),
        ((1 - math.exp(-rho)) / math.exp(rho), singh.a(rho, N)[1], true[1] / true[0]),
    )

    terms = (
        (-rho) ** k / math.factorial(k) * math.factorial(4 - k) * math.exp((4 - k) * rho)
        for k in range(5)
    )
    yield (
        ("(13), (14): factorials for powers", "Misprint", "$b_4$"),
        (sum(terms), b[4], true[:5].sum() / true[0]),
    )

    X = N + (np.arange(1, N) @ np.diff(P[:N]) - N * b[-1]) / scale
    yield (
        ("(25): $P_l$ for $b_l$", "Misprint", "$X_N$"),
        (X, singh.mean_number(rho, N), link.system_size.mean()),
    )

    T = (1 - rho * b[-1]) / (rho * b[-1]) * (N * scale - b.sum()) / scale
    yield (
        (r"Before (29): $1 - \rho b_{N-1}$", "Misprint", "$T_N$"),
        (T, singh.mean_system_time(rho, N), link.system_time.mean()),
    )

    W = N - (b - N).sum() / (rho * b[-1]) - 1
    yield (
        ("Before (30): bracket", "Misprint", "$W_N$"),
        (W, singh.mean_wait(rho, N), link.wait.mean()),
    )


def _ryba() -> _Rows:
    lam, mu, n, t = 0.7, 1.3, 3, 0.5
    q, s = lam / mu, np.polynomial.Polynomial([0, 1])

    def D(k: int) -> Any:
        rising = (math.prod((s + m for m in range(i)), start=s**0) for i in range(k + 1))
        return sum(math.comb(k, i) * q ** (k - 1) * product for i, product in enumerate(rising))

    r = D(n).roots() - 1
    terms = D(0)(r) ** 2 / (r * D(n)(r) * D(n).deriv()(r + 1))
    transient = q**n * math.factorial(n) * (terms @ np.exp(r * mu * t)).real
    limit = 1 / sum(q**k / math.factorial(k) for k in range(n + 1))
    Q = np.diag([lam] * n, 1) + np.diag(mu * np.arange(1, n + 1), -1)
    Q -= np.diag(Q.sum(axis=1))
    yield (
        ("$D_k$: $q^{k-1}$ for $q^{k-i}$", "Misprint", "$P_{00}(0.5)$"),
        (limit + transient, ryba.riordan(t, lam, mu, n)[0, 0], scipy.linalg.expm(Q * t)[0, 0]),
    )

    gaps, transform = PhaseType.erlang(2, mean=1), (2 / (2 + lam + mu)) ** 2
    ward = models.MergedLoss(gaps, lam, mu, 1)
    yield (
        (r"(9): no divisor $\lambda + \mu$", "Misprint", "$p_0$"),
        (transform / (1 + q), ryba.one_server(gaps, lam, mu)[1][0], ward.system_size.pmf(0)),
    )


def _elsayed() -> _Rows:
    paper = elsayed.example(1, "A")
    service, model = paper.service, model_of(paper)

    inverse_square = service.alpha @ np.linalg.matrix_power(service.T, -2).sum(axis=1)
    integral = scipy.integrate.quad(lambda x: 2 * x * service.sf(x), 0, 30, epsrel=1e-11)[0]
    yield (
        ("Moments beyond the first", "Error", r"$\mathbb{E}[S^2]$"),
        (-inverse_square, 2 * inverse_square, integral),
    )

    Z = paper.A1 + np.outer(paper.A0.sum(axis=1), paper.w)
    level = -paper.x0 * (paper.a2 @ np.linalg.inv(Z)).sum()
    yield (
        ("(25): $a_2$ for $a_0$", "Misprint", r"$x_1\mathbf{1}$"),
        (level, paper.x1.sum(), np.sum(model.system_size.pmf(range(1, 7)))),
    )

    yield (
        ("Paper's Table 2.1: sum cut short", "Numerical limit", r"$\mathrm{Var}(n_q)$"),
        (elsayed.printed()["2.1", "A", "Var"], paper.Lq2 - paper.Lq**2, model.queue_length.var()),
    )


_ROWS = {"lecture": _lecture, "gupta": _gupta, "singh": _singh, "ryba": _ryba, "elsayed": _elsayed}
