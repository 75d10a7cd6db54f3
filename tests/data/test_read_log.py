"""Logs in the shapes that people keep."""

import datetime
import subprocess
import sys

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qlib import data
from tests.data.files import LOGS, STAY, opened, seconds, workbook


def read(*rows, **options):
    return data.read_log(opened("\n".join(["came;left", *rows])), **STAY | options)


@pytest.mark.parametrize("name", ["clock_times.csv", "clock_dots.csv"])
def test_clock_times(name):
    log = data.read_log(LOGS / name, arrived="arrived", started="started", ended="ended")
    assert seconds(log["service"]) == [50, 30, 70, 40]
    assert seconds(log["arrived"].diff()) == [None, 30, 150, 140]
    assert seconds(log["wait"]) == [0, 20, 0, 0]


@pytest.mark.parametrize(
    ("name", "options", "services"),
    [
        ("stamps.csv", STAY, [9000, 3600, 14400]),
        ("unserved_zeros.tsv", {"duration": "service_s", "unit": "s"}, [200, None, 95, None, 245]),
        ("unanswered_blanks.xlsx", {"duration": "talk"}, [180, None, 90, None, 270]),
        ("na_semicolon.csv", {"duration": "hours", "unit": "h"}, [1800, 26100, None, 9900]),
        ("hh_mm.csv", {"duration": "length_hm", "unit": "h:mm"}, [360, 5400, 9900]),
        ("hh_mm.csv", {"duration": "length_ampm", "unit": "h:mm"}, [360, 5400, 9900]),
    ],
)
def test_services(name, options, services):
    log = data.read_log(LOGS / name, **options)
    assert seconds(log["service"]) == services
    if missing := services.count(None):
        assert f"{missing} of {len(log)} services are blank" in log.attrs["notes"][-1]


def test_arrivals_alone():
    log = data.read_log(LOGS / "arrivals_only.csv", arrived="when")
    assert seconds(log["arrived"].diff()) == [None, 0.25, 1.75] and log["service"].isna().all()


SPELLINGS = {
    "%Y-%m-%d %H:%M:%S": {},
    "%Y-%m-%dT%H:%M:%S.%fZ": {},
    "%Y-%m-%d %H:%M:%S+0000": {},
    "%Y-%m-%d %H:%M:%S UTC": {},
    "%Y/%m/%d %H.%M.%S": {},
    "%Y%m%dT%H%M%S": {},
    "%Y%m%d%H%M%S": {},
    "%d.%m.%Y %H:%M:%S": {"dayfirst": True},
    "%d/%m/%y, %H:%M:%S": {"dayfirst": True},
    "%m/%d/%Y %I:%M:%S %p": {"dayfirst": False},
    "%y%m%d %H:%M:%S": {"yearfirst": True},
    "%d-%b-%Y %H:%M:%S": {},
    "%A, %B %d, %Y at %I:%M:%S%p": {},
    "%a %b %d %H:%M:%S %Y": {},
    "%a, %d %b %Y %H:%M:%S GMT": {},
    "%d/%b/%Y:%H:%M:%S +0000": {},
    "Unix": {},
    "workbook": {},
    "two columns": {"dayfirst": True, "arrived": ("day", "came"), "ended": ("day", "left")},
}
moments = st.integers(10**9, 2 * 10**9)
customers = st.lists(st.tuples(moments, st.none() | st.integers(1, 80_000)), min_size=1, max_size=8)


def written(spelling, stays):
    def spelled(moment, form=spelling):
        if moment is None:
            return ""
        return f"{moment.timestamp():.0f}" if form == "Unix" else moment.strftime(form)

    if spelling == "workbook":
        return workbook(log=[["came", "left"], *stays])
    if spelling == "two columns":
        rows = [[spelled(a, "%d.%m.%Y"), spelled(a, "%X"), spelled(b, "%X")] for a, b in stays]
        return "\n".join(map("\t".join, [["day", "came", "left"], *rows]))
    return "\n".join(["came;left", *(f"{spelled(a)};{spelled(b)}" for a, b in stays)])


@pytest.mark.parametrize("spelling", SPELLINGS)
@settings(max_examples=8)
@given(customers=customers)
def test_random_logs_are_read_back(spelling, customers):
    stays = [
        (pd.Timestamp(came, unit="s"), service and pd.Timestamp(came + service, unit="s"))
        for came, service in customers
    ]
    log = data.read_log(opened(written(spelling, stays)), **STAY | SPELLINGS[spelling])
    assert [moment.timestamp() for moment in log["arrived"]] == [came for came, _ in customers]
    assert seconds(log["service"]) == [service for _, service in customers]


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(0, 36_000), st.integers(1, 80_000)), min_size=1, max_size=20))
def test_clock_times_pass_any_number_of_midnights(customers):
    gaps, services = zip(*customers, strict=True)
    came = pd.Timestamp(1970, 1, 1, 13) + pd.to_timedelta(pd.Series(gaps).cumsum(), "s")
    left = came + pd.to_timedelta(services, "s")
    log = read(*(f"{a:%H:%M:%S};{b:%I:%M:%S %p}" for a, b in zip(came, left, strict=True)))
    assert seconds(log["arrived"].diff())[1:] == list(gaps[1:])
    assert seconds(log["service"]) == list(services)


