"""Files for the readers' tests, made in memory."""

import io
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd

LOGS = Path(__file__).with_name("logs")  # all are made up
STAY = {"arrived": "came", "ended": "left"}


def seconds(lengths):
    return [None if pd.isna(length) else length.total_seconds() for length in lengths]


def opened(content):
    return io.BytesIO(content.encode() if isinstance(content, str) else content)


def workbook(change=None, **sheets):
    """`change` is given the last sheet, before it is saved."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(sheet)
    book.save(file)
    return file.getvalue()


def edited(content, *replacements):
    """A workbook with its XML changed, as other programs would write it."""
    file, unused = io.BytesIO(), set(replacements)
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w", 8) as new:
        for name in old.namelist():
            text = old.read(name).decode()
            for before, after in replacements:
                unused -= {(before, after)} if before in text else set()
                text = text.replace(before, after)
            new.writestr(name, text)
    assert not unused
    return file.getvalue()
