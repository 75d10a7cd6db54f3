"""The advice on logs whose right size is known."""

import datetime
import pickle
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from qlib import data, erlang_b_servers
from tests.data import study
from tests.data.demand import DAY, HOUR, Demand, failures, least_that_holds
from tests.data.files import LOGS, STAY

TIMED = {"arrived": "came", "duration": "seconds", "unit": "s"}
LOSS = {"blocking": 0.01}


def wait(within):
    return {"service_level": 0.8, "within": within}


def advice(name, columns, target):
    return data.sizing(data.read_log(LOGS / name, **columns), **target)


def log_of(arrivals, services):
    arrived = study.START + pd.to_timedelta(arrivals, "s")
    return pd.DataFrame({"arrived": arrived, "service": pd.to_timedelta(services, "s")})


def drawn(demand, seed=0):
    return log_of(*demand.draw(np.random.default_rng(seed), 0, demand.span))


def erlang_b(servers, load):
    return stats.poisson.pmf(servers, load) / stats.poisson.cdf(servers, load)


STEADY = Demand(3000, 28 * DAY, 2 * HOUR, None, 0.01, None)
RUSH = Demand(3000, 28 * DAY, 2 * HOUR, 0.5, 0.01, None, swing=0.9, weekend=0.2)


@pytest.mark.parametrize("name", study.KINDS)
def test_a_part_of_the_study(name):
    found = study.outcome(name, seed=0)
    assert found["sound"] and not (name.startswith("Clean") and found["said"])


def test_a_steady_log_gets_the_formula_s_size():
    log = drawn(STEADY)
    found = data.sizing(log, **LOSS)
    load = log.service.sum() / (log.arrived.max() - log.arrived.min())
    assert found.load == pytest.approx(load) and found.warnings == found.notes == []
    assert erlang_b(found.servers, load) <= 0.01 < erlang_b(found.servers - 1, load)
    assert found.formula_servers == found.servers and set(found.roster.servers) == {found.servers}
    np.testing.assert_allclose(found.by_size.promised, erlang_b(found.by_size.index, load))
    assert str(found).startswith(f"Take {found.servers} servers")


def test_the_evidence_is_that_of_a_plain_replay():
    """The log begins in the quiet of a Sunday night, so an empty start makes no difference."""
    log = drawn(RUSH)
    found = data.sizing(log, **LOSS)
    arrivals, services = (
        (x / pd.Timedelta("1s")) for x in (log.arrived - study.START, log.service)
    )
    for servers in range(found.servers - 4, found.servers + 5):
        lost = failures(arrivals, services, servers, None)
        assert found.by_size.replayed[servers] == pytest.approx(lost.mean())
    lost = pd.Series(failures(arrivals, services, found.servers, None))
    by_day = lost.groupby(log.arrived.dt.date).mean()
    np.testing.assert_allclose(found.by_day.failed, by_day)
    assert found.worst_day == by_day.idxmax() and found.by_day.arrivals.sum() == len(log)
    assert found.formula_servers < 0.7 * found.servers


@pytest.mark.parametrize("target", [LOSS, wait("10 min")])
def test_the_roster_holds_and_saves_servers(target):
    log = drawn(RUSH)
    found = data.sizing(log, **target)
    hours = pd.date_range(study.START, periods=28 * 24, freq="h")
    week = found.roster.set_index(["day", "hour"]).servers
    on_duty = week.reindex(zip(hours.strftime("%a"), hours.hour, strict=True)).set_axis(hours)
    waits = data.replay(log, on_duty.ffill().astype(int), waiting=target is not LOSS)
    failed = (waits.isna() | (waits > pd.Timedelta("10 min"))).mean()
    assert failed == pytest.approx(found.roster_failures, abs=0.002)
    assert found.roster_failures <= (0.01 if target is LOSS else 0.2)
    assert on_duty.mean() < 0.8 * found.servers and not found.days_pooled
    assert data.sizing(log[log.arrived < "2030-05-12"], **target).days_pooled


def test_long_services_never_get_a_size_below_the_load():
    found = advice("long.csv", TIMED, wait("4 hours"))
    assert found.load == pytest.approx(51.1, abs=0.05) and found.by_size.index.min() > found.load
    assert found.servers == found.formula_servers == 59 and "too little data" in found.warnings[0]
    log = data.read_log(LOGS / "long.csv", **TIMED)
    arrivals = (log.arrived - log.arrived[0]).dt.total_seconds().to_numpy()
    services = log.service.dt.total_seconds().to_numpy()
    earlier = [arrivals[:-1] - k * arrivals[-1] for k in range(9, 0, -1)]
    repeated = np.concatenate([*earlier, arrivals]), np.append(np.tile(services[:-1], 9), services)
    late = failures(*repeated, 56, 4 * HOUR)[-len(log) :].mean()
    assert found.by_size.replayed[56] == pytest.approx(late, abs=0.02)
    assert advice("long.csv", TIMED, wait("1000 days")).servers == 52


@pytest.mark.parametrize("columns", [STAY, TIMED])
def test_short_services_between_rounded_timestamps(columns):
    found = advice("instant.csv", columns, LOSS)
    assert found.load == pytest.approx(1.89, abs=0.01) and (found.servers, found.warnings) == (
        6,
        [],
    )


