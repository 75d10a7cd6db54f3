"""A CSV or TSV file as a sheet. This finds its encoding and delimiter, and pandas parses it."""

import codecs
import csv
import io
import re
import statistics
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd

from qlib.data._sheet import (
    CELLS_AT_A_TIME,
    MAX_BYTES,
    TOP_ROWS,
    Sheet,
    folded,
    too_large,
    unreadable,
)

_MARKS = [  # UTF-32's mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Digits are the same in all of them, so the choice can only affect the names of the columns.
_CODE_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 936, 949)]
_CODE_PAGES += ["cp950", "cp850", "mac-roman"]
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_NUMBER_WITH_COMMAS = re.compile(r"\s*[-+]?\d[\d.,: ]*([eE][-+]?\d+)?\s*")
_SAMPLE = 100_000  # bytes from which the encoding and the delimiter are judged
_MOST_COLUMNS = 2**14  # as in Excel
_NO_DELIMITER = "\x1f"  # a file with one column is split at a character that no text holds


def read(content: bytes, column: str | None, notes: list[str]) -> Sheet:
    content = _as_utf8(content, column, notes).replace(codecs.BOM_UTF8, b"").rstrip(b"\x1a\0")
    content = content.replace(b"\0", "\N{REPLACEMENT CHARACTER}".encode())  # pandas stops at it
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if declared := re.match(rb'"?sep=([ -~\t])"?(?=\n)', content):  # Excel's own hint
        delimiter, content = declared[1].decode(), content[declared.end() :]
    else:
        delimiter = _delimiter(content[:_SAMPLE].decode(errors="ignore"), column)
    widths = _widths(content, delimiter)
    if (width := int(widths.max())) > _MOST_COLUMNS or width * len(widths) > MAX_BYTES:
        raise too_large(f"{_MOST_COLUMNS:,} columns or {MAX_BYTES:,} cells")
    top = next(
        _rows(content, delimiter, width, 0, range(width), at_a_time=TOP_ROWS), pd.DataFrame()
    )
    below = partial(_rows, content, delimiter, width, at_a_time=CELLS_AT_A_TIME // width + 1)
    return Sheet(top.map(str.strip).to_numpy().tolist(), below, delimiter=delimiter, widths=widths)


def _as_utf8(content: bytes, column: str | None, notes: list[str]) -> bytes:
    if content.startswith(_OLD_EXCEL):
        raise unreadable()
    marked = [encoding for mark, encoding in _MARKS if content.startswith(mark)]
    if not marked and (start := content[:_SAMPLE]).count(0) > len(start) / 4:
        marked = ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    with suppress(UnicodeDecodeError):
        if not marked and content.isascii():
            return content
        return content.decode(marked[0] if marked else "utf-8").encode()
    if marked or 0 in content:
        raise unreadable()
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            if folded(column or "") in folded(content[:_SAMPLE].decode(page, errors="replace")):
                text = content.decode(page)
                notes.append(f"The file is not in UTF-8; read it as {page}.")
                return text.encode()
    return content.decode(_CODE_PAGES[0], errors="replace").encode()


def _delimiter(sample: str, column: str | None) -> str:
    """The character that splits most rows, or none if the commas are inside numbers."""

    def split(text: str, delimiter: str) -> Iterator[list[str]]:
        return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)

    for delimiter in "\t;|,":
        widths = [len(row) for row in split(sample, delimiter) if "".join(row).strip()]
        if widths and statistics.median_high(widths) > 1:
            break
    else:
        delimiter = ","
    lines = [line for line in sample.splitlines() if line.strip(", ")]
    numeric = [bool(_NUMBER_WITH_COMMAS.fullmatch(line)) for line in lines]
    if delimiter != "," or sum(numeric) <= len(lines) / 2:
        return delimiter
    # Lines such as 1,5 are one number or two cells. The header above them tells which.
    first = numeric.index(True)
    header = lines[first - 1] if first else ""
    if len(next(split(header, ","), [])) <= 1 or folded(header) == folded(column):
        return ""
    if header.count(",") == header.count(", ") == 1 and ", " not in lines[first]:
        raise ValueError(
            f"the header {header!r} could name two columns, or one whose numbers have decimal "
            f"commas; for one, pass column={header!r}, and for two, remove the space"
        )
    return ","


def _widths(content: bytes, delimiter: str) -> np.ndarray:
    """The cells in each row. Refuses a stray quotation mark, which would swallow later rows."""
    mark = (delimiter or _NO_DELIMITER).encode()
    if b'"' in content:
        ends = rb"\n" + re.escape(mark)
        quoted = re.compile(rb'(?<![^%s]) *+"((?:[^"]++|"")*+)(" *+(?![^%s]))?' % (ends, ends))

        def emptied(cell: re.Match[bytes]) -> bytes:
            # Two ditto marks read as one quoted cell.
            if not cell[2] or (b"\n" in cell[1] and cell[1].endswith(mark if delimiter else b"\n")):
                row = quoted.sub(b"", content[: cell.start()]).count(b"\n") + 1
                raise ValueError(
                    f"row {row} has a quotation mark that is not closed within its cell; "
                    "close it or remove it"
                )
            return b""

        content = quoted.sub(emptied, content)
    skeleton = content.translate(None, bytes(set(range(256)) - {*mark, *b"\n"}))
    ends_of_rows = np.flatnonzero(np.frombuffer(skeleton + b"\n", np.uint8) == ord("\n"))
    return np.diff(ends_of_rows, prepend=-1).astype(np.int32)


def _rows(
    content: bytes, delimiter: str, width: int, after: int, as_text: Sequence[int], at_a_time: int
) -> Iterator[pd.DataFrame]:
    delimiter = delimiter or _NO_DELIMITER
    # A first line of full width, as row 0, lets pandas take rows of any length.
    file = io.BytesIO(delimiter.join(map(str, range(width))).encode() + b"\n" + content)
    options: dict[str, object] = {
        "na_filter": False,
        "skip_blank_lines": False,
        "low_memory": False,
    }
    options |= {"dtype": {str(k): object for k in as_text}}
    version = tuple(map(int, pd.__version__.split(".")[:2]))
    if version < (3, 1):  # its parser can be off in the last digit
        options["float_precision"] = "round_trip"
    with pd.read_csv(
        file, sep=delimiter, skipinitialspace=True, chunksize=at_a_time, **options
    ) as parts:
        for part in parts:
            part.index, part.columns = part.index + 1, range(width)
            yield part.loc[after + 1 :]
