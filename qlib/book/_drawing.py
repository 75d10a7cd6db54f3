"""The look of the book's figures."""

import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any
from weakref import WeakKeyDictionary

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch
from matplotlib.rcsetup import cycler

from qlib.book._palette import COLOURS

_WIDTH = 5.6  # inches: narrow enough that the lettering survives a phone's screen
PLOTTED: WeakKeyDictionary[Figure, pd.DataFrame] = WeakKeyDictionary()  # for a figure's CSV file


def use_style() -> None:
    """Set Matplotlib's defaults. Curves differ in dashes as well as in colour."""
    dashes = ["-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5))]
    # Each round of the colours shifts the dashes by one, so that 25 curves all differ.
    shifted = [dashes[(k + k // 5) % 5] for k in range(25)]
    settings: dict[Any, Any] = {
        "figure.figsize": (_WIDTH, 3.7),
        "figure.constrained_layout.use": True,
        "font.size": 11,
        "axes.prop_cycle": cycler(color=list(COLOURS.values()) * 5, linestyle=shifted),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "grid.color": "#e4e4e4",
        "lines.linewidth": 1.9,
        "legend.frameon": False,
        "legend.fontsize": 10.5,
        "legend.handlelength": 2.6,
        "legend.columnspacing": 1.2,
        "svg.hashsalt": "qlib",
        "pdf.fonttype": 42,
    }
    plt.rcParams.update(settings)


def plot(curves: pd.DataFrame, xlabel: str, ylabel: str, marked: bool = False, **axes: Any) -> Axes:
    """Draw each column against the index, with markers if `marked`. `axes` goes to `Axes.set`."""
    fig, ax = plt.subplots()
    PLOTTED[fig] = curves.reset_index(drop=True)
    PLOTTED[fig].insert(0, xlabel, curves.index.to_numpy(), allow_duplicates=True)
    for i, (label, values) in enumerate(curves.items()):
        marker = "os^Dv"[i % 5] if marked else None
        ax.plot(curves.index, values, label=label, marker=marker, markersize=4)
    if pd.api.types.is_integer_dtype(curves.index):
        ax.locator_params(axis="x", integer=True)  # first, so that `axes` can overrule it
    ax.set(xlabel=xlabel, ylabel=ylabel, **axes)
    if (count := curves.shape[1]) > 1:
        fits = sum(len(re.sub(r"\\[a-z]+|[$_^]", "", str(label))) + 7 for label in curves) <= 60
        fig.legend(loc="outside upper center", ncols=count if fits else 2)
    return ax


def state_diagram(
    states: Mapping[Hashable, tuple[float, float, str]],
    moves: Iterable[tuple[Hashable, Hashable, str, float]],
) -> Axes:
    """Draw states (x, y, label) about one unit apart, and moves (from, to, label, bend)."""
    places = {state: np.array(entry[:2]) for state, entry in states.items()}
    low = np.min(list(places.values()), axis=0) - (0.35, 0.62)
    high = np.max(list(places.values()), axis=0) + np.array((0.35, 0.62))
    _, ax = plt.subplots(figsize=(_WIDTH, _WIDTH * (high - low)[1] / (high - low)[0]))
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    discs = {}
    for state, (x, y, label) in states.items():
        shown = label != "…"
        discs[state] = Circle((x, y), 0.25, fc="#e3f0f8", ec=COLOURS["blue"], visible=shown)
        ax.add_patch(discs[state])
        ax.text(x, y, label, ha="center", va="center")
    for source, target, label, bend in moves:
        start, end = places[source], places[target]
        ends: dict[str, Any] = {"patchA": discs[source], "patchB": discs[target]}
        style: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 12}
        style["color"] = COLOURS["charcoal"]
        curve = f"arc3,rad={-bend}"
        ax.add_patch(
            FancyArrowPatch(tuple(start), tuple(end), connectionstyle=curve, **ends, **style)
        )
        left = np.array([start[1] - end[1], end[0] - start[0]])
        x, y = (start + end) / 2 + left * (bend / 2 + np.copysign(0.14, bend) / np.hypot(*left))
        ax.text(x, y, label, ha="center", va="center")
    return ax
