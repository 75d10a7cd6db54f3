"""Means and variances in single-server queues."""

import math
from typing import NamedTuple

import numpy as np

from qlib._numerics import Array, without_trailing_zeros
from qlib.distributions._groups import SINGLES, Groups
from qlib.distributions._law import Law
from qlib.distributions._phase_type import PhaseType
from qlib.distributions._samples import Deterministic
from qlib.models._levels import Levels


class Moments(NamedTuple):
    """A mean and a variance for each quantity."""

    first_wait: tuple[float, float]
    wait: tuple[float, float]
    queue_length: tuple[float, float]
    system_size: tuple[float, float]


def unlimited_moments(load: float, slack: float, service: Law, groups: Groups = SINGLES) -> Moments:
    """Closed forms for unlimited room, where `slack` is 1 - load."""
    square, cube = service._relative_moment(2), service._relative_moment(3)
    if square == math.inf:
        return Moments(*[(math.inf, math.inf)] * 4)
    others, pairs = groups.companions
    # In units of the mean service time. Pollaczek and Khinchine, with a group as one customer:
    first = load * (square + others) / (2 * slack)
    first_var = first * first + load * (cube + 3 * others * square + pairs) / (3 * slack)
    # A random customer also waits for those ahead in the same group.
    ahead = others / 2
    ahead_var = pairs / 3 + ahead - ahead**2
    wait, wait_var = first + ahead, first_var + ahead * service._relative_variance + ahead_var
    # Departures leave behind the rest of their group and whoever came during their stay.
    queue = load * wait
    queue_var = (1 + others) * queue + load**2 * wait_var + 2 * load * (pairs / 6 - ahead**2)
    unit = service.mean()
    return Moments(
        (first * unit, first_var * unit * unit),
        (wait * unit, wait_var * unit * unit),
        (queue, queue_var),
        (queue + load, queue_var + slack * (2 * queue + load)),
    )


def limited_wait_variance(rate: float, service: Law, found: Levels, mean_wait: float) -> float:
    """The variance of the wait of admitted customers, who find the levels `found`.

    Finding n, one waits a whole number of mean services, plus a part of the service under way,
    plus the scatter of the n - 1 others. The sum is centred first, or a long queue would cancel.
    """
    if found.last == 0:
        return 0.0
    if service._relative_variance == math.inf:
        return math.inf
    masses = found.weighted().listed()
    others = np.maximum(np.arange(len(masses)) - 1, 0)
    whole = np.arange(len(masses)) if isinstance(service, Deterministic) else others
    part, part_square = _service_under_way(rate, service, found, masses)
    offset = whole - mean_wait / service.mean()
    square = masses * (offset**2 + others * service._relative_variance)
    square[1:] += 2 * offset[1:] * part + part_square
    drift = masses @ offset + part.sum()
    return float(square.sum() - drift**2) * service.mean() * service.mean()


def _service_under_way(rate: float, service: Law, found: Levels, masses: Array) -> list[Array]:
    """For each level from 1 on, its mass times the first two moments of the time left in service.

    For constant service it is minus the time spent instead, which stays small in overload.
    """
    if isinstance(service, PhaseType):
        return [found.weighted(service._remaining_moment(k)).listed()[1:] for k in (1, 2)]
    load = rate * service.mean()
    _, tail, excess, second_excess = service._arrivals(rate, len(masses) + 1)
    if isinstance(service, Deterministic):
        rank = np.arange(1.0, len(masses))
        sign, kernels = -1, (rank * tail[1:-1], rank * (rank + 1) * tail[2:])
    else:
        sign, kernels = 1, (excess[1:-1], 2 * second_excess[2:])
    starts = np.append(masses[0] + masses[1], masses[2:])  # how many are there as a service begins
    empty = int((starts > 0).argmax())
    moments = []
    for order, kernel in enumerate(kernels, start=1):
        reaching = without_trailing_zeros(kernel[: len(starts) - empty])
        sums = np.pad(np.convolve(starts[empty:], reaching), (empty, 0))[: len(starts)]
        moments.append(sums * (sign / load) ** order)
    return moments
