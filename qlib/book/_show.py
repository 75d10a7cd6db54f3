"""Show a live cell's results in a notebook, as the site shows them in the page."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.ticker import LogLocator, NullLocator, StrMethodFormatter

from qlib.book import _markup, _output, _results, _widgets
from qlib.book._drawing import plot

_MOST_MARKERS = 60  # as in `_web/graph.js`


def show(results: Mapping[str, Mapping[str, Any]]) -> None:
    """Show the graphs and tables that a cell has computed as plain data, each under its title.

    A graph has "curves", a dict from names to values. It may have "x" (otherwise 0, 1, 2, ...),
    "xlabel", "ylabel", "logx", and "dots", a dict from a curve's name to the x to mark on it.

    A table has "columns", a dict from names to headings, and "rows" of values. It may also
    have the same rows as "text" to show, and a "note".

    After `save_in`, they are written to files that are named after their titles.
    """
    if _output.building() and not _output.saving():
        data = _widgets.data_element({"results": _results.for_the_page(results)}, "results-data")
        _output.say(f"```{{raw}} html\n{data}\n```")
        return
    for item in _results.read(results):
        name = _results.file_name(item.title)
        if isinstance(item, _results.Graph):
            _draw(item)
            _output.figure(name, _markup.markdown(f"{item.title}."), alt=item.title)
        else:
            values = pd.DataFrame(item.values, columns=item.columns)
            _output.show_table(item.text, item.numeric, name, item.caption, values)


def _draw(graph: _results.Graph) -> None:
    curves = pd.DataFrame(graph.curves, graph.x)
    marked = len(curves) <= _MOST_MARKERS and pd.api.types.is_integer_dtype(curves.index)
    ax = plot(curves, graph.xlabel, graph.ylabel, marked)
    for name, line in zip(curves, ax.lines, strict=False):
        if name in graph.dots:
            ax.plot(*graph.dots[name], "o", color=line.get_color())
    ax.set_ylim(bottom=min(0, curves.min(axis=None)))
    if graph.logx:
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set_minor_locator(NullLocator())
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
