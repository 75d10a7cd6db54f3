"""Write a figure's three formats, a table's LaTeX, and the data of either."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

from qlib.book._markup import for_excel, latex_table, not_a_formula

_UNDATED: dict[str, dict[str, Any]] = {
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
    "png": {},
}


def write_figure(fig: Figure, stem: Path) -> list[Path]:
    # The layout costs more than the drawing, so the three formats share one.
    fig.draw_without_rendering()
    with matplotlib.rc_context({"figure.constrained_layout.use": False}):
        fig.set_layout_engine(None)
        for suffix, metadata in _UNDATED.items():
            fig.savefig(f"{stem}.{suffix}", dpi=200, metadata=metadata)
    return [Path(f"{stem}.{suffix}") for suffix in _UNDATED]


def write_csv(frame: pd.DataFrame, stem: Path) -> Path:
    text = frame.map(not_a_formula).rename(columns=not_a_formula).to_csv(index=False)
    file = Path(f"{stem}.csv")
    file.write_bytes(for_excel(text).encode())
    return file


def write_latex(rows: Sequence[Sequence[str]], numeric: Sequence[bool], stem: Path) -> Path:
    """The cells are Markdown, and the first row has the headings."""
    file = Path(f"{stem}.tex")
    file.write_text(latex_table(rows, numeric), encoding="utf-8")
    return file
