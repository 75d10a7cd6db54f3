"""Each formula on the page of formulas is evaluated as it is typed there, with `qlib`'s values.

A case gives the symbols of the paragraphs that open with one bold title, and their number of
formulas. `dots` has the symbols that differ in a formula with dots, and `value` is that of a
formula with no equals sign.
"""

import contextlib
import math
import re
from functools import cache

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from scipy import stats

import qlib
from tests import latex
from tests.chapters import stationary
from tools.source import markdown
from tools.source.contents import PAGES

PAGE = PAGES["chapters/appendix/formulas"].read_text(encoding="utf-8")
SERVICE = stats.gamma(2.5, scale=0.36)
PHASES = qlib.PhaseType([0.7, 0.3], [[-5, 2], [1, -4]])
CASES = {}


def formulas(page):
    """By the bold title that they stand under."""
    found, under = {}, []
    for block in markdown.walk(page):
        texts = [block.content] if block.type == "amsmath" else []
        if block.type == "heading_open":
            under = []
        elif block.type == "inline":
            if title := re.match(r"\*\*\[?([^*]+?)(\]\(.+?\))?[.,]?\*\*", block.content):
                under = found.setdefault(title[1], [])
            texts = [
                c.content for c in block.children if c.type == "math_inline" and "=" in c.content
            ]
        for text in texts:
            parts = re.sub(r"\\(begin|end)\{equation\*\}", "", text).split(r"\qquad")
            under += [part.strip("\n ,.") for part in parts]
    return {
        title: [
            f for f in under if f not in ("x = 1", r"i = 1, \dots, j")
        ]  # these only name things
        for title, under in found.items()
        if under
    }


def holds(formula, symbols):
    values = latex.sides(
        formula, symbols | symbols.get("dots", {}) if "dots" in formula else symbols
    )
    values += [symbols["value"]] if len(values) == 1 else []
    return all(np.allclose(value, values[0], rtol=1e-8, atol=1e-13) for value in values)


def case(title, count):
    def register(symbols):
        CASES[title] = count, cache(symbols)

    return register


def load(lam, service, group=1):
    mean, var = service.mean(), service.var()
    return {
        r"\lambda": lam,
        r"\rho": lam * group * mean,
        r"\mathbb{E}[S]": mean,
        r"\mathbb{E}[S^2]": var + mean**2,
        "v": var / mean**2,
    }


@case("Little's law", 1)
def _():
    queue = qlib.MMc(3, 0.7, servers=2, capacity=6)
    stay = queue.system_time.mean()
    return {"L": queue.system_size.mean(), r"\lambda_{\text{in}}": queue.throughput, "T": stay}


@case("The carried load", 1)
def _():
    queue = qlib.MG1(0.8, SERVICE, 4)
    return load(0.8, SERVICE) | {"p_": queue.system_size.pmf, "P_B": queue.loss_probability}


@case("Any birth–death chain", 1)
def _():
    up, down = (lambda r: 2 + r**2 / 7), (lambda r: 1.3 * r + 0.4)
    return {
        "p_": qlib.BirthDeath(up, down, 6).system_size.pmf,
        r"\lambda_": up,
        r"\mu_": down,
        "r": 3,
    }


@case("M/M/1", 3)
def _():
    queue = qlib.MMc(0.3, 0.7, servers=1)
    results = {"p_": queue.system_size.pmf, "L": queue.system_size.mean(), "W": queue.wait.mean()}
    return load(0.3, stats.expon(scale=1 / 0.7)) | results | {"n": 3}


@case("M/M/1/N", 1)
def _():
    return {"p_": qlib.MMc(1.3, 1, 1, 2).system_size.pmf, r"\rho": 1.3, "N": 2, "n": 1}


@case("M/M/c/c: Erlang B", 2)
def _():
    return {"B_": lambda c: qlib.erlang_b(c, 3.6), r"\rho": 3.6, "c": 5}


@case("M/M/c: Erlang C", 3)
def _():
    wait = qlib.MMc(0.3, 1 / 12, servers=5).wait
    results = {"B_c": qlib.erlang_b(5, 3.6), "C": wait.sf(0), "W": wait.mean(), "value": wait.sf(7)}
    return load(0.3, stats.expon(scale=12)) | results | {"c": 5, "t": 7}


@case("M/G/1: the Pollaczek–Khinchine formula", 1)
def _():
    return load(0.8, SERVICE) | {"W": qlib.MG1(0.8, SERVICE).wait.mean()}


def departures(queue):
    """A departure leaves what an admitted arrival finds."""
    return lambda j: queue.system_size.pmf(j) / (1 - queue.loss_probability)


@case("M/G/1/N", 3)
def _():
    queue, counts = qlib.MG1(0.8, SERVICE, 6), stats.nbinom(2.5, 1 / (1 + 0.8 * 0.36))
    results = {"P_": queue.system_size.pmf, "q_": departures(queue), "N": 6, "n": 4, "j": 2}
    return load(0.8, SERVICE) | results | {r"\alpha_": counts.pmf, r"\bar\alpha_": counts.sf}


@case("M/D/1/N", 3)
def _():
    q = departures(qlib.MG1(0.8, qlib.Deterministic(1), 7))
    results = {"q_": q, "b_": lambda n: q(np.arange(n + 1)).sum() / q(0), "dots": {"n": 1}}
    return results | {r"\alpha_": stats.poisson(0.8).pmf, r"\rho": 0.8, "N": 7, "n": 4, "l": 3}


