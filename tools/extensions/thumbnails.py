"""A table's thumbnail: its top left corner, as SVG in the colour of the page's text."""

import re
import unicodedata
from html import escape

_WIDTH, _ROW_HEIGHT, _LETTER_WIDTH = 300, 26, 8.2
_ROWS, _COLUMNS, _LONGEST = 6, 5, 16
_SIGNS = {"le": "≤", "ge": "≥", "Pr": "Pr", "lambda": "λ"}


def of_table(rows: list[list[str]]) -> str:
    shown = [[_plain(cell) for cell in row[:_COLUMNS]] for row in rows[:_ROWS]]
    parts, x = [], 6.0
    for column in zip(*shown, strict=True):
        width = _LETTER_WIDTH * max(map(len, column))
        if x + width > _WIDTH:
            break
        for k, text in enumerate(column):
            weight = "" if k else ' font-weight="600"'
            parts.append(
                f'<text x="{x:.0f}" y="{_ROW_HEIGHT * k + 19}"{weight}>{escape(text)}</text>'
            )
        x += width + 10
    rule = f'<path d="M0 {_ROW_HEIGHT}H{_WIDTH}" stroke="currentcolor"/>'
    frame = f'viewBox="0 0 {_WIDTH} {_ROW_HEIGHT * _ROWS}" font-size="13" fill="currentcolor"'
    return f'<svg {frame} aria-hidden="true">{rule}{"".join(parts)}</svg>'


def _plain(markdown: str) -> str:
    text = re.sub(r"\$(.+?)\$", _formula, re.sub(r" \[.*\]$", "", markdown))
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…"


def _formula(match: re.Match[str]) -> str:
    return re.sub(r"[{}_^]", "", re.sub(r"\\([A-Za-z]+)", _sign, match[1]))


def _sign(command: re.Match[str]) -> str:
    name = command[1]
    try:
        case = "SMALL" if name.islower() else "CAPITAL"
        return _SIGNS.get(name) or unicodedata.lookup(f"GREEK {case} LETTER {name.upper()}")
    except KeyError:
        return ""
