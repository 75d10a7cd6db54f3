"""Write a figure's three formats, a table's LaTeX, and the data of either."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

from qlib.book import _origin
from qlib.book._markup import for_excel, latex_table, not_a_formula


def write_figure(fig: Figure, stem: Path, parameters: Sequence[str]) -> list[Path]:
    """No file has a date, so that a rebuild gives the same bytes."""
    origin = "\n".join(_origin.lines(stem.name, parameters))
    formats: dict[str, dict[str, Any]] = {
        "svg": {"Description": origin, "Date": None},
        "pdf": {"Subject": origin, "CreationDate": None},
        "png": {"Description": origin},
    }
    # The layout costs more than the drawing, so the three formats share one.
    fig.draw_without_rendering()
    with matplotlib.rc_context({"figure.constrained_layout.use": False}):
        fig.set_layout_engine(None)
        for suffix, metadata in formats.items():
            fig.savefig(f"{stem}.{suffix}", dpi=200, metadata=metadata)
    return [Path(f"{stem}.{suffix}") for suffix in formats]


def write_csv(frame: pd.DataFrame, stem: Path) -> Path:
    text = frame.map(not_a_formula).rename(columns=not_a_formula).to_csv(index=False)
    file = Path(f"{stem}.csv")
    file.write_bytes(for_excel(text).encode())
    return file


def write_latex(
    rows: Sequence[Sequence[str]],
    numeric: Sequence[bool],
    stem: Path,
    caption: str,
    parameters: Sequence[str] = (),
) -> Path:
    """The cells are Markdown, and the first row has the headings."""
    file = Path(f"{stem}.tex")
    comments = "".join(f"% {line}\n" for line in _origin.lines(stem.name, parameters))
    file.write_bytes((comments + latex_table(rows, numeric, caption, stem.name)).encode())
    return file
