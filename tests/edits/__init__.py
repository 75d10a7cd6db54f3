"""A reader's edits to the live cells, and what `qlib` says that the cells should then print.

Each chapter has a module, named as in `tests/chapters`, with:

DEFAULTS      The parameters of its steps, as the book has them.
draw          From a random generator: other values, over wide ranges and at the edges.
INVALID       Edits that describe no queue.
REFUSED_STEP  A step, and an edit of it that the steps refuse.
expected      From the parameters: for each cell, a function for the numbers that it prints.

`python -m tests.edits` counts each chapter's refusals, by cell and by cause.
"""

import ast
import json
import re
import runpy
import sys
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module

import numpy as np

from qlib.book import _results
from tests.live_cells import source, tagged
from tools.source.contents import ROOT, module_name

EDITS = 200
_NUMBER = re.compile(r"(?<![\w(.-])-?(?:\d+\.?\d*(?:e[-+]\d+)?%?|nan|inf)(?![\w)])")


@dataclass
class Output:
    text: str = ""
    error: str = ""
    refused: bool = False
    results: list = field(default_factory=list)


@dataclass
class Rounded:
    """An array's numbers. NumPy drops their last zeros, so the text does not show the rounding."""

    values: object
    decimals: int
    figures: int = 16


def cases(chapter):
    return import_module(f"{__name__}.{module_name(chapter.stem)}")


def log_uniform(rng, low, high):
    """With four significant figures, as a reader might type it."""
    return float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.4g}")


def size(rng, most):
    return int(log_uniform(rng, 1, most + 1))


def one_of(rng, *options):
    return options[rng.integers(len(options))]


def edited(code, values):
    """The code, with another value in each plain assignment to one of the names."""

    def replace(target, value):
        if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
            return ast.Tuple([*map(replace, target.elts, value.elts)], ast.Load())
        names = {node.id for node in ast.walk(value) if isinstance(node, ast.Name)}
        is_plain = names <= {"np", "range", "paper_services", "paper_groups"}
        if not (isinstance(target, ast.Name) and target.id in values and is_plain):
            return value
        text = repr(values[target.id])
        text = f"np.array({text})" if ast.unparse(value).startswith("np.array(") else text
        return ast.parse(text, mode="eval").body

    tree = ast.parse(code)
    for node in tree.body:
        if isinstance(node, ast.Assign):
            node.value = replace(node.targets[0], node.value)
    return ast.unparse(tree)


@cache
def _runner():
    stdin = sys.stdin
    run = runpy.run_path(str(ROOT / "_static/python/runner.py"))["run"]
    sys.stdin = stdin
    return run


def run_cells(cells):
    """With the page's own runner. Each cell has a name and its code."""
    outputs = {}

    def hear(message):
        message = json.loads(message)
        if message["kind"] == "cell":
            outputs[message["name"]] = Output()
            return
        output = next(reversed(outputs.values()))
        if message["kind"] == "text":
            output.text += message["text"]
        elif message["kind"] == "results":
            output.results = message["results"]
        else:
            output.error, output.refused = message["text"], message["refused"]

    request = json.dumps([{"shown": True, **cell} for cell in cells])
    _runner()(request, hear, _results.for_the_page)
    for output in outputs.values():  # your-queue prints this refusal, and keeps its other results
        output.text, refusal, reason = output.text.partition("not found, since ")
        if refusal:
            output.error, output.refused = reason, True
    return outputs


@cache
def _live(chapter):
    return {cell["id"]: cell for cell in tagged(chapter, "live")}


def run(chapter, values, last="your-queue", only=None):
    """The steps and then the cell `last`. The edit goes into all of them, or into `only` one."""
    cells = []
    for name, cell in _live(chapter).items():
        stands_alone = "standalone" in cell["metadata"]["tags"]
        if name == last or not stands_alone:
            code = edited(source(cell), values) if only in (None, name) else source(cell)
            cells.append({"name": name, "code": code, "draws": stands_alone})
        if name == last:
            return run_cells(cells)


def wrong_numbers(output, expected):
    """Each printed number that is off in a digit that it shows, beside the true one."""
    true = []
    for entry in expected:
        rounding = entry if isinstance(entry, Rounded) else None
        values = np.ravel(entry.values if rounding else entry)
        if len(values) > 1000 and "..." in output.text:  # NumPy shows only the ends
            values = [*values[:3], *values[-3:]]
        true += [(value, rounding) for value in values]
    printed = _NUMBER.findall(output.text)
    if len(printed) > len(true) or (len(printed) < len(true) and not _is_cut_short(output)):
        return [("the count", len(printed), len(true))]
    pairs = zip(printed, true, strict=False)
    return [(text, value) for text, (value, how) in pairs if not _agrees(text, value, how)]


def _is_cut_short(output):
    return output.refused or output.text.count("\n") >= 500


def _agrees(text, value, rounding):
    if text.endswith("%"):
        text, value = text[:-1], 100 * value
    digits, _, exponent = text.partition("e")
    unit = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
    if rounding:
        last_figure = 10.0 ** (np.floor(np.log10(abs(value) + 1e-300)) + 1 - rounding.figures)
        unit = min(unit, max(10.0 ** (int(exponent or 0) - rounding.decimals), last_figure))
    elif float(text) == 0 and text.startswith("-"):
        return False
    # A value at the very middle of two roundings may go either way.
    return abs(float(text) - value) <= 0.55 * unit


def each_edit(chapter, count=EDITS, seed=0):
    module, rng = cases(chapter), np.random.default_rng(seed)
    for _ in range(count):
        values = module.DEFAULTS | module.draw(rng)
        yield values, run(chapter, values)
