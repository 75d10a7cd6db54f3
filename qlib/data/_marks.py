"""What a workbook says besides its values: formulas, formats of times, and what is hidden."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from xml.etree.ElementTree import Element, iterparse

from qlib.data._sheet import too_large

MAX_CELLS = 2 * 10**7  # in the rectangles that hold the sheets' values, which calamine fills
TWELVE_HOURS, NO_SECONDS = "AM/PM", "h:mm"
_BUILT_IN = {"18": "h:mm AM/PM", "19": "h:mm:ss AM/PM", "20": "h:mm"}
_YES = ("1", "true")


@dataclass
class Marks:
    """Cells are given by their row, from 1, and their position in it, from 0."""

    hidden: bool
    from_1904: bool
    hidden_rows: list[int] = field(default_factory=list)
    summaries: set[tuple[int, int]] = field(default_factory=set)
    replaced: dict[tuple[int, int], str] = field(default_factory=dict)
    clock_formats: dict[tuple[int, int], str] = field(default_factory=dict)
    negative: dict[tuple[int, int], float] = field(default_factory=dict)
    area: int = 0


def of_sheets(archive: zipfile.ZipFile) -> dict[str, Marks]:
    files = {
        link.get("Id"): "xl/" + link.get("Target", "").lstrip("/").removeprefix("xl/")
        for _, link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
        if link.get("Type", "").endswith("/worksheet")
    }
    settings = _elements(archive, "xl/workbook.xml", "calcPr")
    stale = any(entry.get("fullCalcOnLoad") in _YES for _, entry in settings)
    properties = _elements(archive, "xl/workbook.xml", "workbookPr")
    from_1904 = any(entry.get("date1904") in _YES for _, entry in properties)
    formats, sheets = _clock_formats(archive), {}
    for _, sheet in _elements(archive, "xl/workbook.xml", "sheet"):
        if file := files.get(next(v for k, v in sheet.items() if k.endswith("}id"))):
            hidden = sheet.get("state", "visible") != "visible"
            marks = sheets[sheet.get("name", "")] = Marks(hidden, from_1904)
            _scan(_elements(archive, file, "row"), marks, formats, stale)
    if sum(marks.area for marks in sheets.values()) > MAX_CELLS:
        raise too_large(f"{MAX_CELLS:,} cells")
    return sheets


def _elements(archive: zipfile.ZipFile, name: str, *tags: str) -> Iterator[tuple[str, Element]]:
    """In any namespace, so that Strict OOXML reads like the usual kind."""
    with archive.open(name) as file:
        for _, element in iterparse(file):
            if (tag := element.tag.rpartition("}")[2]) in tags:
                yield tag, element
                element.clear()


def _clock_formats(archive: zipfile.ZipFile) -> dict[str, str]:
    """The styles that show a time of day, or no seconds, by their numbers."""
    codes, formats = dict(_BUILT_IN), {}
    if "xl/styles.xml" in archive.namelist():
        for tag, element in _elements(archive, "xl/styles.xml", "numFmt", "cellXfs"):
            if tag == "numFmt":
                codes[element.get("numFmtId", "")] = element.get("formatCode", "")
            for number, style in enumerate(element):
                code = re.sub(r'\[\$.*?\]|\\|;@|"', "", codes.get(style.get("numFmtId", ""), ""))
                if TWELVE_HOURS in code.upper() or re.fullmatch("hh?[:.]mm", code, re.I):
                    formats[str(number)] = TWELVE_HOURS if "/" in code else NO_SECONDS
    return formats


def _scan(
    rows: Iterator[tuple[str, Element]], marks: Marks, formats: dict[str, str], stale: bool
) -> None:
    number = height = width = 0
    for _, row in rows:
        number, position = int(row.get("r", number + 1)), -1
        if row.get("hidden") in _YES:
            marks.hidden_rows.append(number)
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            position = _position(letters) if letters else position + 1
            if not (parts := {part.tag.rpartition("}")[2]: part.text for part in cell}):
                continue
            height, width = max(height, number), max(width, position + 1)
            place, value, form = (number, position), parts.get("v"), formats.get(cell.get("s", ""))
            if value and value.startswith("-") and cell.get("t", "n") == "n":
                marks.negative[place] = float(value)
            if cell.get("t") == "e" and value:
                marks.replaced[place] = value
            elif "f" in parts:
                # Some programs store a 0, and leave it to the spreadsheet to compute the rest.
                if (stale and value == "0") or (not value and cell.get("t") != "str"):
                    marks.replaced[place] = f"={parts['f'] or ''}"
                own = rf"\$?{letters}\$?\d*"
                if re.search(rf"[(,]\s*{own}:{own}\b|SUBTOTAL\(", parts["f"] or ""):
                    marks.summaries.add(place)
            elif form and value:
                marks.clock_formats[place] = form
    marks.area = height * width


@cache
def _position(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(letters))) - 1
