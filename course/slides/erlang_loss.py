"""Deck 1. Blue is a desk on its own, and orange is a pool of desks."""

import numpy as np
import pandas as pd

import qlib
from course.slides import common

calls, minutes, target, desks = 240, 2, 0.01, 4
load = calls * minutes // 60
alone, pooled = (qlib.erlang_b_servers(load=k * load, blocking=target) for k in (1, desks))
ten_waiting = qlib.MMc(load, 1, servers=10)


def loss(lines: int, erlangs: float = load) -> float:
    return float(qlib.erlang_b(servers=lines, load=erlangs))


tiny = qlib.MMc(2, 1, servers=2, capacity=2).system_size.pmf(range(3))
discouraged = qlib.BirthDeath(lambda busy: 2 / 2**busy, lambda busy: busy, capacity=2)


def two_lines() -> None:
    """States 0, 1 and 2. Both arrows up have the rate 2; those down have the rates 1 and 2."""
    common.chain(["0", "1", "2"], up=[r"$\rho = 2$"] * 2, down=["1", "1 + 1"])


def two_cuts() -> None:
    """The same three states, with a cut between 0 and 1, and another between 1 and 2."""
    common.chain(["0", "1", "2"], up=["2", "2"], down=["1", "2"], cuts=[0, 1])


def any_lines() -> None:
    """States 0 to c. Every arrow up has the rate rho, and that down from r + 1 has r + 1."""
    names = ["0", "1", "…", "$r$", "$r+1$", "…", "$c$"]
    common.chain(names, [r"$\rho$"] * 6, ["1", "2", "$r$", "$r+1$", "$r+2$", "$c$"], cuts=[3])


def waiting() -> None:
    """The states go on above c, and there every arrow down has the rate c."""
    names = ["0", "1", "…", "$c$", "$c+1$", "$c+2$", "…"]
    common.chain(names, [r"$\rho$"] * 6, ["1", "2", *["$c$"] * 4])


def sizing() -> None:
    """The fraction lost falls with the number of lines, for one desk and for the pool."""
    lines = np.arange(1, 51)
    curves = {
        "one desk": qlib.erlang_b(servers=lines, load=load),
        f"{desks} desks, pooled": qlib.erlang_b(servers=lines, load=desks * load),
    }
    frame = 100 * pd.DataFrame(curves, lines)
    ax = common.plot(frame, "Lines", "Calls lost (%)", yscale="log", ylim=(0.1, 100), xlim=(0, 52))
    ax.yaxis.set_major_formatter("{x:g}")
    common.target_line(ax, 100 * target)
    common.point_out(ax, alone, 100 * loss(alone), f"{alone} lines", common.BLUE)
    common.point_out(ax, pooled, 100 * loss(pooled, desks * load), f"{pooled} lines", common.ORANGE)
