"""Deck 4. Blue is scheduled patients, orange emergencies, and green Erlang's formula."""

import numpy as np
import pandas as pd
from scipy.linalg import expm, null_space

import qlib
from course.slides import common

lam, a, beds, target = 1.5, 2, 5, 0.01
gap, total = 1 / a, lam + a


def ward(n: int) -> qlib.MergedLoss:
    return qlib.MergedLoss(qlib.Deterministic(gap), lam, 1, n)


def lost(n: int) -> dict[str, float]:
    return {
        "scheduled": ward(n).renewal_loss_probability,
        "emergencies": ward(n).poisson_loss_probability,
        "Erlang's formula": float(qlib.erlang_b(servers=n, load=total)),
    }


def percents(n: int) -> str:
    return " | ".join(f"{fraction:.2%}" for fraction in lost(n).values())


def generator(n: int) -> np.ndarray:
    rates = np.diag([lam] * n, 1) + np.diag(np.arange(1, n + 1), -1)
    return rates - np.diag(rates.sum(axis=1))


decay, settled = lam + 1, lam / (lam + 1)
one = lost(1)
needed = qlib.smallest(lambda n: lost(n)["emergencies"] <= target)
erlang_needs = qlib.erlang_b_servers(load=total, blocking=target)
two_beds = expm(generator(2) * gap)
seen_in_two, time_in_two = (d.pmf(range(3)) for d in (ward(2).seen_by_renewal, ward(2).system_size))
two_phases = qlib.MergedLoss(qlib.PhaseType.erlang(2, mean=gap), lam, 1, needed)

daily = qlib.MergedLoss(qlib.Deterministic(1), 0, 1, 1)
empty_time, empty_seen = 0.02, 0.05

given = np.array([[0.54, 0.34, 0.12], [0.34, 0.44, 0.22], [0.25, 0.44, 0.31]])
given_seen = null_space(given[[1, 2, 2]].T - np.eye(3))[:, 0]
given_seen /= given_seen.sum()
given_full = (1 + given_seen[0] + 2 * given_seen[1]) / 5


def one_bed() -> None:
    """The bed fills at the rate of emergencies, and empties at the rate 1."""
    common.chain(["free", "busy"], [rf"$\lambda = {lam}$"], [r"$\mu = 1$"])


def sawtooth() -> None:
    """The chance that the bed is busy falls from 1, and jumps back every half day."""
    since = np.linspace(0, gap, 26)
    chance = settled + (1 - settled) * np.exp(-decay * since)
    times = np.concatenate([since + gap * k for k in range(3)])
    curve = pd.DataFrame({"$y$": np.tile(chance, 3)}, times)
    ax = common.plot(
        curve, "Time (days)", "Chance of busy", [common.GREY], xticks=gap * np.arange(4)
    )
    ax.axhline(one["emergencies"], color=common.ORANGE, linestyle="--", label="emergencies see")
    seen = [one["scheduled"]] * 3
    ax.plot(
        gap * np.arange(1, 4), seen, "o", color=common.BLUE, ms=8, label="scheduled patients see"
    )
    ax.set_ylim(0.68, 1.02)
    ax.figure.legend(loc="outside upper center", ncols=3)


def sizing() -> None:
    """Emergencies lose more than scheduled patients, and Erlang's formula misses both."""
    counts = range(3, 11)
    curves = 100 * pd.DataFrame([lost(n) for n in counts], counts)
    ax = common.plot(curves, "Beds", "Sent away (%)", yscale="log", ylim=(0.1, 60), xlim=(3, 10))
    ax.yaxis.set_major_formatter("{x:g}")
    common.target_line(ax, 100 * target)
    ax.plot(needed, 100 * lost(needed)["emergencies"], "o", color=common.ORANGE, markersize=7)
