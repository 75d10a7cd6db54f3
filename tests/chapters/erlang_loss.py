from scipy import stats

import qlib
from qlib import MMc

PAPER = "lecture"
ANSWERS = ["15 lines, which lose 0.9101%", "44 pooled"]
NUMBERED = {"(6.1)", "(6.2)", "(6.3)"}
HISTOGRAMS = [MMc(8, 1, 10, 10).system_size.pmf(range(11))]
QUOTED = {}


def explorer(desks, load):
    pooled = qlib.erlang_b(10 * desks, desks * load)
    return f"loses {100 * pooled:.3g}%.", 1, lambda x: qlib.erlang_b(10 * desks, desks * x)


def on_hold(rho, c, K):
    desk = MMc(rho, 1, c, K)
    return desk.loss_probability, desk.queue_length.mean()


def few_users(s, gamma, c):
    """A caller sees the time average of the other s - 1, a binomial distribution cut off at c."""
    others = stats.binom(s - 1, gamma / (1 + gamma))
    return others.pmf(c) / others.cdf(c)
