"""The decimals that are typed in prose, and the cells that they should come from."""

import re

from qlib.book._answers import MIME

# A version, or the number of a part of a book. So is any number after a name within a sentence.
_NAMED = (
    r"(?i:python|numpy|scipy|pandas|matplotlib|qlib|version|release|section|chapter|exercise|check"
    r"|theorem|algorithm|table|figure|fig\.|equation|problem)s?|(?<=[a-z,] )[A-Z]\w+"
)
_NOT_A_RESULT = re.compile(
    r"(?<!`)`[^`\n]+`|\]\([^)]*\)|\d+\.\d+\.\d+"  # code, a link's target, or a long version
    rf"|\b(?:{_NAMED})\s\d+\.\d+(?:(?:,| and| or| to)\s\d+\.\d+)*"
)
_NUMBER = re.compile(r"\d+\.\d+(?:e[-+]?\d+)?")


def typed_in(text, places=2):
    """Those with at least that many decimal places."""
    return re.findall(rf"\d+\.\d{{{places},}}", _NOT_A_RESULT.sub(" ", text))


def beside(page, k):
    """The numbers in the code and the outputs of the code cells before and after cell `k`."""
    before, after = [i for i in page.code if i < k], [i for i in page.code if i > k]
    texts = []
    for cell in (page.cells[i] for i in before[-1:] + after[:1]):
        texts.append(cell.source)
        for output in cell.outputs:
            data = output.get("data", {})
            texts += [output.get("text", ""), data.get("text/markdown", "")]
            texts += [str(data[MIME]["value"])] if MIME in data else []
            texts += [] if "image/png" in data else [data.get("text/plain", "")]
    return [float(number) for number in _NUMBER.findall(" ".join(texts))]


def units_off(decimal, values):
    """How far each of the `values` is from the typed `decimal`, in units of its last place."""
    scale = 10 ** len(decimal.partition(".")[2])
    return [abs(round(value * scale) - round(float(decimal) * scale)) for value in values]


def faults(page, quoted):
    """Each cell whose decimals are not its values in `quoted`, or else those of a cell beside."""
    for k, cell in enumerate(page.cells):
        typed = [] if k in page.code else typed_in(cell.source)
        if cell.id in quoted:
            values = quoted[cell.id]
            if len(typed) != len(values) or any(
                units_off(decimal, [value]) != [0]
                for decimal, value in zip(typed, values, strict=True)
            ):
                yield f"{page.where(k)}: it has {typed}, but QUOTED in tests/chapters has {values}"
            continue
        for decimal in typed:
            if 0 not in units_off(decimal, beside(page, k)):
                yield (
                    f"{page.where(k)}: {decimal} is in neither of the code cells beside it. Print "
                    "it there, or quote it with book.say. If it is a name, put it in backticks."
                )
