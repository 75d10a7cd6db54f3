"""Each refusal names its cause, and the way out that it offers leads to the right values."""

import datetime

import numpy as np
import pandas as pd
import pytest

from qlib import data
from tests.data.files import LOGS, STAY, opened, seconds, workbook

CAME = pd.to_datetime(["2024-01-05 08:30", "2024-10-27 14:05"])
LEFT = CAME + pd.Timedelta(minutes=45)


def text(came, left):
    return "came;left\n" + "".join(f"{a};{b}\n" for a, b in zip(came, left, strict=True))


@pytest.mark.parametrize(
    "form", ["%d%b%Y:%H:%M:%S", "%d%b%Y:%H%M", "%H%M %d-%m-%Y", "%Y-%j %H:%M", "%Y%m%d%H%M"]
)
def test_date_format(form):
    content = text(CAME.strftime(form).str.upper(), LEFT.strftime(form).str.upper())
    with pytest.raises(ValueError, match=r"row 2 .*date_format") as refusal:
        data.read_log(opened(content), **STAY)
    assert "like the others" not in str(refusal.value) and "coerce" not in str(refusal.value)
    log = data.read_log(opened(content), **STAY, date_format=form)
    assert list(log.arrived) == list(CAME) and seconds(log.service) == [2700, 2700]


@pytest.mark.parametrize("form", ["%H%M", "%Y-%m-%d %H%M"])
@pytest.mark.parametrize(
    "content",
    [
        "d,a,e\n2024-05-06,0830,0915\n2024-05-06,2350,0005\n2024-05-07,0045,\n",
        workbook(
            log=[
                ["d", "a", "e"],
                ["2024-05-06", 830, 915],
                ["2024-05-06", 2350, 5],
                ["2024-05-07", 45],
            ]
        ),
    ],
    ids=["text", "workbook"],
)
def test_date_format_of_a_pair(content, form):
    columns = {"arrived": ("d", "a"), "ended": ("d", "e")}
    with pytest.raises(ValueError, match="date_format"):
        data.read_log(opened(content), **columns)
    log = data.read_log(opened(content), **columns, date_format=form)
    assert seconds(log.service) == [2700, 900, None]
    assert log.arrived[2] == pd.Timestamp(2024, 5, 7, 0, 45)


def test_date_format_of_times_alone():
    with pytest.raises(ValueError, match="date_format, such as '%H%M'"):
        data.read_log(opened(text(["0830"], ["0915"])), **STAY)
    log = data.read_log(opened(text(["0830"], ["0915"])), **STAY, date_format="%H%M")
    assert seconds(log.service) == [2700]


def test_date_format_with_zones():
    content = text(["31Mar2030 0130+0100"] * 2, ["31Mar2030 0330+0200", "31Mar2030 0145+0100"])
    log = data.read_log(opened(content), **STAY, date_format="%d%b%Y %H%M%z")
    assert seconds(log.service) == [3600, 900]


@pytest.mark.parametrize(
    ("form", "message"),
    [("%d%b%Y", "no cell matches"), ("%Q", "pandas refuses"), (5, "must be text")],
)
def test_a_wrong_date_format(form, message):
    with pytest.raises((ValueError, TypeError), match=message):
        data.read_log(opened(text(CAME, LEFT)), **STAY, date_format=form)


def test_a_date_format_without_a_year():
    log = data.read_log(opened(text(["06 Jan 08:00"], [""])), **STAY, date_format="%d %b %H:%M")
    assert "weekdays are wrong" in log.attrs["warnings"][0]


def test_a_date_that_is_written_once_a_day():
    content = "d,t\n2025-01-06,08:00\n,08:10\n,08:20"
    with pytest.raises(ValueError, match=r"row 3 .*no date.*ffill"):
        data.read_log(opened(content), arrived=("d", "t"), errors="coerce")
    log = data.read_log(pd.read_csv(opened(content)).ffill(), arrived=("d", "t"))
    assert seconds(log.arrived.diff()) == [None, 600, 600]


def test_a_cell_outside_the_date_format_is_not_guessed():
    content = text(["05/06/2030 0800", "06/06/2030 0800"], ["05/06/2030 0900", "2030-06-06 09:00"])
    with pytest.raises(ValueError, match="row 3 has '2030-06-06 09:00'"):
        data.read_log(opened(content), **STAY, date_format="%d/%m/%Y %H%M")


@pytest.mark.parametrize(
    "cells",
    [
        ["5 janvier 2024 08:30", "27 octobre 2024 14:05"],
        ["5 ene 2024 08:30", "5 mar 2024 08:30", "7 abr 2024 14:05"],
        ["15/01/2024 8:30 a. m.", "27/10/2024 2:05 p. m."],
        ["2024-01-05 08:30 CET", "2024-07-27 14:05 CEST"],
    ],
)
@pytest.mark.parametrize("errors", ["raise", "coerce"])
def test_other_spellings_lead_to_a_dataframe(cells, errors):
    with pytest.raises(ValueError, match=r"not recognized.*pass the DataFrame$"):
        data.read_log(opened(text(cells, cells)), **STAY, errors=errors)


