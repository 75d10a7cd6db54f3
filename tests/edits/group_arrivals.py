from functools import cache

import numpy as np

import qlib
from qlib.papers import elsayed
from tests.edits import Rounded, log_uniform, one_of, size

DEFAULTS = {
    "rho": 0.9,
    "theta": {6: 1},
    "alpha": [1, 0],
    "T": [[-4, 2.8], [0, -3]],
    "varied": {3: 0.3, 4: 0.4, 5: 0.2, 20: 0.1},
    "most": 100,
}
REFUSED_STEP = ("jumps", {"rho": 1.2})
INVALID = [
    *({"rho": rho} for rho in (1, 1.2, 0, -0.5)),
    *({"theta": theta} for theta in ({6: 0.9}, {0: 0.5, 2: 0.5}, {2.5: 1}, [0, 1], {})),
    *({"theta": {1: -0.5, 2: 1.5}}, {"varied": {3: 0.3, 4: 0.4, 5: 0.2}}, {"most": -1}),
    {"T": [[-4e-13, 5e-13], [0, -3e-13]]},
    *({"alpha": alpha} for alpha in ([0.5, 0.4], [1.5, -0.5], [1, 0, 0], [1], 1)),
    *(
        {"T": T}
        for T in (
            [[4, 2.8], [0, 3]],
            [[-4, 5], [0, -3]],
            [[-4, 4], [3, -3]],
            [[-4, 2.8]],
            [-4, -3],
            -4,
        )
    ),
]


def groups(rng, largest):
    sizes = sorted({size(rng, largest) for _ in range(size(rng, 6))})
    counts = rng.multinomial(1000, rng.dirichlet(np.ones(len(sizes)) / 2))
    return dict(zip(sizes, (counts / 1000).tolist(), strict=True))


def service(rng):
    K, spread = size(rng, 5), one_of(rng, 1, 3, 3, 300)
    rates = log_uniform(rng, 1e-3, 1e3) * np.exp(rng.uniform(-1, 1, K) * np.log(spread))
    moves = rng.random((K, K + 1)) * (rng.random((K, K + 1)) < 0.6)
    moves[:, K] += 0.05
    np.fill_diagonal(moves, 0)
    T = rates[:, None] * (moves[:, :K] / moves.sum(axis=1, keepdims=True) - np.eye(K))
    return one_of(rng, np.eye(K)[0], rng.multinomial(8, np.ones(K) / K) / 8).tolist(), T.tolist()


def load(rng):
    usual = round(rng.uniform(0.05, 0.99), 3)
    return one_of(rng, usual, usual, usual, log_uniform(rng, 1e-6, 0.1), 1 - 0.1 ** size(rng, 10))


def draw(rng):
    alpha, T = service(rng)
    theta = one_of(rng, groups(rng, 8), groups(rng, 8), groups(rng, 40))
    others = {"varied": groups(rng, 8), "most": size(rng, 500) - 1}
    return {"rho": load(rng), "theta": theta, "alpha": alpha, "T": T} | others


def model(rho, theta, alpha, T):
    law = qlib.PhaseType(alpha, T)
    return qlib.BatchMPH1(rho / (law.mean() * sum(k * theta[k] for k in theta)), theta, law)


def expected(rho, theta, alpha, T, varied, most):
    N, K = max(theta, default=0), len(alpha)

    @cache
    def switch(second=False):
        return model(rho, varied if second else theta, alpha, T)

    def jumps():
        lam, finish = switch().arrival_rate, -np.sum(T, axis=1)
        J = np.outer(finish, alpha), T - lam * np.eye(K), lam * theta[N] * np.eye(K)
        return [Rounded(matrix, 4) for matrix in J]

    def corner():
        shares = [theta.get(k, 0) + 1e-300 for k in range(1, N + 1)]
        law = qlib.PhaseType(alpha, T)
        A1 = elsayed.Queue(switch().arrival_rate, shares, law).A1
        return [N * K, Rounded(A1[:6, :6], 4)] if len(law.alpha) == K and rho < 0.999999 else None

    def size_biased(sizes):
        return sum(k * k * sizes[k] for k in sizes) / sum(k * sizes[k] for k in sizes)

    def first_wait():
        v = switch().service.var() / switch().service.mean() ** 2
        return [(size_biased(g), v, switch(k).wait.mean()) for k, g in enumerate((theta, varied))]

    def moments():
        return switch().queue_length.mean(), switch().queue_length.var()

    def waits():
        return switch().first_wait.mean(), switch().wait.mean()

    return {
        "service": lambda: [
            [qlib.PhaseType(start, T).mean() for start in np.eye(K)],
            qlib.PhaseType(alpha, T).mean(),
        ],
        "jumps": jumps,
        "blocks": lambda: corner() if rho < 0.999999 else None,
        "solve": lambda: [Rounded(switch().system_size.pmf(range(1, N + 1)), 6)],
        "mean-waiting": lambda: moments()[:1],
        "protocols": lambda: [switch(k).wait.mean() for k in (0, 1)],
        "tail": lambda: [(most, switch(k).system_size.sf(most)) for k in (0, 1)],
        "waiting-measures": lambda: [moments(), waits()],
        "first-wait": first_wait,
        "your-queue": lambda: [moments(), waits()[::-1], most, switch().system_size.sf(most)],
        "curves": lambda: [switch().system_size.pmf(range(most + 1))],
    }
