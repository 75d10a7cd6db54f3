import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from qlib import book
from qlib.book import _answers, _arithmetic
from tests.answer_cases import CASES, QUARTER, READINGS, key

# A key as the notebooks of version 1.1.0 hold it. It must open in every later version.
STORED_KEY = (
    "eyJ2ZXJzaW9uIjogMSwgImFuc3dlcnMiOiB7IkNoZWNrIDEuMSI6IHsid2hhdCI6ICJGcmFjdGlvbiIsICJ2YWx1"
    "ZSI6IDAuMjUsICJ0b2xlcmFuY2UiOiAwLjAwNSwgInJ1bGUiOiAid2l0aGluIDAuNSUgb2YgaXRzIHZhbHVlIiwg"
    "Im1pc3Rha2VzIjogW1swLjc1LCAiVGhhdCBpcyB0aGUgZnJhY3Rpb24gYWRtaXR0ZWQuIl1dfX19"
)


@pytest.mark.parametrize(("stored", "text", "expected"), CASES)
def test_verdicts(stored, text, expected):
    verdict = _answers.verdict(stored, text)
    assert expected in verdict
    assert "0.25" not in verdict or "not a number" in verdict


@pytest.mark.parametrize(("text", "shown"), READINGS.items())
def test_a_formula_is_shown_as_it_was_read(text, shown):
    assert _answers.reading(QUARTER, text) == shown


def test_a_notebook_s_check_shows_how_it_read_a_wrong_formula(capsys):
    book.checker(STORED_KEY)("Check 1.1", "1/(2e-1)")
    assert capsys.readouterr().out.endswith(f"working. {READINGS['1/(2e-1)']}\n")


_TREES = st.recursive(
    st.sampled_from(["2", "3.0", "0.5", "e", "1e-1"]),
    lambda inner: (
        st.tuples(inner, st.sampled_from(["+", "-", "*", "/", "**", "*-", "**-"]), inner).map(
            "".join
        )
        | st.tuples(st.sampled_from(["(", "(-", "exp(", "sqrt("]), inner, st.just(")")).map("".join)
    ),
    max_leaves=6,
)


@settings(max_examples=300)
@given(_TREES)
def test_arithmetic_follows_python_s_precedence(text):
    try:
        expected = eval(text.replace("2", "2.0"), vars(math).copy())
    except (ArithmeticError, ValueError, TypeError):
        assert _arithmetic.read(text) is None
    else:
        assume(isinstance(expected, float) and math.isfinite(expected))
        assert _arithmetic.read(text.replace("**", "^")).value == pytest.approx(expected, rel=1e-12)
        # The formula that the box shows means the same.
        shown = _arithmetic.read(text).formula
        assert _arithmetic.read(shown).value == pytest.approx(expected, rel=1e-9)


def test_a_stored_key_opens(capsys):
    check = book.checker(STORED_KEY)
    for answer in ("25%", 1 / 4, np.float32(0.25), Fraction(1, 4), 0.75):
        check("Check 1.1", answer)
    said = capsys.readouterr().out.splitlines()
    assert said == ["Right."] * 4 + ["Not yet. That is the fraction admitted."]


def test_a_check_explains_its_misuse():
    check = book.checker(STORED_KEY)
    with pytest.raises(ValueError, match=r"use one of Check 1\.1"):
        check("Check 9", "1")
    with pytest.raises(TypeError, match="comma outside quotes"):
        check("Check 1.1", 0, 25)
    with pytest.raises(ValueError, match="damaged"):
        book.checker(STORED_KEY[:-9])
    with pytest.raises(ValueError, match="later edition"):
        book.checker(_answers.encode({"version": 2, "answers": {}}))


def test_an_answer_records_its_key(monkeypatch):
    shown = []
    monkeypatch.setattr(_answers, "display", lambda bundle, **_: shown.append(bundle))
    book.answer(np.float64(0.25), "Fraction", {3 / 4: "That is the fraction admitted."})
    book.answer(np.int64(7), "Lines")
    assert shown[0][_answers.MIME] == key(0.25) | {"mistakes": QUARTER["mistakes"]}
    assert shown[1][_answers.MIME]["tolerance"] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0.25, "x", {0.251: "y"}), "too near"),
        ((float("nan"), "x"), "missing value"),
        (([1.0, 2.0], "x"), "single number"),
    ],
)
def test_an_answer_that_cannot_be_checked_is_refused(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        book.answer(*arguments)
