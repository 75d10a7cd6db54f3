"""Find the header below any title, and the columns in it."""

import statistics
from collections.abc import Sequence

from qlib.data._cells import is_missing, is_time, looks_like_a_timestamp
from qlib.data._sheet import Sheet, folded, listed, rows_in_words

_Row = Sequence[str | float]


def find(sheet: Sheet, names: Sequence[str], notes: list[str]) -> tuple[int, list[int]]:
    """The header's row, or 0 if there is none, and the positions of the columns."""
    header = named(sheet, names[0]) if names else _likely(sheet)
    if names:
        positions = [_position(sheet, header, name) for name in names]
    else:
        positions = [_only_column_of_times(sheet, header)]
        if header and filled(sheet.top[header - 1]) > 1:
            notes.append(
                f"Took {sheet.top[header - 1][positions[0]]!r}, the only column of numbers."
            )
    if titles := [row for row, _ in _rows(sheet) if row < header]:
        notes.append(f"Skipped {rows_in_words(titles)} above the header.")
    return header, positions


def named(sheet: Sheet, name: str) -> int:
    """The last row with that name before its values begin, since a title may have it too; or 0."""
    header = 0
    positions: list[int] = []
    for row, cells in _rows(sheet):
        if any(_is_value(cells[position]) for position in positions):
            break
        if found := [k for k, cell in enumerate(cells) if folded(cell) == folded(name)]:
            header, positions = row, found
    return header


def heads_values(sheet: Sheet, name: str) -> bool:
    """A sheet that only explains the columns has the name too, but no times below it."""
    header = named(sheet, name)
    positions = [k for k, cell in enumerate(sheet.top[header - 1]) if folded(cell) == folded(name)]
    return any(_is_value(cells[k]) for cells in sheet.top[header:] for k in positions)


def in_words(sheet: Sheet) -> str:
    where, header = f"sheet {sheet.name!r}" if sheet.name else "the file", _likely(sheet)
    if not header:
        return f"{where} has no header"
    return f"{where} has the columns {listed([c for c in sheet.top[header - 1] if c != ''])}"


def filled(cells: _Row) -> int:
    return sum(cell != "" for cell in cells)


def _likely(sheet: Sheet) -> int:
    """The last row of words before the first full row with a value in it; or 0."""
    full = statistics.median_low(filled(cells) for _, cells in _rows(sheet))
    header = width = 0
    for row, cells in _rows(sheet):
        if any(map(_is_value, cells)):
            if max(filled(cells), width) >= full:
                break
        elif not all(map(is_missing, cells)) and filled(cells) >= width:
            # In a single column, a second row of words may be a bad value. Naming it settles that.
            if width == 1 == filled(cells) and row == header + 1 and not _is_name(cells):
                break
            header, width = row, filled(cells)
    return header


def _is_name(cells: _Row) -> bool:
    text = "".join(map(str, cells))
    return not text[0].isdigit() and text[0] not in "<>~≤≥≈" and any(map(str.isalpha, text))


def _position(sheet: Sheet, header: int, name: str) -> int:
    cells = sheet.top[header - 1]
    exact = [k for k, cell in enumerate(cells) if cell == name]
    positions = exact or [k for k, cell in enumerate(cells) if folded(cell) == folded(name)]
    if not positions:
        raise ValueError(f"there is no column {name!r}; {in_words(sheet)}")
    if len(positions) > 1:
        raise ValueError(f"row {header} names {len(positions)} columns {name!r}; rename the others")
    return positions[0]


def _only_column_of_times(sheet: Sheet, header: int) -> int:
    names = sheet.top[header - 1] if header else []
    body = list(zip(*(cells for row, cells in _rows(sheet) if row > header), strict=True))
    used = [k for k, name in enumerate(names) if name != ""]
    used = used or [k for k, cells in enumerate(body) if filled(cells)]
    numeric = [k for k in used if body and any(map(is_time, body[k]))]
    if len(used) == 1:
        return used[0]
    if len(numeric) == 1 and not _counts_up(body[numeric[0]]):
        return numeric[0]
    way_out = "pass one as column" if names else "add a header, and pass a name in it as column"
    raise ValueError(f"it is not clear which column has the times; {in_words(sheet)}; {way_out}")


def _counts_up(cells: _Row) -> bool:
    """Rising whole numbers are more likely to be serial numbers than times."""
    texts = [f"{cell:.15g}" if isinstance(cell, float) else cell for cell in cells]
    whole = [int(text) for text in texts if text.isdecimal()]
    return len(whole) == len(cells) and whole == sorted(set(whole))


def _is_value(cell: str | float) -> bool:
    return is_time(cell) or looks_like_a_timestamp(str(cell))


def _rows(sheet: Sheet) -> list[tuple[int, _Row]]:
    return [(row, cells) for row, cells in enumerate(sheet.top, start=1) if filled(cells)]
