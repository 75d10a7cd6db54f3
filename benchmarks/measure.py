"""Time and memory of a piece of work, and the tables that report them."""

import statistics
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

RESULTS = Path(__file__).parent / "results"

Work = Callable[[], Any]
"""Builds its model afresh on each call, so that no cache answers."""


def timed(work: Work, budget: float = 2.0) -> tuple[float, Any]:
    """The median time of as many runs as fit in `budget` seconds, and the answer."""
    times: list[float] = []
    while sum(times) < budget and len(times) < 2000:
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return statistics.median(times), answer


def peak_bytes(work: Work) -> int:
    """The most memory that Python and NumPy hold during the work, above what they held before."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def figure(value: float) -> str:
    """Two significant digits, which is all that a timing deserves."""
    rounded = float(f"{value:.2g}")
    return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:g}"


def seconds(value: float) -> str:
    unit, size = ("s", 1) if value >= 0.1 else ("ms", 1e-3) if value >= 1e-4 else ("µs", 1e-6)
    return f"{figure(value / size)}\N{NO-BREAK SPACE}{unit}"


def megabytes(value: float) -> str:
    return f"{figure(value / 1e6)}\N{NO-BREAK SPACE}MB"


def report(name: str, rows: list[dict[str, str]]) -> None:
    """Print a table, and store it for the page "Accuracy and speed"."""
    table = pd.DataFrame(rows)
    table.to_csv(RESULTS / f"{name}.csv", index=False)
    print(table.to_string(index=False), end="\n\n", flush=True)
