import numpy as np
from scipy import integrate, linalg, stats

from qlib import Deterministic, MergedLoss
from tests.chapters import equations, theorems

PAPER = "ryba"
ANSWERS = ["5 beds: 8.4593% of scheduled, 14.9841%", "8 beds: "]
NUMBERED = equations(9) | theorems(2)
WARD = MergedLoss(Deterministic(0.5), 1.5, 1, 5)
HISTOGRAMS = [WARD.seen_by_renewal.pmf(range(6)), WARD.system_size.pmf(range(6))]
_BED = MergedLoss(Deterministic(0.5), 1.5, 1, 1)
_FOUND, _FULL, _DECAY = _BED.renewal_loss_probability, _BED.poisson_loss_probability, 2.5 * 0.5
_P = linalg.expm([[-1, 1, 0], [1, -2, 1], [0, 2, -2]]).round(2)
_P[[0, 1, 2], [0, 1, 0]] += 1 - _P.sum(axis=1)  # so that each rounded row sums to 1
QUOTED = {
    "0adc646f": [_DECAY, _FOUND, _DECAY, _DECAY, _FULL, 3.5 / 4.5],
    "one-bed-cut": [_FOUND, _FULL],
    "cut-equation": [_FULL],
    "f0eee88a": [0.02, 0.05, 0.02 + 2 * 0.05],
    "78512218": [0.6 + 0.4 * 2 / (2 + 2.5)],
    "1028fb93": list(_P.flat),
    "eceab1f8": [_P[1, 1], _P[1, 0], _P[2, 0]],
}


def explorer(scheduled, beds):
    def loss(x):
        ward = MergedLoss(Deterministic(1 / scheduled), 3.5 - scheduled, 1, round(x))
        return ward.poisson_loss_probability

    return f"{100 * loss(beds):.3g}% of emergencies", 1, loss


def unpunctual(shortest, longest, lam, mu, n):
    ward = MergedLoss(stats.uniform(shortest, longest - shortest), lam, mu, n)
    return ward.renewal_loss_probability, ward.poisson_loss_probability


def in_pairs(lam, a, mu, n):
    """Many gaps in a row, and an integral over the last in place of the cuts."""
    Q = np.diag([lam] * n, 1) + np.diag(mu * np.arange(1, n + 1), -1)
    Q -= np.diag(Q.sum(axis=1))
    admit = np.eye(n + 1)[np.minimum(np.arange(n + 1) + 2, n)]
    found = np.linalg.matrix_power(admit @ linalg.expm(Q / a), 500)[0]
    taken = (found @ admit - found) @ np.arange(n + 1)
    full = integrate.quad(lambda t: (found @ admit @ linalg.expm(Q * t))[n], 0, 1 / a)[0]
    return 1 - taken / 2, a * full