def test_a_capped_log():
    found = advice("capped.csv", STAY, LOSS)
    assert found.servers == 5 and "capped: hardly anyone arrives while 2" in found.warnings[0]


def test_a_log_of_when_service_began_is_capped_too():
    log = drawn(STEADY)
    log["arrived"] += data.replay(log, 10, waiting=True)
    found = data.sizing(log, **wait("10 min"))
    assert "capped" in found.warnings[0] and 10 < found.servers < 15


def test_closed_hours():
    found = advice("closed.csv", TIMED, wait("20s"))
    assert set(found.roster.hour) == {9, 10, 11} and len(found.roster) == 15
    assert found.load == pytest.approx(240 * 301.6 / (20 * 3 * HOUR), rel=0.04)
    assert (found.servers, found.warnings) == (2, [])


def test_separate_sessions():
    found = advice("sessions.csv", TIMED, wait("20s"))
    assert found.load == pytest.approx(1.64, abs=0.01) and found.servers == 3
    assert set(found.roster.hour) == {7, 16}


def test_few_customers():
    found = advice("few.csv", TIMED, wait("2 min"))
    assert found.servers == 2 and "only 40 customers" in found.warnings[0]


def test_dates_alone():
    log = data.read_log(LOGS / "dateonly.csv", arrived="came", duration="days", unit="d")
    check = data.steadiness(log.arrived)
    assert "Hours of the day" not in check.checks.index and "cannot be checked" in check.verdict
    assert "only dates" in data.sizing(log, **LOSS).warnings[0]


def test_no_services():
    with pytest.raises(ValueError, match="every service in log is zero or blank"):
        advice("noservice.csv", STAY, LOSS)


def test_open_stays_are_the_long_ones():
    ward = Demand(300, 30 * DAY, 8 * DAY, 0.8, 0.01, None)
    sizes = []
    for seed in range(9):
        log = drawn(ward, seed)
        log["service"] = log.service.where(log.arrived + log.service < log.arrived.max())
        found = data.sizing(log, **LOSS)
        assert "still open" in found.warnings[0]
        sizes.append(found.servers)
    assert np.median(sizes) == pytest.approx(least_that_holds(ward), rel=0.05)


def test_a_log_of_finished_stays_alone():
    log = drawn(Demand(900, 90 * DAY, 8 * DAY, 0.8, 0.01, None))
    assert not data.sizing(log, **LOSS).warnings
    finished = log[log.arrived + log.service < study.START + pd.Timedelta(days=90)]
    assert "lack the stays that were still open" in data.sizing(finished, **LOSS).warnings[0]


def test_a_few_long_services_that_may_be_real_are_kept():
    log = drawn(STEADY)
    log.loc[[500, 1500, 2500], "service"] = pd.Timedelta(days=6)
    found = data.sizing(log, **LOSS)
    assert "far longer than all the others in rows 500, 1500, 2500" in found.warnings[0]
    assert found.load == pytest.approx(log.service.sum() / pd.Timedelta(days=28), rel=0.002)


def test_the_unserved_are_not_open_stays():
    log = drawn(STEADY)
    found = data.sizing(log.assign(service=log.service.mask(log.index % 10 == 0)), **LOSS)
    assert not found.warnings and found.load == pytest.approx(3000 * 2 / (28 * 24), rel=0.05)


@pytest.mark.parametrize("words", ["grows", "falls"])
def test_a_trend(words):
    log = drawn(RUSH)
    share = np.linspace(0.4, 1, len(log))[:: 1 if words == "grows" else -1]
    kept = np.random.default_rng(0).random(len(log)) < share
    assert f"demand {words}" in data.sizing(log[kept], **LOSS).warnings[0]


def with_more_demand(first_day, days, extra):
    """Six weeks of a load of 10 erlangs, with `extra` times as many again on some days."""
    usual, random = Demand(3360, 42 * DAY, 3 * HOUR, None, 0.01, None), np.random.default_rng(0)
    more = replace(usual, customers=extra * usual.customers)
    parts = [
        usual.draw(random, 0, usual.span),
        more.draw(random, first_day * DAY, (first_day + days) * DAY),
    ]
    return data.sizing(log_of(*np.hstack(parts)), **LOSS).warnings


def test_a_surge_is_named_with_the_size_for_the_other_days():
    (warning,) = with_more_demand(first_day=17, days=1, extra=2)
    assert "busy spell: on 2030-05-23" in warning and "for good" not in warning
    otherwise = int(re.search(r"other days it is (\d+)", warning)[1])
    assert abs(otherwise - erlang_b_servers(10, 0.01)) <= 2


def test_a_rise_in_the_last_days_is_named_with_the_size_that_it_needs():
    (warning,) = with_more_demand(first_day=38, days=4, extra=0.7)
    assert "from 2030-06-13 to 2030-06-16" in warning and "risen for good" in warning
    needed = int(re.search(r"holds then is (\d+)", warning)[1])
    assert needed == pytest.approx(erlang_b_servers(17, 0.01), rel=0.15)


