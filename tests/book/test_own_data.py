"""The page on a reader's own log runs to its end on logs that are nothing like its own."""

import pandas as pd
import pytest

from tests.data.files import LOGS
from tests.own_data import run_page

TIMED = {"arrived": "came", "duration": "seconds", "unit": "s"}
WAITS = {"WAITING": True, "TARGET": 0.2, "COLUMNS": TIMED}


@pytest.mark.parametrize(
    ("name", "settings", "servers", "pooled"),
    [
        ("long.csv", WAITS | {"TOO_LONG": "4 hours"}, 59, True),
        ("sessions.csv", WAITS, 3, True),
        ("closed.csv", WAITS, 2, False),
        ("few.csv", WAITS | {"TOO_LONG": pd.Timedelta(minutes=2)}, 2, False),
        ("capped.csv", {}, 5, False),
    ],
)
def test_the_figures_show_the_recommended_plan(name, settings, servers, pooled):
    page = run_page(FILE=LOGS / name, **settings)
    assert f"recommended {servers} servers" in page["captions"]
    assert page["outcome"]["Most servers"][0] == servers
    assert ("days are pooled" in page["captions"]) == pooled


def test_a_dataframe_in_place_of_the_file():
    assert run_page(FILE=pd.read_csv(LOGS / "instant.csv"))["advice"].servers == 6


@pytest.mark.parametrize(
    ("name", "value"), [("TOO_LONG", 20), ("TOO_LONG", "20"), ("TARGET", 80), ("WAITING", "no")]
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(AssertionError, match=name):
        run_page(**WAITS | {name: value})
