import numpy as np
from scipy import special

import qlib
from tests.edits import Rounded, log_uniform, one_of, size

DEFAULTS = {"rho": 8, "c": 10, "target": 0.01, "desks": 4, "seconds": 120, "large": 5000}
REFUSED_STEP = ("ratios", {"rho": -1})
INVALID = [{"rho": -1}, {"c": 2.5}, {"c": -3}, {"target": 0}, {"target": 1.5}, {"desks": 0.5}]


def draw(rng):
    c = one_of(rng, 0, size(rng, 30), size(rng, 300), size(rng, 300), size(rng, 3000))
    near = round((c + 1) * rng.uniform(0.6, 1.1), 2)
    return {
        "c": c,
        "rho": one_of(rng, c, near, near, near, log_uniform(rng, 1e-6, 3000)),
        "target": log_uniform(rng, 1e-15, 0.9),
        "desks": size(rng, 6),
        "seconds": log_uniform(rng, 0.01, 1e5),
        "large": log_uniform(rng, 1, 3000),
    }


def expected(rho, c, target, desks, seconds, large):
    r = np.arange(c + 1)

    def p():
        return qlib.MMc(rho, 1, c, c).system_size.pmf(r) if c else np.ones(1)

    def sized(load):
        lines = qlib.erlang_b_servers(load, target) if load else 1
        return lines, qlib.erlang_b(lines, load)

    def waits(unit):
        return qlib.erlang_c(c, rho), unit * qlib.MMc(rho, 1, c).wait.mean()

    return {
        "ratios": lambda: [Rounded(np.exp(special.xlogy(r, rho) - special.gammaln(r + 1)), 4)],
        "distribution": lambda: [Rounded(p(), 4)],
        "erlang-b": lambda: [(k, qlib.erlang_b(k, rho)) for k in (8, 10, 12, 14, 15)],
        "lines-needed": lambda: [sized(rho), desks, desks * sized(rho)[0], sized(desks * rho)[0]],
        "erlang-c": lambda: [c, waits(seconds)],
        "many-lines": lambda: [large, sized(large)],
        "your-queue": lambda: [c, p()[c], r @ p(), waits(1) if rho < c else (), sized(rho)[0]],
        "curves": lambda: [p()],
    }
