from qlib import MG1, PhaseType
from tests.chapters import equations

PAPER = "gupta"
ANSWERS = ["capacity 20: 0.01924% lost", "capacity 10: "]
NUMBERED = equations(17) | {"Fig. 1"}
HISTOGRAMS = [MG1(5, PhaseType.coxian([20, 10], [1]), 6).system_size.pmf(range(7))]
QUOTED = {"cell-74": [1 - 0.05, 1.25, 1 - 0.95 / 1.25]}


def explorer(percent, room):
    law = PhaseType.mixed_erlang([0, 1], [100 / percent, 100 / (100 - percent)])

    def loss(x):
        return MG1(x, law, room).loss_probability

    return f"loses {100 * loss(0.75):.3g}% of parts", 0, loss


def mixed_erlang(lam, C, mu, N):
    bench = MG1(lam, PhaseType.mixed_erlang([*C.values()], [*mu.values()]), N)
    return bench.system_size.pmf(0), bench.loss_probability


def side_by_side(lam, C, mu, N):
    service = PhaseType.hyperexponential([*C.values()], [*mu.values()])
    return MG1(lam, service, N).loss_probability
