"""Deck 5. Orange is the varied protocol, and blue any other packets in groups."""

import numpy as np
import pandas as pd
from scipy.linalg import solve

import qlib
from course.slides import common
from qlib import book

load, most = 0.9, 100
T = np.array([[-4, 2.8], [0, -3]])
service = qlib.PhaseType([1, 0], T)
finishing = -T.sum(axis=1)
mean_S = service.mean()
v = service.var() / mean_S**2
protocols = {"always six": {6: 1.0}, "varied": {3: 0.3, 4: 0.4, 5: 0.2, 20: 0.1}}


def moment(name: str, power: int = 1) -> float:
    return sum(size**power * share for size, share in protocols[name].items())


def m(name: str) -> float:
    return moment(name, 2) / moment(name)


six, varied = (
    qlib.BatchMPH1(load / (moment(name) * mean_S), sizes, service)
    for name, sizes in protocols.items()
)


def ratio_matrix(groups: qlib.BatchMPH1) -> np.ndarray:
    """Of a queue with levels of two states, from its first three levels."""
    levels = groups.system_size.pmf(range(1, 7)).reshape(3, 2)
    return solve(levels[:2], levels[1:])


pairs = qlib.BatchMPH1(1, 2, qlib.PhaseType.exponential(mean=1 / 6))
P = pairs.system_size.pmf(range(5))
pairs_R = ratio_matrix(pairs)
pairs_V = np.linalg.inv(np.eye(2) - pairs_R)
asked = qlib.BatchMPH1(3, {1: 1 / 3, 2: 2 / 3}, qlib.PhaseType.exponential(mean=1 / 10))
asked_R = ratio_matrix(asked)
asked_Z = -solve(asked_R, [[2, 0], [1, 2]])


def pairs_chain() -> None:
    """Arrows of rate 1 jump two states to the right, and arrows of rate 6 step one to the left."""
    states: dict = {n: (1.1 * n, 0, str(n)) for n in range(5)} | {5: (5.5, 0, "…")}
    moves = [(n, n + 2, "1", 0.4) for n in range(4)] + [(n + 1, n, "6", 0.4) for n in range(5)]
    ax = book.state_diagram(states, moves)
    common.cut(ax, 2.75, -0.25, 0.6)
    ax.set_ylim(-0.45, 0.7)
    common.fit_diagram(ax, per_unit=0.9)


def levels() -> None:
    """The numbers 1 to 9, in three levels of three. A group of three moves up by one level."""
    states: dict = {n: (0.72 * n, 0, str(n)) for n in range(10)}
    ax = book.state_diagram(states, [(3, 6, "the largest group", 0.42)])
    for level in (1, 2, 3):
        middle = 0.72 * (3 * level - 1)
        ax.plot([middle - 0.95, middle + 0.95], [-0.36, -0.36], "k-", linewidth=1)
        ax.text(middle, -0.62, f"level {level}", ha="center")
    ax.set_ylim(-0.7, 0.72)
    common.fit_diagram(ax, per_unit=0.85)


def phases() -> None:
    """A service starts in phase 1, and either finishes from there or goes through phase 2."""
    states: dict = {"in": (0, 0, "…"), 1: (1.2, 0, "1"), 2: (2.6, 0, "2"), "out": (4, 0, "done")}
    moves: list = [("in", 1, "", 0), (1, 2, f"{T[0, 1]:g}", 0.01)]
    moves += [(2, "out", f"{finishing[1]:g}", 0.01), (1, "out", f"{finishing[0]:g}", -0.3)]
    ax = book.state_diagram(states, moves)
    ax.texts[0].set_text("start")
    ax.set_ylim(-0.7, 0.3)
    common.fit_diagram(ax, per_unit=1)


def ten_messages() -> None:
    """Ten rows of squares. Nine have three to five squares, and the last has twenty."""
    sizes = [size for size, share in protocols["varied"].items() for _ in range(round(10 * share))]
    ax = common.plot(pd.DataFrame(), "Packets", "Messages", yticks=[], xticks=[1, 5, 10, 15, 20])
    for place, size in enumerate(sizes):
        ax.barh(-place, 0.85, left=np.arange(size) + 0.575, height=0.75, color=common.ORANGE)
    words = f"1 of the {len(sizes)} messages,\nbut {max(sizes)} of the {sum(sizes)} packets"
    ax.text(20.4, -8.1, words, ha="right")
    ax.grid(False)


def answer() -> None:
    """Two bars: the mean wait is far longer with the varied messages than with those of six."""
    ax = common.plot(pd.DataFrame(), "Mean wait of a packet (ms)", "", height=2.4, xlim=(0, 30))
    waits = [varied.wait.mean(), six.wait.mean()]
    bars = ax.barh(["Varied", "Always six"], waits, 0.65, color=[common.ORANGE, common.BLUE])
    ax.bar_label(bars, fmt="%.1f ms", padding=6, weight="bold", size=14)
    ax.grid(False)
