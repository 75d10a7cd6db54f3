"""Each source's own method beside a route that shares none of its steps."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from qlib import models
from qlib.distributions import Deterministic, PhaseType
from qlib.papers import elsayed, gupta, lecture, ryba, singh
from qlib.replication._printed import model_of
from qlib.replication._sources import checked

_Rows = Iterator[tuple[str, str, Any, Any]]


def methods(source: str) -> pd.DataFrame:
    """Results of a source's method, and the same quantities from one of `qlib`'s models.

    >>> methods("singh").iloc[0, 2:].astype(float).round(6).tolist()
    [0.064362, 0.064362]
    """
    rows = [(*words, float(one), float(other)) for *words, one, other in _ROWS[checked(source)]()]
    return pd.DataFrame(rows, columns=["Queue", "Quantity", "Its method", "Independent"])


def _lecture() -> _Rows:
    rho, c = 8, 10
    loss, delay = models.MMc(rho, 1, c, capacity=c), models.MMc(rho, 1, c)
    queue = r"M/M/10/10, $\rho = 8$"
    yield queue, "Loss", lecture.erlang_b(rho, c), loss.loss_probability
    yield queue, "$p_5$", lecture.state_probabilities(rho, c)[5], loss.system_size.pmf(5)
    queue = r"M/M/10, $\rho = 8$"
    yield queue, "Waiting", lecture.erlang_c(rho, c), models.erlang_c(servers=c, load=rho)
    yield queue, "Mean wait", lecture.mean_delay(rho, c), delay.wait.mean()


def _gupta() -> _Rows:
    lam, C, mu, N = 1.5, [0.2, 0.5, 0.3], [3, 7, 11], 6
    service = PhaseType.mixed_erlang(C, mu)
    theirs, ours = gupta.solve(lam, C, mu, N), models.MG1(lam, service, N)
    queue = r"Three phases, $\lambda = 1.5$, $N = 6$"
    yield queue, "$p(0)$", theirs.p0, ours.system_size.pmf(0)
    yield queue, "Three present", theirs.p[2].sum(), ours.system_size.pmf(3)
    yield queue, "Loss", theirs.loss, ours.loss_probability
    yield queue, "$M$", theirs.mean, ours.system_size.mean()
    queue, sizes = "The same, unlimited", models.MG1(lam, service).system_size
    yield queue, "$M$", gupta.solve_unlimited(lam, C, mu).mean, sizes.mean()
    yield queue, "Nearest root", gupta.roots(lam, C, mu)[0].real, sizes.pmf(200) / sizes.pmf(201)


def _singh() -> _Rows:
    rho, N = 0.9, 5
    ours, queue = models.MG1(rho, Deterministic(1), N), r"M/D/1/5, $\rho = 0.9$"
    yield queue, "$P_N$", singh.loss_probability(rho, N), ours.loss_probability
    yield queue, "$P_2$", singh.distribution(rho, N)[2], ours.system_size.pmf(2)
    left_behind = ours.system_size.pmf(2) / (1 - ours.loss_probability)
    yield queue, "$q_2$", singh.departure_distribution(rho, N)[2], left_behind
    yield queue, "$X_N$", singh.mean_number(rho, N), ours.system_size.mean()
    yield queue, "$W_N$", singh.mean_wait(rho, N), ours.wait.mean()


def _ryba() -> _Rows:
    given = Deterministic(0.5), 1.5, 1, 5
    ours, queue = models.MergedLoss(*given), r"Gaps of 0.5, $\lambda = 1.5$, $\mu = 1$, $n = 5$"
    yield queue, "$p_n^*$", ryba.embedded_distribution(*given)[-1], ours.renewal_loss_probability
    average = ryba.time_distribution(*given)
    yield queue, "$p_n$", average[-1], ours.poisson_loss_probability
    yield queue, "Mean number busy", average @ np.arange(6), ours.system_size.mean()


def _elsayed() -> _Rows:
    theirs = elsayed.example(3, "B")
    ours, queue = model_of(theirs), "Queue 3, input B"
    yield queue, "$L$", theirs.L, ours.system_size.mean()
    yield queue, "$L^{(2)}$", theirs.L2, ours.system_size.var() + ours.system_size.mean() ** 2
    yield queue, "$W_1$", theirs.W1, ours.first_wait.mean()
    yield queue, "$W_1(10)$", theirs.waiting_time_cdf(10), ours.first_wait.cdf(10)


_ROWS = {"lecture": _lecture, "gupta": _gupta, "singh": _singh, "ryba": _ryba, "elsayed": _elsayed}
