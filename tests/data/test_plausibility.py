"""A log that can be read but makes no sense gets a note, a question or a refusal."""

import datetime

import numpy as np
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from qlib import data
from tests.data.files import LOGS, STAY, edited, opened, seconds, workbook

PAIR = {"arrived": ("d", "a"), "ended": ("d", "e")}


def read(*rows, header="came,left", **options):
    return data.read_log(opened("\n".join([header, *rows])), **options or STAY)


def notes(log):
    return " ".join(log.attrs["notes"])


def visits(count=600, seed=0):
    """Five an hour, who stay an hour on average."""
    draw = np.random.default_rng(seed)
    hours = np.sort(draw.uniform(0, count / 5, count))
    came = pd.Timestamp(2030, 5, 6) + pd.to_timedelta(hours, "h")
    left = came + pd.to_timedelta(draw.exponential(1, count), "h")
    return pd.DataFrame({"came": came.round("s"), "left": left.round("s")})


def saved(frame, **options):
    return data.read_log(opened(frame.to_csv(index=False)), **STAY | options)


def test_sound_logs_get_no_note():
    assert not [seed for seed in range(20) if "far" in notes(saved(visits(seed=seed)))]
    assert saved(visits()).attrs["notes"] == []


@pytest.mark.parametrize("row", ["2024-05-06,10:30,10:20", "2024-05-06,12:50,1:10"])
def test_an_end_that_would_fall_late_on_the_next_day(row):
    log = read("2024-05-06,23:50,0:20", row, header="d,a,e", **PAIR)
    assert "over 12 hours later, in row 3" in notes(log) and seconds(log.service)[0] == 1800


@pytest.mark.parametrize("started", [None, ("d", "s")])
def test_midnight_as_the_mark_of_the_unserved(started):
    rows = ["9:00:07,9:00:07,9:03:45", "9:01:11,0:00:00,0:00:00", "9:02:30,9:02:30,9:06:08"]
    log = read(*(f"2024-05-06,{row}" for row in rows), header="d,a,s,e", **PAIR, started=started)
    assert seconds(log.service) == [218, None, 218] and "0:00:00 in 'e'" in notes(log)


def test_bookings_may_end_at_midnight():
    rows = [
        f"2024-05-{day},{h}:00,{(h + 1) % 24}:00" for day in range(13, 29) for h in (21, 22, 23)
    ]
    assert set(seconds(read(*rows, header="d,a,e", **PAIR).service)) == {3600}


def test_visits_that_were_closed_at_the_end_of_the_day():
    """The other ends are to the minute and within two hours, so they have large counts too."""
    random = np.random.default_rng(0)
    minutes = random.integers(40, size=2000) * 1440 + random.integers(540, 660, 2000)
    came = pd.Series(pd.Timestamp(2030, 5, 6) + pd.to_timedelta(np.sort(minutes), "min"))
    left = came + pd.to_timedelta(random.integers(5, 40, 2000), "min")
    left[::14] = came[::14].dt.normalize() + pd.Timedelta("23:59:00")
    log = saved(pd.DataFrame({"came": came, "left": left}))
    assert "ends are piled up at exactly 23:59:00" in notes(log)


def test_a_pile_of_arrivals_is_a_warning():
    rows = visits()
    rows.loc[::2, "came"] = rows.came.dt.normalize()
    rows["left"] = rows.came + (visits().left - visits().came)
    assert "50% of the arrivals are piled up at exactly 00:00:00" in notes(log := saved(rows))
    assert "piled up" in data.sizing(log, blocking=0.01).warnings[0]


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("left", "2099-12-31 00:00", "far longer than all the others in row 42"),
        ("left", "2031-05-06 09:00", "far longer than all the others in row 42"),
        ("came", "1970-01-01 00:00", "far from all the others in row 42"),
    ],
)
def test_one_wild_date_is_named_and_changes_no_size(column, value, words):
    rows = visits()
    right = data.sizing(saved(rows), blocking=0.01)
    rows.loc[40, column] = pd.Timestamp(value)
    advice = data.sizing(log := saved(rows), blocking=0.01)
    assert words in notes(log) and words in advice.warnings[0]
    assert (advice.servers, len(advice.by_day)) == (right.servers, len(right.by_day))


def test_two_overlapping_exports():
    rows = visits()
    assert "200 rows (402, 403" in notes(saved(pd.concat([rows[:400], rows[200:]])))
    assert "duplicates" not in notes(saved(rows.apply(lambda times: times.dt.floor("D"))))


