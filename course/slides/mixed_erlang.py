"""Deck 2. Blue is our bench, orange an even split, and green a single phase."""

import numpy as np
import pandas as pd

import qlib
from course.slides import common
from qlib import book

arrivals, repair, test, capacity, target = 5, 6, 3, 20, 0.01  # an hour; minutes
job = repair + test
load = arrivals * job / 60
services = {
    "one phase": qlib.PhaseType.exponential(mean=job),
    "ours": qlib.PhaseType.coxian([1 / repair, 1 / test], [1]),
    "even": qlib.PhaseType.erlang(2, mean=job),
}


def loss(places: int, split: str = "ours") -> float:
    return qlib.MG1(arrivals / 60, services[split], places).loss_probability


def v(split: str) -> float:
    return services[split].var() / job**2


def wait(split: str) -> float:
    return qlib.MG1(arrivals / 60, services[split]).wait.mean()


enough = qlib.smallest(lambda places: loss(places) <= target)
enough_if_even = qlib.smallest(lambda places: loss(places, "even") <= target)
empty = qlib.MG1(arrivals / 60, services["ours"], capacity).system_size.pmf(0)
roots = np.sort(np.roots([1, -7, 8]))

# The bench for two, in the order (1, 1), (1, 2), (2, 2), (2, 1), with 32 for the empty state.
_balance = [[20, 0, 0, 0], [25, -10, 0, 0], [0, -5, 10, 0], [-5, 0, -10, 20]]
by_hand = np.linalg.solve(_balance, [5 * 32, 0, 0, 0]).round(9)

other_bench = qlib.MG1(1, qlib.PhaseType.coxian([3, 4], [1]), 10)
other_roots = np.sort(np.roots([1, -8, 12]))


def _bench(places: int, goes_on: bool) -> None:
    columns = range(1, places + 1)
    states: dict = {0: (0, 0.5, "0")}
    moves: list = [(0, (1, 2), "5", 0.01), ((1, 1), 0, "20", 0.01)]
    for n in columns:
        is_dots = goes_on and n == places
        states |= {(n, r): (1.4 * n, r - 1, "…" if is_dots else f"{n}, {r}") for r in (1, 2)}
        moves += [] if is_dots else [((n, 2), (n, 1), "10", 0.01)]
        if n > 1:
            moves += [((n - 1, r), (n, r), "5", 0.01 if r == 2 else -0.01) for r in (1, 2)]
            moves += [((n, 1), (n - 1, 2), "20", -0.01)]
    ax = book.state_diagram(states, moves)
    right = 1.4 * places + 0.4
    ax.text(right, 1, "repair: $r = 2$", va="center")
    ax.text(right, 0, "test: $r = 1$", va="center")
    ax.set(xlim=(-0.3, right + 1.2), ylim=(-0.3, 1.3))
    common.fit_diagram(ax, per_unit=0.9)


def bench_for_two() -> None:
    """Five states. Arrivals move right at the rate 5, repairs end at 10, and tests at 20."""
    _bench(2, goes_on=False)


def long_bench() -> None:
    """The two rows of states, for repair and for test, go on to the right."""
    _bench(4, goes_on=True)


def one_phase() -> None:
    """States 0, 1 and 2, with the rate lambda up and the rate mu down."""
    common.chain(["0", "1", "2"], [r"$\lambda$"] * 2, [r"$\mu$"] * 2)


def sizing() -> None:
    """The fraction sent away falls with the capacity, a little faster with an even split."""
    places = range(2, capacity + 1)
    names = {"ours": f"{repair} and {test} minutes", "even": "an even split"}
    curves = {name: [100 * loss(N, split) for N in places] for split, name in names.items()}
    axes: dict = {
        "yscale": "log",
        "ylim": (0.007, 40),
        "xlim": (1, 23.5),
        "xticks": [2, 5, 10, 15, 20],
    }
    ax = common.plot(pd.DataFrame(curves, places), "Capacity", "Sent away (%)", **axes)
    ax.yaxis.set_major_formatter("{x:g}")
    common.target_line(ax, 100 * target)
    common.point_out(
        ax, enough, 100 * loss(enough), f"{loss(enough):.2%}", common.BLUE, xytext=(4, 8)
    )
    common.point_out(ax, capacity, 100 * loss(capacity), f"{loss(capacity):.4%}", common.BLUE)
