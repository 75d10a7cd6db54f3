"""Sliders over results computed in advance. A script only chooses a view and draws it."""

from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from qlib.book import _fingerprint
from qlib.book._drawing import plot
from qlib.book._output import saving, show_figure


class Slider(NamedTuple):
    """A slider's label, the values that it can take, and the one that it starts on."""

    label: str
    values: Sequence[float]
    start: float


class View(NamedTuple):
    """One setting of the sliders: curves by column, a plain sentence, and an x to mark."""

    curves: pd.DataFrame
    sentence: str
    mark: float | None = None


def explorer(
    view: Callable[..., View],
    sliders: Sequence[Slider],
    *,
    name: str,
    caption: str = "",
    alt: str = "",
    xlabel: str,
    ylabel: str,
    ylim: tuple[float, float],
    log: bool = False,
) -> None:
    """Call `view` for every setting of the sliders. A printed page shows the starting setting."""
    settings = product(*([slider.start] if saving() else slider.values for slider in sliders))
    views = {values: view(*values) for values in settings}
    first = views[tuple(slider.start for slider in sliders)]
    ax = plot(first.curves, xlabel, ylabel, ylim=ylim, yscale="log" if log else "linear")
    if first.mark is not None:
        ax.axvline(first.mark, color="#777777", linewidth=1)
    data = {
        "kind": "explorer",
        "sliders": [slider._asdict() | {"values": list(slider.values)} for slider in sliders],
        "axes": {"xlabel": xlabel, "ylabel": ylabel, "ylim": ylim, "log": log},
        "x": first.curves.index.tolist(),
        "series": first.curves.columns.tolist(),
        "views": [
            {
                "curves": [[float(f"{y:.4g}") for y in curve] for curve in v.curves.to_numpy().T],
                "sentence": v.sentence,
                "mark": v.mark,
            }
            for v in views.values()
        ],
    }
    curves = np.vstack([v.curves for v in views.values()]).T
    marks = [v.mark or 0 for v in views.values()]
    fingerprint = _fingerprint.of_series([first.curves.index, marks, *curves])
    show_figure(name, caption, alt, fingerprint, first.sentence, data)
