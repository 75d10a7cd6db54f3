"""The M/G/1 wait for any service law, by inverting the Pollaczek-Khinchine transform."""

import math

import numpy as np
from scipy import special

from qlib._numerics import Array, sums_from
from qlib.distributions._law import QuadratureLaw
from qlib.distributions._samples import AtomicLaw
from qlib.models._results import Split

LEAST_TAIL = 1e-9
_SIDE = 32  # the series has _SIDE**2 terms
_DAMPING = 9.0  # aliasing adds exp(-2 * _DAMPING) of a later value; rounding grows by exp(_DAMPING)
_TERMS = np.arange(_SIDE**2)
# Like Euler summation, a smooth cut-off sums the alternating series; a wide one also tames kinks.
_WEIGHTS = (-1.0) ** _TERMS * special.erfc(12 * _TERMS / _SIDE**2 - 6) / 2
_WEIGHTS[0] /= 2


def inverted_wait(rate: float, slack: float, service: QuadratureLaw, own_service: bool) -> Split:
    """The wait, or the system time, with unlimited room.

    The wait is a geometric sum of residual services. Its first terms hold the jumps and kinks,
    which a Fourier series renders badly, so they are taken out and computed directly.
    """
    load, unit = rate * service.mean(), service.mean()

    def split(time: float) -> tuple[float, float]:
        if time < 1e-100 * unit:
            at_once = slack * (1 - service._sf(time)) if own_service else slack
            return at_once, 1 - at_once
        time = min(time, 1e100 * unit)
        times, weights = service._nodes(time * np.arange(1, 3 * 128) / 128)
        points = _DAMPING + 1j * math.pi * _TERMS
        deficit = _one_minus_transform(np.minimum(times / time, 100), weights)
        residual = rate * time * deficit / points  # load times the transform of a residual service
        if not own_service:
            direct = slack * (1 + rate * float(weights @ np.minimum(times, time)))
            rest, mass = slack * residual**2 / (1 - residual), load**2
        elif isinstance(service, AtomicLaw):
            direct = slack * (1 - service._sf(time) + rate * _one_residual(times, weights, time))
            rest, mass = slack * residual**2 / (1 - residual) * (1 - deficit), load**2
        else:
            direct = slack * (1 - service._sf(time))
            rest, mass = slack * residual / (1 - residual) * (1 - deficit), load
        later = math.exp(_DAMPING) * float(_WEIGHTS @ ((mass - rest) / points).real)
        below = direct + mass - min(max(later, 0), mass)
        return below, 1 - below

    return split


def _one_minus_transform(times: Array, weights: Array) -> Array:
    """1 - E exp(-s S) at each point of the series, as a product of a coarse and a fine grid."""
    total = np.zeros((_SIDE, _SIDE), dtype=complex)
    for start in range(0, len(times), 4096):
        x, w = times[start : start + 4096], weights[start : start + 4096]
        turns = 1j * math.pi * np.arange(_SIDE)[:, None] * x
        coarse, fine = np.expm1(-_SIDE * turns), np.expm1(-_DAMPING * x - turns)
        total -= (coarse @ w)[:, None] + fine @ w + (coarse * w) @ fine.T
    return total.ravel()


def _one_residual(times: Array, weights: Array, time: float) -> float:
    """The mean service time, times the chance that a residual and a service end by `time`."""
    room = np.maximum(time - times, 0)
    shorter = np.searchsorted(times, room)
    truncated = np.append(0, np.cumsum(weights * times))[shorter]
    truncated += room * np.append(sums_from(weights), 0)[shorter]
    return float(weights @ truncated)