def test_a_log_that_was_capped_in_the_rush_gets_more_than_its_cap():
    demand = Demand(3500, 35 * DAY, 5 * HOUR, 0.4, 0.01, None, swing=1, weekend=0, hours=(7, 12))
    for seed in range(3):
        arrivals, services = demand.draw(np.random.default_rng(seed), 0, demand.span)
        served = ~failures(arrivals, services, 105, None)
        found = data.sizing(log_of(arrivals[served], services[served]), **LOSS)
        assert found.servers > 105 and "capped" in found.warnings[0]


def test_a_busy_day_is_not_called_the_worst_if_a_quiet_one_is_worse():
    """The first day loses one customer, and the last loses two of its three."""
    regular = np.arange(0, 6 * DAY, 1800.0)
    arrivals = np.append(regular, [1, *[6 * DAY + HOUR] * 3])
    found = data.sizing(log_of(arrivals, np.full(len(arrivals), 60)), blocking=0.05)
    assert found.by_day.failed.iloc[-1] == pytest.approx(2 / 3)
    assert "2% on the worst busy day, Monday" in found.summary


def test_a_roster_in_utc_says_so():
    log = drawn(RUSH)
    log["arrived"] = log.arrived.dt.tz_localize("UTC")
    assert "in UTC" in data.sizing(log, **LOSS).notes[-1]


@pytest.mark.parametrize("zone", ["Europe/Oslo", "America/Santiago", "Asia/Kolkata"])
def test_a_zone_and_the_order_of_rows_change_nothing(zone):
    """Santiago has no midnight on 8 September 2030, where this log begins."""
    log = drawn(RUSH)
    shift = pd.Timestamp("2030-09-08 01:00", tz=zone) - study.START.tz_localize("UTC")
    arrived = (log.arrived.dt.tz_localize("UTC") + shift).dt.tz_convert(zone)
    found = data.sizing(log.assign(arrived=arrived).sample(frac=1, random_state=0), **LOSS)
    plain = data.sizing(log, **LOSS)
    assert abs(found.servers - plain.servers) <= 1 and found.warnings == []
    assert found.by_size.replayed[plain.servers] == plain.by_size.replayed[plain.servers]
    assert not data.steadiness(arrived).steady


def test_one_exact_time_among_rounded_ones_makes_no_bunches():
    arrived = drawn(Demand(3000, 10 * HOUR, 1, None, 0.01, None)).arrived.dt.floor("min")
    arrived[5] += pd.Timedelta("17s")
    assert data.steadiness(arrived).steady


def test_the_log_is_left_alone_and_the_advice_repeats():
    log = drawn(RUSH)
    log.loc[::9, "service"] = pd.NaT
    before = log.copy()
    first, second = (str(pickle.loads(pickle.dumps(data.sizing(log, **LOSS)))) for _ in range(2))
    assert first == second and log.equals(before)


@pytest.mark.parametrize("within", ["20s", "0:00:20", datetime.timedelta(seconds=20)])
def test_ways_to_give_a_time(within):
    assert "wait more than 20 seconds" in str(advice("few.csv", TIMED, wait(within)))


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ({}, "give one target"),
        (LOSS | wait("1s"), "give one target"),
        (LOSS | {"within": "1s"}, "within is for customers who wait"),
        ({"blocking": 1}, "blocking is 1; .* 0.01 for 1%"),
        ({"service_level": 80, "within": "1s"}, "service_level is 80"),
        *(
            (wait(x), "within is .*with its unit")
            for x in (20, "20", None, "-5s", "20 sek", "1,5 min")
        ),
        (wait(pd.Timedelta(20)), "within is .*with its unit"),
    ],
)
def test_a_bad_target(target, message):
    with pytest.raises((TypeError, ValueError), match=message):
        data.sizing(log_of([0, 9], [1, 1]), **target)


@pytest.mark.parametrize(
    ("log", "message"),
    [
        ("log.csv", "use read_log"),
        (log_of([], []), "0 times of arrival"),
        (log_of([0, np.nan], [1, 1]), "1 times of arrival in 2 rows"),
        (log_of([0, 1], [1, -1]), "negative service in row 1"),
        (log_of([5, 5], [1, 1]), "needs a longer log"),
    ],
)
def test_a_bad_log(log, message):
    with pytest.raises((TypeError, ValueError), match=message):
        data.sizing(log, **LOSS)


@pytest.mark.parametrize("target", [LOSS, wait(0), wait("1 min")])
def test_any_small_log_gets_a_size_and_a_warning(target):
    draw = np.random.default_rng(0)
    for _ in range(25):
        count, tick = draw.integers(2, 30), draw.choice([1e-3, 1, 60, 900, DAY])
        arrivals = tick * np.append(0, draw.integers(1, 10 ** draw.integers(1, 4), count - 1))
        services = tick * np.append(1, draw.choice([0, 1, 7, 50, np.nan], count - 1))
        found = data.sizing(log_of(arrivals, services), **target)
        assert found.servers >= 1 and found.warnings and "nan" not in str(found).split()
        assert target is LOSS or found.servers > found.load
