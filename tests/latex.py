r"""Evaluate a formula as it is typed in LaTeX, so that a test reads the page and not a copy of it.

A symbol is looked up by its LaTeX, as in `\mathbb{E}[S]`. A name that ends in `_` is a function of
its subscript. Factors side by side multiply, as matrices if they are arrays, and bind more tightly
than a slash. Dots stand for no terms at all, so give a formula with dots its smallest size.
"""

import math
import re

import numpy as np
from scipy import linalg

_SPACE = re.compile(r"(\s|\\[,;]|\\cdots|\\cdot\b|\+ \\dots)*")
_ENDS = ("+", "-", "=", "/", ")", "]", "}")


def sides(formula, symbols):
    """The value of each side of a formula such as `a = b = c`."""
    reader = _Reader(formula, symbols)
    values = [reader.sum()]
    while reader.take("="):
        values.append(reader.sum())
    if reader.rest:
        raise ValueError(f"cannot read {reader.rest!r} in {formula!r}")
    return values


class _Reader:
    def __init__(self, text, symbols):
        self.rest, self.symbols = text, {"e": math.e} | symbols
        self.take("")

    def take(self, start):
        if found := self.rest.startswith(start):
            self.rest = self.rest[_SPACE.match(self.rest, len(start)).end() :]
        return found

    def closed_by(self, end):
        value = self.sum()
        if not self.take(end):
            raise ValueError(f"expected {end!r} at {self.rest!r}")
        return value

    def sum(self):
        value = -self.quotient() if self.take("-") else self.quotient()
        while self.rest.startswith(("+", "-")):
            sign = 1 if self.take("+") else -self.take("-")
            value = value + sign * self.quotient()
        return value

    def quotient(self):
        value = self.product()
        return value / self.product() if self.take("/") else value

    def product(self):
        value = self.power()
        while self.rest and not self.rest.startswith(_ENDS):
            value = np.dot(value, self.power())
        return value

    def power(self):
        base = self.atom()
        if self.take("!"):
            return math.factorial(base)
        if not self.take("^"):
            return base
        exponent = self.argument()
        if np.ndim(exponent):
            return linalg.expm(math.log(base) * exponent)
        return np.linalg.matrix_power(base, exponent) if np.ndim(base) else base**exponent

    def argument(self):
        if self.take("{"):
            return self.closed_by("}")
        letter = self.rest[0]
        self.take(letter)
        return int(letter) if letter.isdigit() else self.symbols[letter]

    def atom(self):
        if number := re.match(r"\d+", self.rest):
            self.take(number[0])
            return int(number[0])
        if self.take("("):
            return self.closed_by(")")
        if self.take(r"\frac"):
            return self.argument() / self.argument()
        for command, combine in ((r"\sum_", sum), (r"\prod_", math.prod)):
            if self.take(command):
                return combine(self.terms())
        for name in sorted(self.symbols, key=len, reverse=True):
            if self.take(name):
                value = self.symbols[name]
                if name.endswith("_"):
                    index = self.argument()
                    value = self.symbols[f"{name}^*" if self.take("^*") else name](index)
                return value(self.atom()) if callable(value) else value
        raise ValueError(f"no value is given for the symbol at {self.rest!r}")

    def terms(self):
        """Without limits, a sum runs over the symbol `all`."""
        has_limits, index = self.take("{"), self.rest[0]
        self.take(index)
        values = self.symbols.get("all")
        if has_limits and self.take("="):
            first = self.closed_by("}")
            self.take("^")
            values = range(first, self.argument() + 1)
        start, outer = self.rest, self.symbols
        terms = []
        for value in [*values] or [1]:  # an empty sum is still read, to get past it
            self.rest, self.symbols = start, outer | {index: value}
            terms.append(self.quotient())
        self.symbols = outer
        return terms[: len(values)]
