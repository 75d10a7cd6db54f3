from functools import cache

import numpy as np
from scipy import linalg

import qlib
from qlib.papers import ryba
from tests.edits import Rounded, log_uniform, one_of, size

DEFAULTS = {"lam": 1.5, "a": 2, "mu": 1, "n": 5, "target": 0.01, "L": 2, "beds": 8}
REFUSED_STEP = ("generator", {"n": 45})
INVALID = [
    *({"lam": -1}, {"a": 0}, {"a": -2}, {"mu": 0}, {"mu": -1}, {"n": 0}, {"n": 4.5}),
    *({"target": 0}, {"L": 0}, {"L": 1.5}, {"beds": -1}),
]


def draw(rng):
    n, mu = one_of(rng, size(rng, 15), size(rng, 15), size(rng, 80)), log_uniform(rng, 1e-3, 1e3)
    usual = min(n * rng.uniform(0.4, 1.2), 60)
    load = one_of(rng, min(n, 60), usual, usual, log_uniform(rng, 1e-4, 60))
    scheduled = one_of(rng, 1, rng.uniform(0.05, 0.95), rng.uniform(0.05, 0.95), 1e-3)
    return {
        "lam": (1 - scheduled) * load * mu,
        "a": scheduled * load * mu,
        "mu": mu,
        "n": n,
        "target": log_uniform(rng, one_of(rng, 1e-4, 1e-4, 1e-12), 0.5),
        "L": size(rng, 50),
        "beds": size(rng, 20),
    }


def expected(lam, a, mu, n, target, L, beds):
    @cache
    def found(n, phases=None):
        gaps = qlib.PhaseType.erlang(L, mean=1 / a) if phases else qlib.Deterministic(1 / a)
        ward = qlib.MergedLoss(gaps, lam, mu, n)
        return np.array([p.pmf(range(n + 1)) for p in (ward.seen_by_renewal, ward.system_size)])

    @cache
    def needed():
        return qlib.smallest(lambda n: bool(found(n)[1, n] <= target))

    def Q():
        rates = np.diag([lam] * n, 1) + np.diag(mu * np.arange(1, n + 1), -1)
        return rates - np.diag(rates.sum(axis=1))

    def s():
        return [0, *np.sort(-mu * ryba.riordan_roots(lam / mu, n))]

    return {
        "time-averages": lambda: [Rounded(found(1)[1], 4)],
        "generator": lambda: [Rounded(Q(), 4)] if n < 31 else None,  # or NumPy leaves some out
        "eigenvalues": lambda: [s(), Rounded(linalg.expm(Q() / a), 3)] if n < 31 else None,
        "transitions": lambda: (
            [Rounded(linalg.expm(Q() / a)[[*range(1, n + 1), n]], 3)] if n < 31 else None
        ),
        "arrival-averages": lambda: [Rounded(found(n)[0], 4)],
        "stationary": lambda: [Rounded(found(n), 4)],
        "beds-needed": lambda: [n, found(n)[:, n], needed(), found(needed())[:, -1]],
        "phases": lambda: [beds, found(beds, phases=True)[:, -1]],
        "by-squaring": lambda: [n, found(n)[:, n]],
        "your-queue": lambda: [n, found(n)[:, n], found(n)[1] @ np.arange(n + 1), needed()],
        "curves": lambda: found(n),
    }
