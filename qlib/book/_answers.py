"""Exercises that answer back: a solution records its answers, and a student's are checked.

`_static/answers.js` makes the same judgement on the site; one list of cases tests both.

A student's notebook holds its answers as the one argument of `checker`: base64 of the JSON
`{"version": 1, "answers": {label: {what, value, tolerance, rule, mistakes}}}`. An answer may also
have `figures`, the significant figures that it asks for. Students keep their notebooks, so this is
a stored format, and every version must stay readable.
"""

import base64
import json
import math
import re
from collections.abc import Callable, Mapping
from numbers import Integral
from typing import Any

from IPython.display import display

from qlib import _checks
from qlib.book import _arithmetic
from qlib.book._output import building, say
from qlib.book._widgets import data_element

MIME = "application/vnd.qlib.answer+json"
KEY_VERSION = 1  # students keep their notebooks, so every version must stay readable
_THREE_FIGURES = 0.005  # the most by which rounding to three figures can change a number
_PLAIN = re.compile(rf"[-+−]?{_arithmetic.NUMBER} *%?", re.I)
_UNREADABLE = "That is not a number that I can read. Write it like 0.25, 25%, 1/4, 2^-2 or 1/(e+1)."


def answer(
    value: float,
    what: str,
    mistakes: Mapping[float, str] | None = None,
    tolerance: float = _THREE_FIGURES,
) -> None:
    """Show an answer in an exercise's solution, and give the exercise a check for it.

    An `int` must be met exactly, and a `float` within the relative `tolerance`; the default asks
    for three significant figures. `mistakes` maps likely wrong answers to what to say about them.
    """
    whole = isinstance(value, Integral)
    tolerance = 0 if whole else _checks.positive("tolerance", tolerance)
    key: dict[str, Any] = {
        "what": what,
        "value": _rounded("value", value),
        "tolerance": tolerance,
        "rule": "a whole number" if whole else f"within {100 * tolerance:g}% of its value",
        "mistakes": [[_rounded("mistakes", x), text] for x, text in (mistakes or {}).items()],
    }
    if tolerance == _THREE_FIGURES:
        key |= {"rule": "accurate to three significant figures", "figures": 3}
    for wrong, _ in key["mistakes"]:
        if _near(wrong, key["value"], 2 * tolerance):
            raise ValueError(f"mistakes has {wrong:g}, too near the answer to tell apart; drop it")
    shown = f"**{what}:** {int(value):,}" if whole else f"**{what}:** {value:.4g}"
    if building():
        data = data_element({"key": encode(key)}, "answer-data")
        say(f"{shown}\n\n```{{raw}} html\n{data}\n```")
    else:
        display({"text/markdown": shown, MIME: key}, raw=True)


def checker(key: str) -> Callable[[str, object], None]:
    """The function `check(label, answer)` of a student's notebook, whose answers are in `key`.

    It reads a number, or text such as "0,25", "25%", "1/4" and "exp(-1)", and prints its verdict.
    """
    try:
        content = json.loads(base64.b64decode(key, validate=True))
        version, answers = content["version"], content["answers"]
    except (ValueError, TypeError, KeyError):
        raise ValueError("key is damaged; download the notebook again") from None
    if version > KEY_VERSION:
        raise ValueError("key is from a later edition; install the qlib that came with it")

    def check(label: str, answer: object, *split: object) -> None:
        if label not in answers:
            raise ValueError(f"label is {label!r}; use one of {', '.join(answers)}")
        if split:
            raise TypeError('answer has a comma outside quotes; write it like "0,25"')
        said = verdict(answers[label], str(answer))
        how = "" if said == "Right." else reading(answers[label], str(answer))
        print(f"{said} {how}".strip())

    return check


def encode(content: Mapping[str, Any]) -> str:
    """Hides an answer from a glance, no more: the solutions are public."""
    return base64.b64encode(json.dumps(content).encode()).decode()


def verdict(key: Mapping[str, Any], text: str) -> str:
    value, tolerance = key["value"], key["tolerance"]
    if not (text := text.strip()):
        return f"No answer yet. It must be {key['rule']}."
    text = _bare(text, tolerance)
    if not (read := _arithmetic.read(text)):
        return _UNREADABLE
    given = read.value
    figures = _figures(text) if tolerance else math.inf
    # Too few figures would pass or fail by luck. Version 1.1.0's keys do not ask for any.
    asked = key.get("figures", 0)
    too_few = figures < asked and not _rounds_to(given, value, asked)
    if _near(given, value, tolerance) and not too_few:
        return "Right."

    def is_rounded(exact: float) -> bool:
        return figures >= 2 and _rounds_to(given, exact, figures)

    for wrong, advice in key["mistakes"]:
        if (_near(given, wrong, tolerance) or is_rounded(wrong)) and not is_rounded(value):
            return f"Not yet. {advice}"
    if tolerance and "%" not in text and _near(given / 100, value, tolerance):
        return "Not yet. If that is a percentage, add the % sign."
    if tolerance and (_near(given, value, 10 * tolerance) or _rounds_to(given, value, figures)):
        return f"Close, but it must be {key['rule']}. Keep more digits as you work."
    if not tolerance and given % 1:
        return f"Not yet. It must be {key['rule']}."
    return "Not yet. Check your working."


def reading(key: Mapping[str, Any], text: str) -> str:
    """How the text is understood, unless it is a plain number as it stands."""
    read = _arithmetic.read(_bare(text, key["tolerance"]))
    if not read or re.fullmatch(r"-?[0-9.]+(e[-+]?[0-9]+)?", text.strip(), re.I):
        return ""
    is_number = re.fullmatch(r"-?[0-9.]+", read.formula)
    return f"Read as {read.formula}{'' if is_number else f' = {read.value:.6g}'}."


def _bare(text: str, tolerance: float) -> str:
    text = _arithmetic.without_words(text)
    if not tolerance and re.fullmatch(r"[1-9][0-9]{0,2}([, ][0-9]{3})+", text):  # as in 5,001
        return re.sub("[, ]", "", text)
    return text


def _figures(text: str) -> float:
    """The significant figures of a plain number. An expression is exact."""
    if not _PLAIN.fullmatch(text):
        return math.inf
    return len(re.sub("[^0-9]", "", text.lower().partition("e")[0]).lstrip("0"))


def _rounds_to(given: float, value: float, figures: float) -> bool:
    """Whether `given` is `value` rounded to that many significant figures."""
    if not given:
        return not value
    last_place = 10.0 ** (math.floor(math.log10(abs(given))) + 1 - figures)
    return abs(given - value) <= (0.5 + 1e-9) * last_place


def _near(given: float, value: float, tolerance: float) -> bool:
    return abs(given - value) <= (tolerance + 1e-9) * abs(value)


def _rounded(name: str, value: float) -> float:
    """Ten digits, so that nbval sees the same answer on every machine."""
    number = _checks.finite(name, value)
    if number.ndim:
        raise TypeError(f"{name} must be a single number; call answer once for each")
    return float(f"{float(number):.10g}")
