"""Finite Markov chains, handled without subtraction."""

import math

import numpy as np

from qlib._numerics import TINY, Array


class BirthDeath:
    """Erlang's loss system, watched at the ticks of a clock as fast as all its events together."""

    def __init__(self, load: float, servers: int) -> None:
        busy = np.arange(servers + 1)
        self._up = load / (load + servers)
        self._down = busy[1:] / (load + servers)
        self._stay = np.append(servers - busy[:-1], load) / (load + servers)

    def step(self, rows: Array) -> Array:
        """Advance each row of probabilities by one tick."""
        moved = rows * self._stay
        moved[..., 1:] += rows[..., :-1] * self._up
        moved[..., :-1] += rows[..., 1:] * self._down
        return moved

    def mixture(self, weights: Array) -> Array:
        """The transition matrix over k ticks, where k has the probabilities `weights`.

        Writing k as whole strides and a remainder, as Paterson and Stockmeyer evaluate a matrix
        polynomial, takes about 2 sqrt(k) matrix products in place of k.
        """
        size, stride = len(self._stay), 2 * math.isqrt(len(weights))
        table = np.pad(weights, (0, -len(weights) % stride)).reshape(-1, stride)
        leap = np.linalg.matrix_power(self.step(np.eye(size)), stride)
        result = []
        for rows in np.array_split(np.eye(size), math.ceil(size / 32)):  # bounds the memory
            strides = [rows]
            for _ in range(len(table) - 1):
                strides.append(strides[-1] @ leap)
            total = np.zeros_like(rows)
            for by_remainder in np.tensordot(table.T, strides, 1)[::-1]:
                total = self.step(total) + by_remainder
            result.append(total)
        return np.vstack(result)


def stationary(transitions: Array) -> Array:
    """The stationary law, by Grassmann-Taksar-Heyman elimination."""
    work = transitions.copy()
    leaving = np.ones(len(work))
    for k in range(len(work) - 1, 0, -1):
        leaving[k] = max(work[k, :k].sum(), TINY)
        work[:k, :k] += np.outer(work[:k, k], work[k, :k] / leaving[k])
    law = np.eye(1, len(work))[0]
    for k in range(1, len(work)):
        law[k] = law[:k] @ work[:k, k] / leaving[k]
        law /= law.sum()
    return law