@pytest.mark.parametrize(
    ("rows", "question", "answer", "gap"),
    [
        (
            ["05/06/2030 8:00;", "06/06/2030 8:00;"],
            "dayfirst=True or dayfirst=False",
            {"dayfirst": True},
            86400,
        ),
        (
            ["05/06/2030 8:00;", "06/06/2030 8:00;"],
            "row 2 has '05/06/2030",
            {"dayfirst": False},
            31 * 86400,
        ),
        (
            ["30-05-06 8:00;", "30-05-07 8:00;"],
            "yearfirst=True or dayfirst=True",
            {"yearfirst": True},
            86400,
        ),
        (["17:00;", "09:00;"], "row 3 .*in_order=True", {"in_order": True}, 16 * 3600),
        (["17:00;", "09:00;"], "in_order=False", {"in_order": False}, -8 * 3600),
        (["12.5;", "14;"], "row 2 .*counted_in='s'", {"counted_in": "min"}, 90),
        (["47609.25;", "47609.5;"], "counted_in", {"counted_in": "d"}, 6 * 3600),
    ],
)
def test_a_question_names_the_argument_that_answers_it(rows, question, answer, gap):
    with pytest.raises(ValueError, match=question):
        read(*rows)
    assert seconds(read(*rows, **answer)["arrived"].diff())[1] == gap


def test_one_date_anywhere_shows_the_order():
    log = read("05/06/2030 8:00;13/06/2030 8:00")
    assert log["arrived"][0] == pd.Timestamp(2030, 6, 5, 8)


def test_a_row_a_little_out_of_order_at_midnight():
    log = read("23:58;", "00:01;", "23:59;", "00:02;")
    assert seconds(log["arrived"].diff())[1:] == [180, -120, 180]


def test_a_stay_across_a_change_of_the_clocks():
    zoned = "2030-03-31T01:30+01:00;2030-03-31T03:30+02:00"
    assert seconds(read(zoned)["service"]) == [3600] and read(zoned)["arrived"][0].hour == 1
    assert read(zoned, timezone="Asia/Tokyo")["arrived"][0].hour == 9
    local = "2030-03-31 01:30;2030-03-31 03:30"
    assert seconds(read(local, timezone="Europe/Oslo")["service"]) == [3600]
    assert seconds(read("2030-05-06 08:00-03:30;2030-05-06 12:00Z")["service"]) == [1800]


def test_a_workbook_s_date_and_time_in_two_columns():
    rows = [["day", "at", "mins"], [datetime.date(2030, 5, 6), datetime.time(9, 5), 1.5]]
    file = opened(workbook(log=rows))
    log = data.read_log(file, arrived=("day", "at"), duration="mins", unit="min")
    assert (log["arrived"][0], *seconds(log["service"])) == (pd.Timestamp(2030, 5, 6, 9, 5), 90)


GOOD = "2030-05-06 08:00;2030-05-06 09:00"


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2030-05-06 08:00;2030-05-06 07:00", "row 3 .*before the service began"),
        ("2030-05-06 08:00;soon", "row 3 has 'soon'"),
        ("2030-05-06 08:00;2030-02-30 09:00", "row 3 has '2030-02-30"),
        ("2030-05-06 08:00;09:00", "row 3 has '09:00'"),
    ],
)
def test_a_bad_end_is_refused_or_on_request_counted(row, message):
    with pytest.raises(ValueError, match=f"{message}.*errors='coerce'"):
        read(GOOD, row)
    log = read(GOOD, row, errors="coerce")
    assert seconds(log["service"]) == [3600, None] and "missing in row 3" in log.attrs["notes"][0]


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        (";2030-05-06 09:00", {}, "row 3 has '' for the arrival.*errors='coerce' to leave out"),
        ("2030-05-06 25:00;", {}, "row 3 has '2030-05-06 25:00'"),
        ("2030-05-06 08:00Z;", {}, "row 2 .*no zone"),
        ("Total;", {}, "row 3 .*totals='skip'"),
        ("2030-03-31 02:30;", {"timezone": "Europe/Oslo"}, "row 3 .*skipped"),
        (GOOD, {"timezone": "Oslo"}, "timezone is 'Oslo'"),
        (GOOD, {"ended": "gone"}, "no column 'gone'.*'came', 'left'"),
        (GOOD, {"duration": "left"}, "pass only one"),
        (GOOD, {"arrived": 0}, "arrived is 0"),
        (GOOD, {"arrived": None}, "arrived is missing"),
        (GOOD, {"ended": None, "duration": "left", "unit": "weeks"}, "unit is 'weeks'"),
    ],
)
def test_other_refusals(row, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        read(GOOD, row, **options)


@pytest.mark.parametrize(("length", "message"), [("90", "no unit; pass unit="), ("1:30", "'m:ss'")])
def test_a_duration_s_unit_is_asked_for(length, message):
    with pytest.raises(ValueError, match=f"row 2 .*{message}"):
        read(f"08:00;{length}", ended=None, duration="left", errors="coerce")


def test_it_loads_no_plotting_simulation_or_notebook_library():
    code = "import sys, qlib.data; print({'matplotlib', 'ciw', 'IPython'} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
