"""Laws that every queue obeys, on generated queues."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import qlib

PH = qlib.PhaseType
LAWS = {
    "constant": qlib.Deterministic,
    "erlang": lambda unit: PH.erlang(3, mean=unit),
    "bursty": lambda unit: PH.hyperexponential([0.9, 0.1], [1.8 / unit, 0.2 / unit]),
    "samples": lambda unit: qlib.Empirical(np.array([0, 0.5, 0.5, 3]) * unit),
    "weibull": lambda unit: stats.weibull_min(0.5, scale=unit / 2),
    "triangle": lambda unit: stats.triang(0.5, scale=2 * unit),
}
PHASE_TYPE = ["erlang", "bursty"]
stable, any_load = st.floats(0.01, 0.97), st.floats(0.01, 30)
groups = st.dictionaries(st.integers(1, 12), st.integers(1, 9), min_size=1, max_size=3)


def mmc(load, servers, places):
    capacity = None if places is None else servers + places
    return lambda unit: qlib.MMc(load * servers / unit, 1 / unit, servers, capacity)


def mg1(load, law, capacity):
    return lambda unit: qlib.MG1(load / unit, LAWS[law](unit), capacity)


def batch(load, weights, law):
    sizes = {size: weight / sum(weights.values()) for size, weight in weights.items()}
    mean = sum(size * share for size, share in sizes.items())
    return lambda unit: qlib.BatchMPH1(load / mean / unit, sizes, LAWS[law](unit))


def merged(law, gap, rate, servers):
    return lambda unit: qlib.MergedLoss(LAWS[law](gap * unit), rate / unit, 1 / unit, servers)


def waiting(laws_with_capacity):
    """Each value builds a queue whose mean service time is the given unit."""
    return st.one_of(
        st.builds(mmc, stable, st.integers(1, 30), st.none()),
        st.builds(mmc, any_load, st.integers(1, 30), st.integers(0, 40)),
        st.builds(mg1, stable, st.sampled_from(["constant", *PHASE_TYPE]), st.none()),
        st.builds(mg1, any_load, st.sampled_from(laws_with_capacity), st.integers(1, 300)),
        st.builds(batch, stable, groups, st.sampled_from(PHASE_TYPE)),
    )


with_room, with_times = waiting(list(LAWS)), waiting(["constant", *PHASE_TYPE])
without_room = st.builds(
    merged, st.sampled_from(list(LAWS)), st.floats(0.05, 3), st.floats(0, 9), st.integers(1, 12)
)
queues = with_room | without_room


def offered_rate(queue):
    if isinstance(queue, qlib.MergedLoss):
        return queue.poisson_rate + 1 / queue.interarrival.mean()
    return queue.throughput if isinstance(queue, qlib.BatchMPH1) else queue.arrival_rate


@given(with_room)
def test_littles_law(build):
    queue = build(1)
    for count, time in ((queue.system_size, queue.system_time), (queue.queue_length, queue.wait)):
        assert count.mean() == approx(queue.throughput * time.mean(), rel=1e-10)


@given(queues)
def test_flow_balance(build):
    queue = build(1)
    servers = getattr(queue, "servers", 1)
    busy = queue.system_size.sf(range(servers)).sum()
    assert busy == approx(offered_rate(queue) * (1 - queue.loss_probability), rel=1e-10)
    assert busy == approx(queue.throughput, rel=1e-10)
    assert busy == approx(servers * queue.utilization, rel=1e-10)


@given(queues)
def test_total_probability_and_moments(build):
    queue = build(1)
    for size in {queue.system_size, getattr(queue, "queue_length", queue.system_size)}:
        counts = np.arange(size.isf(1e-30) + 1)
        masses = size.pmf(counts)
        assert masses.min() >= 0
        assert masses.sum() == approx(1, abs=1e-12)
        assert masses @ counts == approx(size.mean(), rel=1e-10)
        assert masses @ (counts - size.mean()) ** 2 == approx(size.var(), rel=1e-9)


@given(queues, st.sampled_from([1e-60, 1e-9, 3600, 1e60]))
def test_the_unit_of_time_makes_no_difference(build, unit):
    plain, scaled = build(1), build(unit)
    counts = np.arange(40)
    expected = approx(plain.system_size.pmf(counts), rel=1e-9, abs=1e-290)
    assert scaled.system_size.pmf(counts) == expected
    if hasattr(plain, "wait"):
        assert scaled.wait.mean() / unit == approx(plain.wait.mean(), rel=1e-9, abs=0)
        assert scaled.system_time.std() / unit == approx(plain.system_time.std(), rel=1e-9, abs=0)


@given(queues, st.floats(1e-6, 1 - 1e-9))
def test_counts_agree_on_cdf_sf_and_ppf(build, share):
    size = build(1).system_size
    count = size.ppf(share)
    assert size.cdf(count - 1) < share <= size.cdf(count)
    assert size.cdf(count) == approx(size.pmf(np.arange(count + 1)).sum(), rel=1e-10)
    assert size.cdf(count) + size.sf(count) == approx(1, abs=1e-15)
    assert size.sf(size.isf(share)) <= share < size.sf(size.isf(share) - 1)


@given(with_times, st.floats(1e-3, 1 - 1e-9), st.sampled_from(["wait", "system_time"]))
def test_times_agree_on_cdf_sf_and_ppf(build, share, name):
    time = getattr(build(1), name)
    quantile = time.ppf(share)
    assert time.cdf(quantile * (1 - 1e-6) - 1e-12) < share <= time.cdf(quantile) + 1e-15
    assert time.cdf(quantile) + time.sf(quantile) == approx(1, abs=1e-15)
    assert getattr(build(1e9), name).ppf(share) == approx(1e9 * quantile, rel=1e-8)


@given(st.floats(1e-3, 1e6), st.floats(1e-12, 0.99))
def test_the_erlang_inverses_are_tight(load, blocking):
    servers = qlib.erlang_b_servers(load, blocking)
    assert qlib.erlang_b(servers, load) <= blocking * (1 + 1e-14) < qlib.erlang_b(servers - 1, load)
    most = qlib.erlang_b_load(servers, blocking)
    assert qlib.erlang_b(servers, most) <= blocking < qlib.erlang_b(servers, most * (1 + 1e-10))
