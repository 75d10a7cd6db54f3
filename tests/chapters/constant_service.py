import numpy as np
from scipy import stats

from qlib import MG1, Deterministic
from qlib.papers import singh
from tests.chapters import equations, stationary

PAPER = "singh"
ANSWERS = ["capacity 90: drops 9.19e-10, mean wait 4.5000 ms"]
NUMBERED = equations(30)
HISTOGRAMS = [singh.distribution(0.9, 5), [*singh.departure_distribution(0.9, 5), 0]]
_A0, _A1 = stats.poisson.pmf([0, 1], 0.9)
_Q = singh.departure_distribution(0.9, 3)
_R1, _R2 = _Q[1:] / _Q[0]
_ADMITTED = 1 - MG1(0.9, Deterministic(1), 3).loss_probability
QUOTED = {
    "4d7de3b8": [_A0, _A1, _A0, _R1, _R2, 1 / _Q[0], _Q[0], _ADMITTED],
    "3ba9528e": [_R1, _R1, _A1, _R1, _A1, _R2],
    "conservation-of-flow": [_ADMITTED],
    "673b7691": [1 / _Q[0]],
    "counting-the-drops": [_A0, 1 - _A0 - _A1],
}


def explorer(load, room):
    def loss(x):
        return MG1(load, Deterministic(1), round(x)).loss_probability

    return f"dropped is {loss(room):.3g},", 0, loss


def constant_service(lam, T, N):
    link = MG1(lam, Deterministic(T), N)
    return link.loss_probability, link.wait.mean()


def sleepy_link(rho, rho_first, N):
    """The whole transition matrix, and a direct count of the drops in a service."""
    moves, drops = np.zeros((N, N)), np.zeros(N)
    for left in range(N):
        for arrived, p in enumerate(stats.poisson.pmf(range(80), rho if left else rho_first)):
            offered = max(left, 1) + arrived
            moves[left, min(offered, N) - 1] += p
            drops[left] += p * max(offered - N, 0)
    d = stationary(moves) @ drops
    return d / (1 + d)