@case("M/PH/1/N, mixed-Erlang service", 5)
def _():
    lam, C, mu, N = 1.7, {1: 0.3, 2: 0.7}, {1: 4, 2: 7}, 5
    service = qlib.PhaseType.mixed_erlang([*C.values()], [*mu.values()])
    queue, x = qlib.MG1(lam, service, N), Polynomial([0, 1])
    h = [math.prod((1 + lam * (1 - x) / mu[s] for s in mu if s > r), start=x**0) for r in range(3)]
    starts = C[1] * h[1] + C[2] * h[2]
    roots = ((x * h[0] - starts) // (x - 1)).roots()
    y = np.linalg.solve(np.transpose([h[1](roots), h[2](roots)]), starts(roots) / roots**N)
    return load(lam, service) | {
        **{"h_": h.__getitem__, "C_": C.get, r"\mu_": mu.get, "y_": lambda r: y[r - 1]},
        **{"x": 0.37, "x_i": roots[0], "r": 0, "j": 2, "N": N, "m": y.sum(), "all": [1, 2]},
        **{"p_": queue.system_size.pmf, "P_B": queue.loss_probability},
    }


def ward(beds):
    lam, mu, a = 0.7, 1.9, 1.3
    queue = qlib.MergedLoss(qlib.Deterministic(1 / a), lam, mu, beds)
    seen = {"p_": queue.system_size.pmf, "p_^*": queue.seen_by_renewal.pmf}
    return seen | {r"\lambda": lam, r"\mu": mu, "a": a, "k": 2, "g": lambda s: np.exp(-s / a)}


case("The cut equation", 1)(lambda: ward(4))
case("One server", 2)(lambda: ward(1))


@case("What renewal arrivals find", 1)
def _():
    given = ward(4)
    Q = np.diag([given[r"\lambda"]] * 4, 1) + np.diag(given[r"\mu"] * np.arange(1, 5), -1)
    values, V = np.linalg.eig(Q - np.diag(Q.sum(axis=1)))
    Pi = (V @ np.diag(given["g"](-values)) @ np.linalg.inv(V))[[1, 2, 3, 4, 4]]
    return {"p^*": given["p_^*"](np.arange(5)), r"\Pi": Pi}


@case("A phase-type time", 2)
def _():
    results = {
        r"\Pr(S > t)": PHASES.sf(0.6),
        r"\mathbb{E}[S^k]": PHASES.moment(3),
        "t": 0.6,
        "k": 3,
    }
    return results | {r"\alpha": PHASES.alpha, "T": PHASES.T, r"\mathbf{1}": np.ones(2)}


@case("The mean waits", 2)
def _():
    queue = qlib.BatchMPH1(0.6, {1: 0.5, 4: 0.5}, PHASES)
    waits = {"W_1": queue.first_wait.mean(), "W": queue.wait.mean(), "m": 8.5 / 2.5}
    return load(0.6, PHASES, group=2.5) | waits


@case("The distribution", 3)
def _():
    """Groups of one or two, so a level has two numbers present. The chain stops at 60 levels."""
    lam, one, two, levels = 0.6, 0.6 * 0.3, 0.6 * 0.7, 60
    alpha, T, eye = PHASES.alpha, PHASES.T, np.eye(2)
    restart = np.outer(-T.sum(axis=1), alpha)
    A0 = np.kron([[two, 0], [one, two]], eye)
    A1 = np.block([[T - lam * eye, one * eye], [restart, T - lam * eye]])
    A2, a0 = np.kron([[0, 1], [0, 0]], restart), np.kron([one, two], alpha)
    rates = sum(np.kron(np.eye(levels, k=k), A) for k, A in ((1, A0), (0, A1), (-1, A2)))
    rates = np.pad(rates, (1, 0))
    rates[0, 1:5], rates[1:5, 0] = a0, A2.sum(axis=1)
    x = stationary(rates - np.diag(np.diag(rates)))
    present = qlib.BatchMPH1(lam, {1: 0.3, 2: 0.7}, PHASES).system_size.pmf([1, 2, 3, 4])
    np.testing.assert_allclose(x[1:9].reshape(4, 2).sum(axis=1), present, 1e-9)
    R = np.zeros((4, 4))
    for _ in range(300):
        R = -(A0 + R @ R @ A2) @ np.linalg.inv(A1)
    blocks = {"A_0": A0, "A_1": A1, "a_0": a0, "Z": A1 + R @ A2, "R": R, "x_1": x[1:5]}
    vectors = {r"\mathbf{1}": np.ones((4, 1)), "w": np.kron([[0, 1]], alpha)}
    return load(lam, PHASES, group=1.7) | blocks | vectors


def test_the_page_has_the_formulas_that_are_tested_and_no_others():
    on_the_page = {title: len(found) for title, found in formulas(PAGE).items()}
    assert on_the_page == {title: count for title, (count, _) in CASES.items()}


@pytest.mark.parametrize("title", CASES)
def test_the_formulas_hold(title):
    assert not [f for f in formulas(PAGE)[title] if not holds(f, CASES[title][1]())]


@pytest.mark.parametrize("title", CASES)
def test_a_wrong_sign_or_digit_is_noticed(title):
    swaps = {"+": "-", "-": "+", "0": "1", "1": "2", "2": "3"}
    for formula in formulas(PAGE)[title]:
        for sign in re.finditer(r"[-+012]", formula):
            wrong = formula[: sign.start()] + swaps[sign[0]] + formula[sign.end() :]
            with contextlib.suppress(ValueError, LookupError, TypeError, RuntimeWarning):
                assert not holds(wrong, CASES[title][1]()), wrong
