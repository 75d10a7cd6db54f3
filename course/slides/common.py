"""What the decks share: numbers as TeX, and drawings in a slide's shape and colours."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from numpy.typing import ArrayLike

from qlib import book
from tools.source.package import COLOURS

BLUE, ORANGE, GREEN, GREY = COLOURS["blue"], COLOURS["orange"], COLOURS["green"], "#555555"


def exact(value: float) -> Fraction:
    """The small fraction that a computed value is."""
    fraction = Fraction(value).limit_denominator(10_000)
    if abs(fraction - value) > 1e-12:
        raise ValueError(f"{value} is not a small fraction; show it as a decimal")
    return fraction


def frac(value: float) -> str:
    top, bottom = exact(value).as_integer_ratio()
    return str(top) if bottom == 1 else rf"\tfrac{{{top}}}{{{bottom}}}"


def power(value: float) -> str:
    digits, exponent = f"{value:.1e}".split("e")
    return rf"{digits} \times 10^{{{int(exponent)}}}"


def row(values: ArrayLike, style: str = "g", between: str = r",\ ") -> str:
    """`style` is a format, or "/" for fractions."""
    entries = np.ravel(values) + 0.0  # which ends a negative zero
    return between.join(frac(x) if style == "/" else format(x, style) for x in entries)


def matrix(values: ArrayLike, style: str = "g") -> str:
    rows = r" \\ ".join(row(line, style, " & ") for line in np.asarray(values))
    return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"


def plot(
    curves: pd.DataFrame,
    xlabel: str,
    ylabel: str,
    colours: Sequence[str] = (BLUE, ORANGE, GREEN),
    height: float = 2.8,
    **axes: Any,
) -> Axes:
    """As `book.plot`, but as wide as a slide, on which 11 points are then about 22 pixels."""
    plt.rcParams["figure.figsize"] = 6.6, height
    plt.rcParams["axes.prop_cycle"] = plt.cycler(
        color=colours, linestyle=["-", "--", "-."][: len(colours)]
    )
    return book.plot(curves, xlabel, ylabel, **axes)


def point_out(ax: Axes, x: float, y: float, text: str, colour: str, **place: Any) -> None:
    ax.plot(x, y, "o", color=colour, markersize=7)
    place = {"xytext": (6, 6), "textcoords": "offset points"} | place
    ax.annotate(text, (x, y), color=colour, weight="bold", **place)


def target_line(ax: Axes, target: float) -> None:
    ax.axhline(target, color=GREY, linestyle=":", linewidth=1.2)
    ax.annotate(" target", (0, target), xycoords=ax.get_yaxis_transform(), color=GREY, va="bottom")


def fit_diagram(ax: Axes, per_unit: float) -> None:
    """Give it so many inches to its unit, and grey states, since colours have other meanings."""
    plt.gcf().set_size_inches(per_unit * np.ptp([ax.get_xlim(), ax.get_ylim()], axis=1) + 0.1)
    for disc in ax.findobj(Circle):
        disc.set(facecolor="#f0f0f0", edgecolor=GREY)


def cut(ax: Axes, x: float, low: float, high: float) -> None:
    ax.plot([x, x], [low, high], color=GREY, linestyle="--", linewidth=1.3)
    ax.text(x, 0, "cut", color=GREY, ha="center", va="center", bbox={"color": "white", "pad": 1})


def chain(
    names: Sequence[str], up: Sequence[str], down: Sequence[str], cuts: Sequence[int] = ()
) -> Axes:
    """States in a row, with the rates between them, and a cut after each state in `cuts`."""
    ax = book.state_diagram(
        {k: (k, 0, name) for k, name in enumerate(names)},
        [(k, k + 1, rate, 0.5) for k, rate in enumerate(up)]
        + [(k + 1, k, rate, 0.5) for k, rate in enumerate(down)],
    )
    ax.set_ylim(-0.5, 0.5)
    fit_diagram(ax, per_unit=0.98)
    for k in cuts:
        cut(ax, k + 0.5, -0.27, 0.27)
    return ax
