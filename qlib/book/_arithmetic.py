"""Read a number as a student writes it: 0,25 or 8.5% or 1/(e+1). It is parsed, and never run.

`_static/arithmetic.js` reads the same on the site; one list of cases tests both.
"""

import math
import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

NUMBER = r"(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[-+]?[0-9]+)?"
_LONGEST = 200  # characters, which also bounds the depth of brackets
_SIGNS = {"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "⁄": "/", "**": "^"}
_SPELLINGS = _SIGNS | {"π": " pi ", "√": " sqrt "}
_UNITS = (
    "ms|s|h|(?:millisecond|second|sec|minute|min|hour|hr|day"
    "|erlang|service|line|place|bed|packet|call|customer|patient)s?"
)
_CONSTANTS = {"e": math.e, "pi": math.pi}
_FUNCTIONS = {
    "exp": math.exp,
    "ln": math.log,
    "log2": math.log2,
    "log10": math.log10,
    "sqrt": math.sqrt,
}
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_END = ""


class Reading(NamedTuple):
    value: float
    formula: str  # as it was understood


def without_words(text: str) -> str:
    """The text without a sign of equality before it, or a unit after it."""
    text = re.sub(r"(?i)\s*per ?cent$", "%", re.sub(r"^[≈~=]\s*", "", text.strip()))
    return re.sub(rf"(?i)([^a-z\s])\s*(?:{_UNITS})$|\s+(?:{_UNITS})$", r"\1", text)


def read(text: str) -> Reading | None:
    """None if `text` has no finite value, or could be read in two ways."""
    if len(text) > _LONGEST:
        return None
    parser = _Parser(re.findall(rf"log2|log10|{NUMBER}|[a-z]+|\S", _spelled_out(text)))
    try:
        value = parser.sum()
        parser.expect(_END)
    except (ValueError, ArithmeticError):
        return None
    return Reading(value, parser.formula.replace("*", "×"))


def _spelled_out(text: str) -> str:
    def plain(characters: str) -> str:
        return unicodedata.normalize("NFKC", characters)

    def fraction(found: re.Match[str]) -> str:
        return f"({found[1]}+{plain(found[2])})" if found[1] else f"({plain(found[2])})"

    text = re.sub(r"(?:([0-9]+) ?)?([¼-¾⅐-⅞])", fraction, text.lower())
    text = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+", lambda power: f"^({plain(power[0])})", text)
    text = re.sub("[₀-₉]+", lambda index: plain(index[0]), text)
    logarithm = r"log_?(2|10)(?=\s*[(\[{])|log"
    text = re.sub(logarithm, lambda log: f" log{log[1]} " if log[1] else " ln ", text)
    for written, spelled in _SPELLINGS.items():
        text = text.replace(written, spelled)
    return text


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise ValueError
    return value


class _Parser:
    """One method for each level of precedence, from the loosest."""

    def __init__(self, tokens: list[str]) -> None:
        self.tokens, self.formula = tokens, ""

    @property
    def next(self) -> str:
        return self.tokens[0] if self.tokens else _END

    def take(self) -> str:
        token = self.tokens.pop(0) if self.tokens else _END
        digits, _, power = token.replace(",", ".").partition("e")
        is_scientific = power and re.fullmatch(NUMBER, token)
        self.formula += f"({digits}*10^{power})" if is_scientific else token.replace(",", ".")
        return token

    def expect(self, token: str) -> None:
        if self.take() != token:
            raise ValueError

    def sum(self) -> float:
        value = self.product()
        while self.next in ("+", "-"):
            value += self.product()  # which takes the sign
        return _finite(value)

    def product(self) -> float:
        value, operator = self.signed(), ""
        while True:
            if self.next in ("*", "/", "%"):
                operator = self.take()
            elif self.next in (*_CONSTANTS, *_FUNCTIONS, *_BRACKETS) and operator in ("", "*"):
                operator = "*"  # as in 2(e - 1); but 1/2e could mean two things
                self.formula += operator
            else:
                return _finite(value)
            if operator == "*":
                value *= self.signed()
            else:
                value /= self.signed() if operator == "/" else 100  # so 100/3% is a third

    def signed(self) -> float:
        if self.next in ("+", "-"):
            return (-1 if self.take() == "-" else 1) * self.signed()
        value = self.atom()
        if self.next == "!":
            self.take()
            if value < 0 or value % 1:
                raise ValueError
            value = math.gamma(value + 1)
        if self.next == "^":
            self.take()
            value = math.pow(value, self.in_brackets(self.signed))
        return value

    def in_brackets(self, part: Callable[[], float]) -> float:
        """Shows how far an exponent, or a function's argument, reaches."""
        start, is_bracketed = len(self.formula), self.next in _BRACKETS
        value = part()
        if not is_bracketed:
            self.formula = f"{self.formula[:start]}({self.formula[start:]})"
        return value

    def atom(self) -> float:
        token = self.take()
        if token in _BRACKETS:
            value = self.sum()
            self.expect(_BRACKETS[token])
            return value
        if token in _FUNCTIONS:
            return _FUNCTIONS[token](self.in_brackets(self.atom))
        if token in _CONSTANTS:
            return _CONSTANTS[token]
        if not re.fullmatch(NUMBER, token):
            raise ValueError
        return _finite(float(token.replace(",", ".")))
