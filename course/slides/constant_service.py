"""Deck 3. Blue is our link over time, orange what departures leave, and green another service."""

import numpy as np
import pandas as pd

import qlib
from course.slides import common
from qlib import book
from qlib.papers import singh

load, target = 0.9, 1e-9
alpha = singh.alpha(load, 2)


def link(capacity: int, rho: float = load) -> qlib.MG1:
    return qlib.MG1(rho, qlib.Deterministic(1), capacity)


q = singh.departure_distribution(load, 3)
a = singh.a(load, 6)
needed = qlib.smallest(lambda capacity: link(capacity).loss_probability <= target)


def two_views() -> None:
    """For a capacity of three, the bars of time are those of departures scaled down."""
    in_time = link(3).system_size.pmf(range(4))
    ax = common.plot(pd.DataFrame(), "Packets, $n$", "Fraction", height=1.9, xticks=range(4))
    for shift, heights, colour, label in [
        (-0.2, q, common.ORANGE, "left by departures, $q_n$"),
        (0.2, in_time, common.BLUE, "time, $P_n$"),
    ]:
        bars = ax.bar(np.arange(len(heights)) + shift, heights, 0.38, color=colour, label=label)
        ax.bar_label(bars, fmt="%.2f")
    ax.set(ylim=(0, 0.48))
    ax.grid(False)
    ax.figure.legend(loc="outside upper center", ncols=2)


def cut() -> None:
    """One arrow crosses the cut downwards, from state 2. Two cross it upwards, from 0 and 1."""
    more = r"$\alpha_2 + \alpha_3 + \cdots$"
    moves = [(0, 2, more, 0.35), (1, 2, "", 0), (2, 1, r"$\alpha_0$", 0.25)]
    ax = book.state_diagram({n: (2.2 * n, 0, str(n)) for n in range(3)}, moves)
    ax.text(3.45, 0.1, more, ha="center")
    ax.plot([2.7, 2.7], [-0.35, 0.85], color=common.GREY, linestyle="--", linewidth=1.3)
    ax.text(2.65, -0.48, "cut", color=common.GREY, ha="right")
    ax.set_ylim(-0.55, 1.05)
    common.fit_diagram(ax, per_unit=0.9)


def sizing() -> None:
    """On a logarithmic scale, the fraction dropped falls along a straight line."""
    sizes = range(2, 101, 2)
    curve = pd.DataFrame({"dropped": [link(N).loss_probability for N in sizes]}, sizes)
    axes: dict = {
        "yscale": "log",
        "ylim": (1e-11, 1),
        "yticks": [1, 1e-3, 1e-6, 1e-9],
        "xlim": (0, 105),
    }
    ax = common.plot(curve, "Capacity (packets)", "Fraction dropped", **axes)
    common.target_line(ax, target)
    common.point_out(ax, needed, link(needed).loss_probability, f"{needed} packets", common.BLUE)
