import numpy as np

from qlib import BatchMPH1, PhaseType
from qlib.papers import elsayed
from tests.chapters import equations, stationary, theorems

PAPER = "elsayed"
ANSWERS = ["L_q = 29.386", "15.782 ms", "25.053 ms"]  # the paper's Table 2.1
NUMBERED = equations(51) | theorems(6) | {f"Table {n}" for n in (1, 2.1, 2.2, 3.1, 3.2, 4.1, 4.2)}
SWITCH = BatchMPH1(0.5 / 2.8, {2: 0.8, 6: 0.2}, PhaseType.erlang(2, mean=1)).system_size
HISTOGRAMS = [[*SWITCH.pmf(range(18)), SWITCH.sf(17)]]
QUOTED = {
    "cd247919": [0.99],
    "fb96df89": list(elsayed.service(3).alpha[[1, 3]]),
    "ebc141c1": [elsayed.example(1, "C").theta[0]],
}


def explorer(size, utilization):
    wait = BatchMPH1(utilization / size, size, PhaseType.erlang(2, mean=1)).wait
    return f"waits {wait.mean():.2f} services", 0, lambda x: wait.sf(max(x, 0))


def overflow(lam, theta, alpha, T, n):
    return BatchMPH1(lam, theta, PhaseType(alpha, T)).system_size.sf(n)


def quick_start(lam, theta, first):
    """The balance equations without levels, up to a number that is as good as never reached."""
    service, top = elsayed.service(1), 150
    rates = np.zeros((2 * top + 1, 2 * top + 1))
    states = {n: slice(2 * n - 1, 2 * n + 1) for n in range(1, top + 1)}
    rates[states[1], 0] = service.exit_rates
    for n, here in states.items():
        rates[0, here] = lam * theta.get(n, 0) * first
        rates[here, here] = np.triu(service.T, 1)
        if n > 1:
            rates[here, states[n - 1]] = np.outer(service.exit_rates, service.alpha)
        for k in (k for k in theta if n + k <= top):
            rates[here, states[n + k]] = lam * theta[k] * np.eye(2)
    p = stationary(rates)
    return p[0], p[1:] @ np.repeat(np.arange(top), 2)
