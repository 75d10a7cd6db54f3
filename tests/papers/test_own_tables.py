"""El-Sayed and Mostafa's tables for a reader's own inputs."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import qlib
from qlib.papers import elsayed

GROUPS = {"mine": {1: 0.5, 8: 0.5}, "singly": {1: 1}, "rare": {30: 0.01, 2: 0.99, 50: 0}}
SERVICES = [
    qlib.PhaseType.erlang(3, mean=250),
    qlib.PhaseType([0.9, 0.1], [[-1e3, 0], [0, -10]]),
    qlib.PhaseType([1, 0], [[-5, 0], [0, -0.01]]),  # whose slow phase is never entered
    stats.expon(scale=2),
]


@pytest.mark.parametrize("rho", [0.05, 0.8, 0.999])
@pytest.mark.parametrize("service", SERVICES)
def test_they_agree_with_the_model(rho, service):
    means, shares = (
        elsayed.table(k, rho=rho, service=service, groups=GROUPS) for k in ("2.1", "2.2")
    )
    assert list(means.index) == list(GROUPS)
    for label, sizes in GROUPS.items():
        rate = rho / (service.mean() * sum(k * p for k, p in sizes.items()))
        model = qlib.BatchMPH1(rate, sizes, service)
        waiting, waits = model.queue_length, (model.first_wait.mean(), model.wait.mean())
        true = [waiting.mean(), waiting.var(), *waits, model.decay_rate]
        np.testing.assert_allclose(means.loc[label][1:], true, 1e-7)
        np.testing.assert_allclose(shares.loc[label][1:], waiting.cdf([9, 19, 29, 39, 49]), 1e-7)


def test_table_1_describes_the_reader_s_groups():
    row = elsayed.table("1", groups=GROUPS).loc["mine"]
    assert row.tolist() == [8, "1, 8 with 0.5, 0.5", 4.5, 32.5]


def test_sizes_as_a_dict_and_a_service_as_a_pair():
    queue = elsayed.Queue(0.1, {2: 0.5, 1: 0.5}, ([1], [[-1]]))
    assert pytest.approx(0.15 * (1.5 + 2.5) / (2 * 1.5 * 0.85)) == queue.L  # of M[X]/M/1


def test_sizes_that_were_counted_in_a_log_keep_their_labels():
    counted = pd.Series([8, 1, 8, 8]).value_counts(normalize=True)
    assert elsayed.table("1", groups={"log": counted}).theta1["log"] == 6.25
    assert elsayed.Queue(0.1, pd.Series([0.5, 0.5]), ([1], [[-1]])).theta1 == 1.5  # by position


def test_a_table_records_a_call_that_makes_it_again():
    table = elsayed.table("3.1", rho=0.7, service=qlib.PhaseType.erlang(12, mean=1), groups=GROUPS)
    exec(table.attrs["made_by"], names := {})
    pd.testing.assert_frame_equal(names["table"], table, check_exact=True)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"groups": {1: 0.5, 8: 0.5}}, "give each row a label"),
        ({"groups": {}}, "give each row a label"),
        ({"groups": [{1: 1}]}, "give each row a label"),
        ({"groups": {"a": {1: 0.5}}}, r"groups\['a'\] must sum to 1"),
        ({"groups": {"a": {0: 0.5, 1: 0.5}}}, r"a size in groups\['a'\]"),
        ({"groups": {"a": {1.5: 1}}}, r"a size in groups\['a'\]"),
        ({"groups": {"a": {10**9: 1}}}, "limit"),
        ({"service": 2}, "service must be a phase-type"),
        ({"service": qlib.Deterministic(1)}, "PhaseType.erlang"),
    ],
)
def test_refusals(inputs, message):
    with pytest.raises((TypeError, ValueError), match=message):
        elsayed.table("2.1", **inputs)