@pytest.mark.parametrize("placeholder", [999, 9999])
def test_a_common_placeholder_for_a_length(placeholder):
    rows = visits()
    minutes = ((rows.left - rows.came).dt.seconds // 60 + 1).clip(upper=400)
    sizes = [
        data.sizing(saved(rows.assign(m=m), ended=None, duration="m", unit="min"), blocking=0.01)
        for m in (minutes, minutes.mask(rows.index % 20 == 0, placeholder))
    ]
    assert "far longer than all the others in 30 rows" in sizes[1].warnings[0]
    assert sizes[0].servers == sizes[1].servers


def test_unclosed_rows_that_end_when_the_log_was_saved():
    rows = visits(2000)
    right = data.sizing(saved(rows), blocking=0.01).servers
    rows.loc[::100, "left"] = rows.left.max() + pd.Timedelta("1h")
    advice = data.sizing(saved(rows), blocking=0.01)
    assert "of the ends are piled up" in advice.warnings[0] and advice.servers == right


def test_waits_that_may_be_inside_the_services():
    rows, target = visits(), {"service_level": 0.8, "within": "1 min"}
    assert "pass started" in data.sizing(saved(rows), **target).notes[0]
    assert not data.sizing(saved(rows, started="came"), **target).notes


def test_a_stay_in_the_hour_that_comes_twice():
    log = read("2025-10-26 02:50,2025-10-26 02:10", **STAY, timezone="Europe/Oslo")
    assert seconds(log.service) == [1200]


def test_minutes_and_seconds_that_were_saved_as_hours():
    frame = pd.DataFrame({"took": [datetime.time(3, 45), datetime.time(0, 30)]})
    assert (60 * data.read_times(frame, unit="m:ss")).tolist() == [3.75, 0.5]


def test_many_long_services_are_another_kind_of_customer():
    log = data.read_log(LOGS / "instant.csv", arrived="came", duration="seconds", unit="s")
    assert log.attrs["notes"] == []


def test_many_ends_before_their_starts():
    options = {"arrived": "admitted", "ended": "discharged"}
    with pytest.raises(ValueError, match="as in 14% of the rows"):
        data.read_log(LOGS / "swapped.csv", **options)
    log = data.read_log(LOGS / "swapped.csv", **options, errors="coerce")
    assert "other rows are suspect too" in notes(log)
    assert "days and months were swapped" in data.sizing(log, blocking=0.01).warnings[0]


def test_counts_by_the_hour():
    rows = (f"2030-05-06 {hour:02}:00,{hour * 3}" for hour in range(8, 18))
    assert "counts for each interval" in notes(read(*rows, header="hour,calls", arrived="hour"))


def test_a_zero_is_a_short_service_only_if_rounding_explains_it():
    assert seconds(data.read_log(LOGS / "instant.csv", **STAY).service).count(0) == 78
    exact = read("2030-05-06 8:00:07,2030-05-06 8:00:07", "2030-05-06 8:01:09,2030-05-06 8:04:29")
    assert seconds(exact.service) == [None, 200]


@pytest.mark.parametrize("unit", [1, 1000])
def test_unix_times_are_converted(unit):
    """The second stay spans the night in which New York's clocks went back."""
    stays = [(1719842400, 1719846000), (1730608200, 1730619000)]
    rows = (f"{came * unit},{left * unit}" for came, left in stays)
    log = read(*rows, **STAY, timezone="America/New_York")
    assert log.arrived[0].hour == 10 and seconds(log.service) == [3600, 10800]


DAY_FIRST = [f"{day:02}/05/2030 8:00," for day in range(5, 21)]


@pytest.mark.parametrize(
    "rows",
    [
        [*DAY_FIRST[:7], "05/13/2030 8:00,"],
        [*DAY_FIRST, "05/09/2030 8:00,"],
        ["2030-11-05 8:00,", "2030-12-05 8:00,", "13/05/2030 8:00,", "14/11/2030 8:00,"],
    ],
    ids=["it decides the order", "it fits the order", "half converted"],
)
def test_dates_in_two_orders_get_a_question(rows):
    with pytest.raises(ValueError, match=r"row \d+ has .* day and month are swapped"):
        read(*rows)


def test_answering_that_question_leaves_a_warning():
    log = read(*DAY_FIRST, "05/09/2030 8:00,", **STAY, dayfirst=True)
    assert "Row 18 has '05/09/2030 8:00', read as 05 September 2030" in log.attrs["warnings"][0]


def test_a_long_log_in_one_order_gets_no_question():
    days = pd.date_range("2030-01-01", "2030-07-12")
    assert list(read(*days.strftime("%d/%m/%Y 0:00,")).arrived) == list(days)


def test_nor_do_a_sparse_log_and_a_long_stay():
    assert len(read("24/03/2024 5:20,", "06/04/2024 7:29,", "03/11/2024 8:15,")) == 3
    assert len(read(*DAY_FIRST, "20/05/2030 9:00,05/09/2030 9:00")) == 17


def test_a_year_before_a_month_s_name():
    log = read("24-May-05 8:00,", **STAY, yearfirst=True)
    assert log.arrived[0] == pd.Timestamp(2024, 5, 5, 8)


@pytest.mark.parametrize("slot", ["10:00-11:30", "2030-05-06 08:00-09:00"])
def test_a_slot_is_not_a_zone(slot):
    with pytest.raises(ValueError, match=r"row 2 .*a start and an end"):
        read(f"{slot},")


def test_serial_dates_in_a_workbook_that_counts_from_1904():
    def from_1904(sheet):
        sheet.parent.epoch = CALENDAR_MAC_1904

    serial = (datetime.date(2030, 5, 6) - datetime.date(1904, 1, 1)).days + 0.5
    file = opened(workbook(from_1904, log=[["came"], [serial]]))
    assert data.read_log(file, arrived="came", counted_in="d").arrived[0] == pd.Timestamp(
        2030, 5, 6, 12
    )


def test_a_negative_time_in_a_workbook():
    content = workbook(log=[["hours"], [datetime.time(6)], [datetime.time(12)]])
    with pytest.raises(ValueError, match=r"row 3 .*not negative"):
        data.read_times(opened(edited(content, ("<v>0.5<", f"<v>{-15 / 1440}<"))), "hours")


def test_minutes_and_seconds_that_a_workbook_took_for_hours():
    content = workbook(log=[["took"], [datetime.timedelta(hours=25, minutes=10)]])
    hours = data.read_times(opened(content), "took", unit="m:ss")
    assert 60 * hours.iloc[0] == pytest.approx(25 + 10 / 60)


def test_two_columns_or_thousands_is_asked_even_of_a_named_column():
    with pytest.raises(ValueError, match="two columns or a number of thousands"):
        data.read_times(opened("job time\n1 120\n2 340\n"), "job time")
