"""Three public logs, which the project may not redistribute. Set PUBLIC_LOGS to their folder.

- bank-calls.tsv: 3 to 9 January 1999 of the Technion's "Anonymous Bank" call centre data.
- chargers.csv: charging sessions in Norway, as kept in krzemmm/EV-charging-analysis.
- short-stay.csv: January of the short stay unit in the tests of misken/hillmaker.
"""

import os
from pathlib import Path

import pytest

from qlib import data

FOLDER = Path(os.environ.get("PUBLIC_LOGS", ""))
pytestmark = pytest.mark.skipif("PUBLIC_LOGS" not in os.environ, reason="PUBLIC_LOGS is not set")
ANSWERED = {"service_level": 0.8, "within": "20s"}


def calls(arrived, **service):
    file = FOLDER / "bank-calls.tsv"
    return data.read_log(file, arrived=("date", arrived), yearfirst=True, **service)


def test_the_bank():
    found = data.sizing(calls("vru_exit", duration="ser_time", unit="s"), **ANSWERED)
    assert found.servers == 10 and found.worst_day.strftime("%A") == "Sunday"
    assert 1 - found.by_day.failed.max() == pytest.approx(0.69, abs=0.015)
    assert found.by_day.arrivals.iloc[[0, -1]].tolist() == [2111, 201]
    assert found.by_day.arrivals.sum() == 9274


def test_the_bank_s_placeholders():
    assert calls("vru_entry", ended="ser_exit").service.mean().round("s").seconds == 218
    piled = data.sizing(calls("q_start", duration="ser_time", unit="s"), **ANSWERED)
    assert "piled up at exactly 00:00:00" in piled.warnings[0]


def test_the_chargers():
    log = data.read_log(FOLDER / "chargers.csv", arrived="Start_plugin", ended="End_plugout")
    found = data.sizing(log, blocking=0.01)
    assert (len(log), found.servers) == (6878, 30) and "demand grows" in found.warnings[0]
    assert found.by_size.replayed[30] == pytest.approx(0.0074, abs=0.0005)
    january = found.by_day.loc["2020-01"]
    lost = (january.failed * january.arrivals).sum() / january.arrivals.sum()
    assert lost == pytest.approx(0.032, abs=0.002)


def test_the_short_stay_unit():
    log = data.read_log(FOLDER / "short-stay.csv", arrived="InRoomTS", ended="OutRoomTS")
    found = data.sizing(log, blocking=0.01)
    assert (len(log), found.servers, found.formula_servers) == (6802, 100, 41)
    assert found.by_size.replayed[41] == pytest.approx(0.3975, abs=5e-5)
    lost = [data.replay(log, beds, waiting=False).isna().mean() for beds in (80, 90, 100)]
    assert lost == pytest.approx([0.081, 0.035, 0.01], abs=5e-4)
    assert found.by_size.replayed[100] == lost[-1]
