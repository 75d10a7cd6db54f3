from functools import cache

import numpy as np
from scipy import stats

import qlib
from tests.edits import Rounded, log_uniform, one_of, size

DEFAULTS = {"rho": 0.9, "N": 6, "T": 1, "target": 1e-9, "short": 0.2, "long": 1.8}
REFUSED_STEP = ("arrivals", {"rho": 4, "N": 500})
INVALID = [{"rho": 0}, {"rho": -1}, {"N": 0}, {"N": 6.5}, {"T": -1}, {"target": 0}, {"short": -1}]


def draw(rng):
    usual, near_1 = round(rng.uniform(0.2, 0.95), 3), 1 + rng.uniform(-0.02, 0.02)
    rho = one_of(rng, 1, near_1, usual, usual, usual, log_uniform(rng, 1e-5, 700))
    return {
        "rho": rho,
        "N": one_of(rng, size(rng, 25), size(rng, 25), size(rng, 1000)),
        "T": log_uniform(rng, 1e-6, 1e6),
        "target": log_uniform(rng, 2e-3 if rho > 0.95 else one_of(rng, 1e-10, 1e-20), 0.5),
        "short": log_uniform(rng, 0.01, 1),
        "long": log_uniform(rng, 1, 3),
    }


def expected(rho, N, T, target, short, long):
    @cache
    def link(N):
        return qlib.MG1(rho, qlib.Deterministic(1), N)

    @cache
    def needed():
        is_possible = rho * (1 - target) < 1
        return [qlib.smallest(lambda N: link(N).loss_probability <= target)] if is_possible else []

    def P():
        return link(N).system_size.pmf(range(N + 1))

    def b():
        return (P()[:N] / P()[0]).cumsum()

    def places():
        return (needed() or [N])[0]

    def two_sizes():
        return qlib.MG1(rho, qlib.Empirical([short, long]), places()).loss_probability

    return {
        "arrivals": lambda: [Rounded(stats.poisson.pmf(range(N), rho), 4)],
        "ratios": lambda: [Rounded(P()[:N] / P()[0], 4, 6)],
        "departures": lambda: [Rounded(b(), 4, 6), Rounded(P()[:N] / P()[:N].sum(), 4)],
        "time-averages": lambda: [Rounded(P(), 4)],
        "mean-wait": lambda: [T * link(N).wait.mean()],
        "capacity-needed": lambda: [
            (n, link(n).loss_probability, T * link(n).wait.mean()) for n in needed()
        ],
        "closed-form": lambda: [np.repeat(b(), 2)],
        "level-crossing": lambda: [(n, link(n).loss_probability) for n in (places(), 2 * places())],
        "two-sizes": lambda: [places(), two_sizes()],
        "your-queue": lambda: [
            N,
            P()[N],
            link(N).system_size.mean(),
            link(N).wait.mean(),
            needed(),
        ],
        "curves": lambda: [P()],
    }
