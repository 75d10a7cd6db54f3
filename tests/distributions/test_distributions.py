import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import qlib
from qlib import PhaseType


def moments(law):
    return [law.moment(order) for order in (1, 2, 3)]


@given(st.floats(1e-6, 1e6), st.floats(0.02, 1e4))
def test_two_moments_are_matched(mean, variation):
    law = PhaseType.from_moments(mean, mean**2 * (1 + variation))
    assert [law.mean(), law.std()] == approx([mean, mean * variation**0.5], rel=1e-9)


@given(st.floats(1.05, 100), st.floats(1.05, 100))
def test_three_moments_are_matched(second, skew):
    target = [2, 4 * second, 8 * second**2 * skew]
    assert moments(PhaseType.from_moments(*target)) == approx(target, rel=1e-9)


def test_erlang_moments_give_erlangs_law():
    assert PhaseType.from_moments(3, 12, 60).T.tolist() == PhaseType.erlang(3, mean=3).T.tolist()


def test_named_families():
    times = np.array([-1, 0, 1e-8, 2, 400])
    erlang = PhaseType.erlang(4, mean=4)
    assert erlang.sf(times) == approx(stats.gamma(4).sf(times), rel=1e-11, abs=0)
    assert erlang.cdf(times) == approx(stats.gamma(4).cdf(times), rel=1e-11, abs=0)
    mixture = PhaseType.hyperexponential([0.25, 0.75], [1, 2])
    assert mixture.sf(1) == approx(0.25 / math.e + 0.75 / math.e**2)
    assert moments(PhaseType.coxian([2, 1], [0.5])) == approx([1, 2, 6])  # exponential in disguise
    assert PhaseType.mixed_erlang([0, 1, 0], [1, 2, 9]).var() == approx(1.25)


def test_a_row_typed_to_sum_to_zero_has_no_exit():
    law = PhaseType([1, 0, 0], [[-0.3, 0.1, 0.2], [0, -1, 0], [0, 0, -1]])
    assert law.mean() == approx(1 / 0.3 + 1, rel=1e-14)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PhaseType([0.5, 0.4], -np.eye(2)), "alpha must sum to 1"),
        (lambda: PhaseType([1, 0], [[-1]]), "T has shape"),
        (lambda: PhaseType([1, 0], [[-1, 0], [-1]]), "T has rows"),
        (lambda: PhaseType([1, 0], [[-1, 2], [0, -2]]), "row 0 of T"),
        (lambda: PhaseType([1, 0], [[-1, -1], [0, -2]]), "T has a negative"),
        (lambda: PhaseType([1, 0], [[-1, 1], [2, -2]]), "never absorbed"),
        (lambda: PhaseType([1], [[0]]), "never absorbed"),
        (lambda: PhaseType.erlang(10**9, mean=1), "phases.*limit"),
        (lambda: PhaseType.coxian([1, 2], [1.5]), "continue_probabilities"),
        (lambda: PhaseType.hyperexponential([0.5, 0.5], [1]), "rates has length"),
        (lambda: PhaseType.mixed_erlang([1], [0]), "rates has a zero"),
        (lambda: PhaseType.from_moments(2, 4), "second.*erlang"),
        (lambda: PhaseType.from_moments(1, 2, 3), "third"),
        (lambda: qlib.Empirical([]), "samples is empty"),
        (lambda: qlib.Empirical([0, 0]), "samples are all zero"),
        (lambda: qlib.Empirical([[1, 2], [3, 4]]), "samples has shape"),
    ],
)
def test_invalid_laws_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    "law",
    [
        stats.gamma(0.01),
        stats.weibull_min(0.2),
        stats.lognorm(3),
        stats.beta(0.3, 0.2, loc=1),
        stats.triang(0.3),
        stats.pareto(2.01, scale=1e30),
        stats.fisk(2.5),
        stats.expon(loc=1e6),
        stats.truncnorm(-2, np.inf, loc=2),
    ],
    ids=lambda law: law.dist.name,
)
def test_awkward_scipy_laws_integrate_to_their_closed_forms(law):
    service = qlib.MG1(1 / law.mean(), law, 2).service
    assert [service.mean(), service.var()] == approx([law.mean(), law.var()], rel=1e-9)


@pytest.mark.parametrize(
    "law", [stats.expon(scale=3), stats.erlang(2), stats.gamma(a=3.0, scale=2)]
)
def test_scipys_erlang_laws_count_as_phase_type(law):
    service = qlib.BatchMPH1(0.01, 2, law).service
    assert service.sf(2) == approx(law.sf(2), rel=1e-12)


def test_a_power_tail_goes_on_where_scipys_density_gives_out():
    assert qlib.MG1(0.01, stats.burr12(16, 1.5 / 16)).wait.mean() == np.inf
    assert qlib.MG1(0.1, stats.burr12(25, 0.1)).wait.var() == np.inf
    burr = stats.burr12(40, 0.03)
    assert qlib.MG1(0.1, burr).utilization == approx(0.1 * burr.mean(), rel=1e-9)
    with pytest.raises(ValueError, match="service has no finite mean"):
        qlib.MG1(0.1, stats.burr12(40, 0.02), 5)


@pytest.mark.parametrize("law", [stats.lognorm(12), stats.ncf(5, 4, 1)])
def test_a_moment_that_the_density_cannot_resolve_is_refused(law):
    with pytest.raises(ValueError, match=r"moment 2 of service.*limit"):
        qlib.MG1(0.1, law, 5).wait.var()


@pytest.mark.parametrize("seed", range(4))
def test_isolated_bins_of_a_histogram_are_found(seed):
    counts, edges = np.histogram(np.random.default_rng(seed).lognormal(size=10_000), bins=200)
    service = qlib.MG1(0.5, stats.rv_histogram((counts, edges)), 5).service
    assert service.mean() == approx(counts @ (edges[1:] + edges[:-1]) / 20_000, rel=1e-9)


def test_rounding_in_a_laws_parameters_is_forgiven():
    shape, scale = np.float32(1.7), np.float32(2.3)
    service = qlib.MG1(0.1, stats.gamma(shape, scale=scale), 5).service
    assert service.mean() == approx(float(shape) * float(scale), rel=1e-12)
    from_zero = stats.truncnorm(-7 / 0.3, np.inf, loc=7, scale=0.3)
    assert qlib.MG1(0.1, from_zero).utilization == approx(0.7, rel=1e-12)
    thirds = pd.Series(1 / 3, index=[1, 2, 3], dtype="float32")
    assert qlib.BatchMPH1(0.1, thirds, stats.expon()).throughput == approx(0.2)


def test_a_laws_parameters_must_be_numbers():
    with pytest.raises(TypeError, match=r"scale of service.*timedelta"):
        qlib.MG1(0.5, stats.expon(scale=pd.Timedelta("1h")), 5)


def test_a_density_may_stop_before_the_end_that_it_declares():
    class Flat(stats.rv_continuous):
        def _pdf(self, x):
            return np.where(x < 2, 0.5, 0.0)

        def _cdf(self, x):
            return np.minimum(x / 2, 1)

    assert qlib.MG1(0.5, Flat(a=0)).wait.mean() == approx(2 / 3, rel=1e-7)
