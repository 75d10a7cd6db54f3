"""The plain data that a live cell leaves in `results`, checked and made ready to draw.

The site runs this file and `_markup.py` in the reader's browser, so they import nothing else but
NumPy and the standard library.
"""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from qlib.book import _markup


@dataclass(frozen=True)
class Graph:
    title: str
    x: list[float]
    curves: dict[str, list[float]]
    xlabel: str
    ylabel: str
    logx: bool
    dots: dict[str, tuple[float, float]]

    def for_the_page(self) -> dict[str, Any]:
        rows = [[self.xlabel, *self.curves], *zip(self.x, *self.curves.values(), strict=True)]
        return {
            "kind": "graph",
            "x": self.x,
            "series": list(self.curves),
            "curves": list(self.curves.values()),
            "dots": [self.dots.get(name) for name in self.curves],
            "axes": {"xlabel": self.xlabel, "ylabel": self.ylabel, "logx": self.logx},
            "csv": _csv(rows),
        }


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[str]
    values: list[list[Any]]
    text: list[list[str]]  # the first row has the headings
    note: str

    @property
    def numeric(self) -> list[bool]:
        columns = zip(*self.values, strict=True)
        return [all(isinstance(value, Real) for value in column) for column in columns]

    @property
    def caption(self) -> str:
        return _markup.markdown(f"{self.title}. {self.note}".strip())

    def for_the_page(self) -> dict[str, Any]:
        tex = _markup.latex_table(self.text, self.numeric, self.caption, file_name(self.title))
        return {
            "kind": "table",
            "note": self.note,
            "numeric": self.numeric,
            "cells": [[_markup.styled(cell) for cell in row] for row in self.text],
            "csv": _csv([self.columns, *self.values]),
            "tex": tex,
        }


def read(results: object) -> list[Graph | Table]:
    if not isinstance(results, Mapping):
        raise TypeError("results must be a dict that gives each title its graph or table")
    return [_read_one(str(title), item) for title, item in results.items()]


def for_the_page(results: object) -> list[dict[str, Any]]:
    return [
        {"title": item.title, "name": file_name(item.title), **item.for_the_page()}
        for item in read(results)
    ]


def file_name(title: str) -> str:
    return "-".join(re.findall(r"[a-z0-9]+", title.lower()))[:80] or "results"


def _read_one(title: str, item: Any) -> Graph | Table:
    if not isinstance(item, Mapping) or not (item.get("curves") or item.get("rows")):
        raise ValueError(f'results[{title!r}] must be a dict with some "curves" or some "rows"')
    return _graph(title, item) if "curves" in item else _table(title, item)


def _graph(title: str, item: Mapping[str, Any]) -> Graph:
    curves = {str(name): np.asarray(y, dtype=float) for name, y in item["curves"].items()}
    x = np.asarray(item.get("x", range(next(iter(curves.values())).size)))
    logx = bool(item.get("logx"))
    for name, values in {"x": x, **curves}.items():
        if not x.size or values.shape != (x.size,) or not np.isfinite(values).all():
            raise ValueError(f"in results[{title!r}], {name} needs one finite number for each x")
    if (np.diff(x) <= 0).any() or (logx and x[0] <= 0):
        raise ValueError(f"in results[{title!r}], x must rise{', from above 0' * logx}")
    dots = {
        str(name): (float(at), float(np.interp(at, x, curves[str(name)])))
        for name, at in item.get("dots", {}).items()
    }
    lists = {name: values.tolist() for name, values in curves.items()}
    labels = str(item.get("xlabel", "x")), str(item.get("ylabel", ""))
    return Graph(title, x.tolist(), lists, *labels, logx, dots)


def _table(title: str, item: Mapping[str, Any]) -> Table:
    columns, rows = item.get("columns", {}), [list(row) for row in item["rows"]]
    text = [[str(cell) for cell in row] for row in item.get("text", rows)]
    if len(text) != len(rows) or any(len(row) != len(columns) for row in (*rows, *text)):
        raise ValueError(f'in results[{title!r}], each row needs a value for each of the "columns"')
    headings = [str(heading) for heading in columns.values()]
    return Table(title, list(columns), rows, [headings, *text], str(item.get("note", "")))


def _csv(rows: Sequence[Sequence[Any]]) -> str:
    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows(map(_markup.not_a_formula, row) for row in rows)
    return _markup.for_excel(file.getvalue())