@pytest.mark.parametrize("zone", [None, "Europe/Oslo"])
@pytest.mark.parametrize("kind", ["datetimes", "objects", "text"])
def test_one_ward_of_a_dataframe(kind, zone):
    frame = pd.DataFrame({"came": CAME.tz_localize(zone), "left": LEFT.tz_localize(zone)})
    frame = pd.concat([frame.assign(ward="A"), frame.assign(ward="B")], ignore_index=True)
    frame.loc[3, "left"] = pd.NaT
    frame = frame.astype({"objects": object, "text": str}.get(kind, frame.dtypes))
    log = data.read_log(frame[frame.ward == "B"], **STAY)
    assert list(log.row) == [2, 3] and seconds(log.service) == [2700, None]
    assert list(log.arrived) == list(CAME.tz_localize(zone))
    assert list(log.arrived.dt.hour) == [8, 14]


@pytest.mark.parametrize(
    ("took", "unit"),
    [
        ([1.5, np.nan], "min"),
        (pd.array([90, None], "Int64"), "s"),
        (pd.to_timedelta(["90s", None]), None),
        (["0:01:30", "NA"], None),
        (pd.Categorical(["1,5", None]), "min"),
    ],
)
def test_a_dataframe_s_durations_and_pairs(took, unit):
    frame = pd.DataFrame({"day": CAME.normalize(), "at": CAME.time, "took": took})
    log = data.read_log(frame, arrived=("day", "at"), duration="took", unit=unit)
    assert list(log.arrived) == list(CAME) and seconds(log.service) == [90, None]


def test_a_dataframe_s_numbers():
    frame = pd.DataFrame({"came": [1900000000765, 1900000001471], "hours": [0.1, 7]})
    assert seconds(data.read_log(frame, arrived="came").arrived.diff()) == [None, 0.706]
    assert data.read_times(frame, "hours").tolist() == [0.1, 7]


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame({"came": CAME, "gone": LEFT}), "no column 'left'.*'came', 'gone'"),
        (pd.DataFrame({"came": CAME, "left": LEFT})[:0], "empty"),
        (pd.DataFrame({"came": LEFT, "left": CAME}, [7, 9]), "row 7 .*before the service began"),
    ],
)
def test_a_dataframe_is_checked_like_a_file(frame, message):
    with pytest.raises(ValueError, match=message):
        data.read_log(frame, **STAY)


def test_a_legend_is_not_a_log():
    log = data.read_log(LOGS / "legend.xlsx", arrived="Came", ended="Left")
    assert seconds(log.service) == [3600, 7200, 1800]


@pytest.mark.filterwarnings("ignore:The default engine")
def test_a_sheet_for_each_day():
    file = LOGS / "perday.xlsx"
    with pytest.raises(ValueError, match=r"pd\.concat") as refusal:
        data.read_log(file, arrived="Came", ended="Left")
    frame = eval(str(refusal.value).partition("them pass ")[2].partition(" in place")[0])
    log = data.read_log(frame, arrived="Came", ended="Left")
    assert seconds(log.service) == [3600, 7200, 1800] * 2 and log.row.is_unique


def test_milliseconds():
    options = {"arrived": "stamp", "duration": "took"}
    with pytest.raises(ValueError, match="unit='ms'"):
        data.read_log(LOGS / "millis.csv", **options)
    mean = data.read_log(LOGS / "millis.csv", **options, unit="ms").service.mean()
    assert mean == datetime.timedelta(milliseconds=1509.5)


def test_a_row_without_an_arrival():
    options = {"arrived": "joined", "started": "began", "ended": "done"}
    log = data.read_log(LOGS / "noarrival.csv", **options, errors="coerce")
    assert seconds(log.service) == [60, 180] and "Left out row 2" in log.attrs["notes"][0]


def test_a_footer():
    content = text(CAME, LEFT) + "\n(2 rows affected)\n"
    with pytest.raises(ValueError, match=r"row 5 .*errors='coerce'"):
        data.read_log(opened(content), **STAY)
    assert len(data.read_log(opened(content), **STAY, errors="coerce")) == 2


def test_an_early_year_is_named():
    with pytest.raises(ValueError, match=r"row 2 .*year 0031"):
        data.read_log(LOGS / "year.csv", arrived="plugged", ended="unplugged")


@pytest.mark.parametrize("came", [CAME, CAME.as_unit("s").asi8])
def test_any_word_for_the_unserved_can_be_overruled(came):
    content = text(came, [came[0], "n.a."]).replace(f";{came[0]}", f";{came[1]}")
    with pytest.raises(ValueError, match=r"row 3 has 'n.a.'.*errors='coerce'"):
        data.read_log(opened(content), **STAY)
    log = data.read_log(opened(content), **STAY, errors="coerce")
    assert seconds(log.service) == [(CAME[1] - CAME[0]).total_seconds(), None]


def test_the_same_in_a_column_of_times():
    assert data.read_times(opened("hours\n2\nn.a.\n"), errors="coerce").tolist() == [2]


def test_an_old_workbook():
    content = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + '\n"x'.encode("utf-16-le") + bytes(500)
    with pytest.raises(ValueError, match=r"xls .*pandas.read_excel"):
        data.read_log(opened(content), **STAY)
