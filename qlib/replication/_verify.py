"""The report of `python -m qlib verify`."""

import math
import platform
import re
from collections.abc import Iterator

import numpy as np
import pandas as pd
import scipy

import qlib
from qlib.replication import discrepancies, methods, printed_cells
from qlib.replication._printed import decimals
from qlib.replication._published import named_values, published
from qlib.replication._sources import SOURCES

TOLERANCE = 1e-8
_MOST_FAULTS = 5  # listed for each source


def report(lists_all: bool = False) -> bool:
    """Print the report, and return whether everything is as the book publishes it."""
    libraries = {"NumPy": np, "SciPy": scipy, "pandas": pd}
    print(f"Five Queues, qlib {qlib.full_version()}")
    print(f"Python {platform.python_version()}", end="")
    print("".join(f", {name} {library.__version__}" for name, library in libraries.items()))
    print(
        f"Every value must agree, to a relative {TOLERANCE:g}, with an independent route and with\n"
        "the book. A printed cell matches if our value rounds to the same digits."
    )
    failed = []
    for source, name in SOURCES.items():
        print(f"\n{name}")
        try:
            frames = compute(source)
            faults = list(_faults(source, frames))
            _show(frames, lists_all)
        except Exception as error:  # the other sources still get their verdicts
            faults = [f"the calculation stopped with {error!r}"]
        for fault in faults[: None if lists_all else _MOST_FAULTS]:
            print(f"  FAILED: {_plain(fault)}")
        if len(faults) > _MOST_FAULTS and not lists_all:
            print(f"  {len(faults) - _MOST_FAULTS} more have failed, which --all lists.")
        failed += [name] * bool(faults)
    if failed:
        print(f"\nFAILED: {'; '.join(failed)}. These differ from what the book publishes.")
    else:
        print("\nPassed. Everything is as the book publishes it.")
    return not failed


def compute(source: str) -> list[pd.DataFrame]:
    return [
        methods(source),
        discrepancies(source),
        *([printed_cells()] if source == "elsayed" else []),
    ]


def _routes(frame: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    if "kind" in frame:
        return frame.computed, frame.independent
    return frame.iloc[:, -2], frame.iloc[:, -1]


def _faults(source: str, frames: list[pd.DataFrame]) -> Iterator[str]:
    today: dict[str, float | str] = {}
    for frame in frames:
        today |= (values := named_values(frame))
        ours, others = _routes(frame)
        names = [name for name in values if name.endswith(f"({str(ours.name).lower()})")]
        for name, one, other in zip(names, ours, others, strict=True):
            if not math.isclose(one, other, rel_tol=TOLERANCE):
                yield f"{name} is {one:.10g}, but the independent route gives {other:.10g}"
    book = published(source)
    for name in today | book:
        value, theirs = today.get(name, "missing"), book.get(name, "nan")
        if isinstance(value, str):
            is_same = value == theirs
        else:
            is_same = math.isclose(value, float(theirs), rel_tol=TOLERANCE)
        if not is_same:
            yield f"{name} is {value}, but the book has {theirs}"


def _show(frames: list[pd.DataFrame], lists_all: bool) -> None:
    by_method, three_ways, *printed = frames
    ours, others = _routes(by_method)
    largest = max(abs(ours / others - 1).max(skipna=False), 1e-16)
    print(
        f"  Its method and qlib's solver differ by at most {largest:.0e}, in {len(ours)} results."
    )
    _print_table(by_method if lists_all else by_method.iloc[:1])
    _print_table(three_ways.drop(columns="Quantity"))
    for cells in printed:
        is_match = cells.kind == "Match"
        print(
            f"  Of its {len(cells)} printed cells, {is_match.sum()} match if P(n < x) is read as "
            f"P(n <= x), and {cells.literally.sum()} if it is not."
        )
        listed = cells if lists_all else cells[~is_match]
        rounded = [f"{c.computed:.{decimals(c.printed)}f}" for c in listed.itertuples()]
        listed = listed.assign(computed=rounded)[["printed", "computed", "kind"]].reset_index()
        _print_table(listed.rename(columns=str.capitalize))


def _print_table(frame: pd.DataFrame) -> None:
    columns = []
    for heading, values in frame.items():
        is_number = pd.api.types.is_float_dtype(values)
        cells = [str(heading), *(f"{v:.6g}" if is_number else _plain(v) for v in values)]
        width = max(map(len, cells))
        columns.append([cell.rjust(width) if is_number else cell.ljust(width) for cell in cells])
    for row in zip(*columns, strict=True):
        print(f"    {'  '.join(row)}".rstrip())


def _plain(label: str) -> str:
    """For a terminal, which shows no LaTeX."""
    return re.sub(r"\\math\w+\{(\w+)\}|[$\\]", lambda match: match[1] or "", label)
