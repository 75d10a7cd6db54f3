"""El-Sayed and Mostafa's method. `elsayed` offers it, with their examples and tables."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property, wraps
from typing import Any, TypeAlias, cast

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from qlib import _checks
from qlib._numerics import Array
from qlib.distributions import PhaseType
from qlib.distributions._convert import as_phase_type
from qlib.distributions._law import SciPyDistribution
from qlib.distributions._phase_type import reachable
from qlib.papers._precision import EPSILON, warn_if_inexact

Sizes: TypeAlias = "Mapping[int, float] | ArrayLike"
Service: TypeAlias = "PhaseType | SciPyDistribution | tuple[ArrayLike, ArrayLike]"


def size_probabilities(name: str, sizes: Sizes) -> Array:
    """Those of the sizes 1 to N."""
    if isinstance(sizes, pd.Series) and pd.api.types.is_integer_dtype(sizes.index):
        sizes = sizes if 0 in sizes.index else sizes.to_dict()  # as `value_counts` gives them
    if not isinstance(sizes, Mapping):
        return np.trim_zeros(_checks.probabilities(name, sizes), "b")
    shares = _checks.probabilities(name, list(sizes.values()))
    whole = [_checks.whole(f"a size in {name}", size, limit=8000) for size in sizes]
    return np.trim_zeros(np.bincount(whole, shares)[1:].astype(float), "b")


def service_time(service: Any) -> PhaseType:
    is_pair = isinstance(service, tuple | list) and len(service) == 2 and np.iterable(service[1])
    return PhaseType(*service) if is_pair else as_phase_type("service", service)


def _copied(compute: Callable[[Queue], Array]) -> cached_property[Array]:
    """A matrix that is computed once. Each reader gets a copy, and so cannot spoil the results."""
    name = f"_{compute.__name__}"

    @wraps(compute)
    def copy(queue: Queue) -> Array:
        if name not in vars(queue):
            setattr(queue, name, compute(queue))
        return getattr(queue, name).copy()

    return cast("cached_property[Array]", property(copy))


class Queue:
    r"""The aggregated process and its matrix-geometric solution.

    The matrices have order :math:`M = NK`, up to 8,000, and time grows as :math:`M^3`. All results
    pass through :math:`(I - R)^{-1}`, and warn when the utilization is within about 1e-7 of 1.

    Parameters
    ----------
    lam
        Groups per unit of time.
    theta
        The group sizes, as ``{size: probability}``, or as the probabilities of :math:`1, \dots, N`.
    service
        The phase-type distribution with :math:`K` phases, or its pair :math:`(\alpha, T)`.

    Examples
    --------
    >>> queue = Queue(0.1, {6: 1}, qlib.PhaseType.exponential(mean=1))
    >>> round(queue.W1, 10), round(queue.W, 10)
    (5.25, 7.75)
    """

    def __init__(self, lam: float, theta: Sizes, service: Service) -> None:
        law = service_time(service)
        self.lam, self.service = _checks.positive("lam", lam), law
        self.theta = size_probabilities("theta", theta)
        self.N, self.K = len(self.theta), len(law.alpha)
        _checks.within_limit(
            "M, from theta and service,", self.N * self.K, 8000, "use qlib.BatchMPH1"
        )
        self.theta1, self.theta2 = (
            float(self.theta @ np.arange(1, self.N + 1) ** k) for k in (1, 2)
        )
        self.rho = self.lam * self.theta1 * law.mean()
        _checks.stable(self.rho, f"lower lam below {1 / (self.theta1 * law.mean()):.6g}")
        warn_if_inexact(4 * EPSILON / (1 - self.rho), "inv(I - R)", "qlib.BatchMPH1")

    @_copied
    def a0(self) -> Array:
        """The rates from the empty system into level 1, eq. (8)."""
        return np.kron(self.lam * self.theta, self.service.alpha)

    @_copied
    def a2(self) -> Array:
        """The rates of leaving a level downwards, eq. (9)."""
        return np.kron(np.eye(1, self.N)[0], self.service.exit_rates)

    @_copied
    def w(self) -> Array:
        """Where the process lands in the level below, eq. (22)."""
        return np.kron(np.eye(1, self.N, self.N - 1)[0], self.service.alpha)

    @_copied
    def A0(self) -> Array:
        """The rates one level up, eq. (10)."""
        return np.kron(np.tril(scipy.linalg.toeplitz(self.lam * self.theta[::-1])), np.eye(self.K))

    @_copied
    def A1(self) -> Array:
        """The rates within a level, eq. (11)."""
        arrivals = np.triu(scipy.linalg.toeplitz(self.lam * np.append(-1, self.theta[:-1])))
        return self.D + np.kron(arrivals, np.eye(self.K))

    @property
    def A2(self) -> Array:
        """The rates one level down, eq. (12)."""
        return np.outer(self.a2, self.w)

    @_copied
    def D(self) -> Array:
        """`A1` without arrivals, as in the proof of Theorem 6."""
        restart = np.outer(self.service.exit_rates, self.service.alpha)
        return np.kron(np.eye(self.N), self.service.T) + np.kron(np.eye(self.N, k=-1), restart)

    def generator(self, levels: int) -> Array:
        """The corner of the generator (13) that holds the empty state and the first `levels`."""
        levels, M = _checks.whole("levels", levels, limit=8000 // len(self.w)), len(self.w)
        blocks = {-1: self.A2, 0: self.A1, 1: self.A0}
        Q = np.pad(sum(np.kron(np.eye(levels, k=k), A) for k, A in blocks.items()), (1, 0))
        Q[0, : M + 1], Q[1 : M + 1, 0] = np.append(-self.lam, self.a0), self.a2
        return Q

    def iterate_R(self, tolerance: float = 1e-12, max_steps: int = 100_000) -> tuple[Array, Array]:
        """:math:`R` by the iteration that follows (21), and the largest change at each step."""
        tolerance = _checks.positive("tolerance", tolerance)
        inverse = np.linalg.inv(-self.A1)
        first, feedback = self.A0 @ inverse, self.w @ inverse
        R, a2, changes = first, self.a2, []
        for _ in range(_checks.whole("max_steps", max_steps)):
            R, previous = first + np.outer(R @ (R @ a2), feedback), R
            changes.append(abs(R - previous).max())
            if changes[-1] < tolerance:
                return R, np.array(changes)
        raise ValueError(f"R has not converged in max_steps = {max_steps}; raise it, or use .R")

    @_copied
    def R(self) -> Array:
        """The ratio of successive levels, explicitly, eqs. (23) and (24)."""
        return -self.A0 @ self._Z_inverse

    @property
    def x0(self) -> float:
        """The probability of the empty system, eq. (26)."""
        return 1 - self.rho

    @_copied
    def x1(self) -> Array:
        """The probabilities of level 1, eq. (25), reading :math:`a_0` for :math:`a_2`."""
        return -self.x0 * self.a0 @ self._Z_inverse

    def probabilities(self, count: int) -> Array:
        """The probabilities of 0 to `count - 1` customers, from (20)."""
        count = _checks.whole("count", count, limit=10**7)
        x, R, rows = self.x1, self.R, [np.array([self.x0])]
        for _ in range(-(-(count - 1) // self.N)):
            rows.append(x.reshape(self.N, self.K).sum(axis=1))
            x = x @ R
        return np.concatenate(rows)[:count]

    @property
    def L(self) -> float:
        """The mean system size, eq. (27)."""
        return self._first_moment(self._Y + 1)

    @property
    def L2(self) -> float:
        """The second moment of the system size, eq. (28)."""
        return self._second_moment(self._Y + 1)

    @property
    def Lq(self) -> float:
        """The mean queue length, eq. (31)."""
        return self._first_moment(self._Y)

    @property
    def Lq2(self) -> float:
        """The second moment of the queue length, eq. (33)."""
        return self._second_moment(self._Y)

    @property
    def W1(self) -> float:
        """The mean wait of a group's first customer, by (36) with (37) and (38)."""
        h = np.tile(np.linalg.solve(-self.service.T, np.ones(self.K)), self.N)
        return self.service.mean() * self.Lq + float(self.x1 @ self._sum_of_powers @ h)

    @property
    def W(self) -> float:
        """The mean wait of an arbitrary customer. Our copy lacks this formula."""
        return self.W1 + self.service.mean() * (self.theta2 / self.theta1 - 1) / 2

    @cached_property
    def tau(self) -> float:
        """The limit of :math:`P_{n+1}/P_n`, the :math:`N`-th root of the spectral radius of `R`."""
        # A phase that is never entered has an eigenvalue too, but no customer.
        used = np.tile(reachable(self.service.alpha > 0, self.service.T), self.N)
        return float(abs(np.linalg.eigvals(self.R[used][:, used])).max() ** (1 / self.N))

    def waiting_time_cdf(self, x: ArrayLike) -> float | Array:
        r""":math:`W_1(x)`, the distribution function of the first customer's wait, eq. (51).

        The matrix :math:`\phi` solves :math:`\phi' = \phi D + R \phi A_2` from :math:`V^0`. The
        absolute error is about 1e-11, so the result says nothing about smaller tails.
        """
        times = _checks.nonnegative("x", x)
        M, unit = len(self.w), self.service.mean()
        visits = np.eye(M) + np.outer(self.R @ self._sum_of_powers.sum(axis=1), self.w)
        V0 = visits @ np.linalg.inv(-self.D * unit)

        R, D, a2, w, x1 = self.R, self.D, self.a2, self.w, self.x1

        def slope(_: float, flat: Array) -> Array:
            phi = flat.reshape(M, M)
            return unit * (phi @ D + np.outer(R @ (phi @ a2), w)).ravel()

        def tail(flat: Array) -> float:
            return float(unit * x1 @ flat.reshape(M, M) @ a2)

        solver = scipy.integrate.DOP853(slope, 0, V0.ravel(), np.inf, rtol=1e-12, atol=1e-14)
        ordered, positions = np.unique(times / unit, return_inverse=True)
        tails = np.zeros(len(ordered))
        for i, time in enumerate(ordered):
            while solver.t <= time and (solver.t == 0 or tail(solver.y) > 1e-13):
                solver.step()
            tails[i] = tail(solver.dense_output()(time)) if time <= solver.t else 0
        return 1 - tails[positions].reshape(times.shape)[()]

    @cached_property
    def _Z_inverse(self) -> Array:
        return np.linalg.inv(self.A1 + np.outer(self.A0.sum(axis=1), self.w))

    @cached_property
    def _sum_of_powers(self) -> Array:
        return np.linalg.inv(np.eye(len(self.R)) - self.R)

    @property
    def _Y(self) -> Array:
        return np.repeat(np.arange(self.N, dtype=float), self.K)

    def _first_moment(self, U: Array) -> float:
        S, Re = self._sum_of_powers, self.R.sum(axis=1)
        return float(self.x1 @ S @ (self.N * (S @ Re) + U))

    def _second_moment(self, U: Array) -> float:
        S, R, Re, N = self._sum_of_powers, self.R, self.R.sum(axis=1), self.N
        return float(self.x1 @ S @ (N * (S @ (N * (2 * S @ (R @ Re) + Re) + 2 * R @ U)) + U * U))
