from fractions import Fraction
from functools import cache

import numpy as np

import qlib
from tests.edits import Rounded, log_uniform, one_of, size

DEFAULTS = {"lam": 5, "C": {1: 0, 2: 1}, "mu": {1: 20, 2: 10}, "N": 20, "target": 0.01}
REFUSED_STEP = ("multipliers", {"C": {1: 0.3, 2: 1}})
INVALID = [
    *({"C": C} for C in ({1: 0.3, 2: 1}, {1: -0.5, 2: 1.5}, {1: 0, 2: 0, 3: 1}, [0, 1], {})),
    *({"mu": mu} for mu in ({1: 20, 2: 0}, {1: 20, 2: -10}, {1: 20, 3: 10}, {})),
    *({"lam": -5}, {"lam": 0}, {"N": 0}, {"N": 7.5}, {"target": 0}),
]


def draw(rng):
    j, spread = one_of(rng, 1, 2, 2, 2, 3, 3, 4, 5, 8, 12, 30), one_of(rng, 1, 3, 3, 100)
    unit = log_uniform(rng, 1e-3, 1e3)
    mu = {r: unit * log_uniform(rng, 1 / spread, spread) for r in range(1, j + 1)}
    counts = one_of(rng, np.eye(j, dtype=int)[-1], rng.multinomial(20, np.ones(j) / j))
    C = dict(enumerate((counts / counts.sum()).tolist(), 1))
    near_1 = 1 + one_of(rng, -1, 1) * log_uniform(rng, 1e-12, 0.05)
    usual = rng.uniform(0.3, 1.5)
    load = one_of(rng, 1, near_1, usual, usual, usual, log_uniform(rng, 1e-4, 100))
    lam, target = load / law(C, mu).mean(), log_uniform(rng, 1e-3 if load > 0.95 else 1e-15, 0.5)
    return {"lam": lam, "C": C, "mu": mu, "N": size(rng, 2000), "target": target}


def law(C, mu):
    return qlib.PhaseType.mixed_erlang([C.get(r, 0) for r in mu], [*mu.values()])


def polynomials(lam, C, mu):
    """The h_r and D, in exact fractions."""
    h = {len(mu): np.array([Fraction(1)])}
    for r in reversed(mu):
        ratio = Fraction(lam) / Fraction(mu[r])
        h[r - 1] = np.convolve(h[r], [1 + ratio, -ratio])
    bracket, total = np.append(0, h[0]), sum(map(Fraction, C.values()))
    for r in C:
        bracket[: len(h[r])] -= Fraction(C[r]) / total * h[r]
    return [p.astype(float) for p in h.values()], -mu[1] * bracket.cumsum()[:-1].astype(float)


def expected(lam, C, mu, N, target):
    @cache
    def bench(N, even=False):
        rate = sum(r * C[r] for r in C) / law(C, mu).mean()
        return qlib.MG1(lam, law(C, dict.fromkeys(mu, rate) if even else mu), N)

    @cache
    def enough():
        if lam * law(C, mu).mean() * (1 - target) >= 1:
            return ()
        N = qlib.smallest(lambda N: bench(N).loss_probability <= target)
        return N, bench(N).loss_probability

    def full_states():
        """The balance equations, one number present at a time."""
        service, j = law(C, mu), max(r for r in C if C[r])
        start, T = service.alpha, service.T
        up = lam * np.linalg.inv(lam * (np.eye(len(T)) - start) - T)
        return (lam * start @ np.linalg.matrix_power(up, N - 1) @ np.linalg.inv(-T))[:j]

    def waits():
        laws = [law({1: 1}, {1: 1 / law(C, mu).mean()}), law(C, mu), bench(N, True).service]
        return [(S.var() / S.mean() ** 2, 60 * qlib.MG1(lam, S).wait.mean()) for S in laws]

    def first_bench():
        return expected(5, {2: 1}, {1: 20, 2: 10}, N, target)["each full state"]() * 32

    def own():
        b = bench(N)
        means = b.system_size.mean(), b.wait.mean()
        return [
            lam * b.service.mean(),
            N,
            b.loss_probability,
            b.system_size.pmf(0),
            means,
            enough()[:1],
        ]

    return {
        "bench-for-two": lambda: [Rounded(first_bench(), 4)],
        "multipliers": lambda: [Rounded(h, 4) for h in polynomials(lam, C, mu)[0]],
        "denominator": lambda: [Rounded(polynomials(lam, C, mu)[1], 4)],
        "full-states": lambda: [full_states().sum()],
        "each full state": full_states,
        "solve": lambda: [bench(N).system_size.pmf(0), bench(N).loss_probability],
        "distribution": lambda: [N, bench(N).system_size.mean(), 60 * bench(N).wait.mean()],
        "workbench": lambda: [
            *(enough(), N, bench(N).loss_probability, bench(N, True).loss_probability)
        ],
        "mean-wait": waits,
        "your-queue": own,
        "curves": lambda: [bench(N).system_size.pmf(range(N + 1))],
    }
