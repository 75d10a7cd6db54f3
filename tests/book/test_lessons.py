"""Claims in the chapters' prose that no cell computes."""

import re

import numpy as np
from scipy import integrate, stats

import qlib
from qlib.papers import elsayed, singh
from tools.source.contents import CHAPTERS
from tools.source.page import read

PAPERS_ALPHA = r"It has \$\\alpha = \((.+?)\)"


def prose(path):
    return "\n\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")


def test_chapter_two_s_limit_at_a_load_of_one():
    lam, mu1, mu2, N = 1, 3, 1.5, 7
    x1 = mu1 * mu2 / lam**2
    odds = lam * (x1 - 1) ** 2 / ((mu1 + mu2) * (N * (x1 - 1) - 1 + x1**-N))
    bench = qlib.MG1(lam, qlib.PhaseType.mixed_erlang([0, 1], [mu1, mu2]), N)
    np.testing.assert_allclose(bench.system_size.pmf(0), odds / (1 + odds), 1e-12)


def test_chapter_three_s_formula_for_waits_between_whole_services():
    rho, N, k, y = 0.9, 6, 2, 0.4
    q = singh.departure_distribution(rho, N)
    starts = {1: q[0] + q[1], 2: q[2], 3: q[3]}

    def rate(x):
        return rho * sum(s * stats.poisson.pmf(k + 1 - j, rho * x) for j, s in starts.items())

    expected = q[: k + 1].sum() + integrate.quad(rate, 1 - y, 1)[0]
    wait = qlib.MG1(rho, qlib.Deterministic(1), N).wait
    np.testing.assert_allclose(wait.cdf(k + y), expected, 1e-10)


def test_chapter_five_s_recursion_by_cuts():
    queue = elsayed.example(3, "D")
    alpha, T, lam = queue.service.alpha, queue.service.T, queue.lam
    gamma = lam * np.pad(queue.theta, (1, 30))
    above = lam - gamma.cumsum()
    leaving = np.linalg.inv(lam * np.eye(4) - T - lam * np.outer(np.ones(4), alpha))
    P = {}
    for n in range(1, 30):
        b = above[n] * queue.x0 + sum(above[n - m] * row.sum() for m, row in P.items())
        inflow = sum(gamma[n - m] * row for m, row in P.items())
        P[n] = ((gamma[n] * queue.x0 + b) * alpha + inflow) @ leaving
    np.testing.assert_allclose(np.sum([*P.values()], axis=1), queue.probabilities(30)[1:], 1e-10)


def test_chapter_five_prints_the_paper_s_matrices():
    printed = re.findall(r"T = \\begin\{pmatrix\}([-\d.&\\ ]+)\\end", prose(CHAPTERS[4]))
    for number, matrix in zip((1, 2, 3), printed, strict=True):
        rows = [[float(x.strip() or 0) for x in row.split("&")] for row in matrix.split(r"\\")]
        np.testing.assert_allclose(rows, elsayed.service(number).T)
    alpha = re.search(PAPERS_ALPHA, prose(CHAPTERS[4]))[1].split(",\\")
    assert list(map(float, alpha)) == list(elsayed.service(3).alpha)


def test_the_causes_that_chapter_five_gives_for_the_cells_that_differ():
    printed, computed = elsayed.printed(), elsayed.tables()
    units = (computed - printed.astype(float)) * 10.0 ** printed.str.partition(".")[2].str.len()
    variances = units.xs("Var", level="quantity")
    others = units.drop("Var", level="quantity")
    others = others[others.round() != 0]
    assert len(variances) == 12 and (variances > 1).all()
    chopped = others.between(0, 1)
    assert set(others[chopped].index) == {("4.1", "A", "Lq"), ("4.2", "A", "P20")}
    assert set(others[~chopped].index) == {
        ("2.1", "B", "Lq"),
        ("2.1", "C", "W1"),
        ("2.1", "C", "tau"),
        ("3.1", "A", "tau"),
        ("4.2", "D", "P40"),
    }
