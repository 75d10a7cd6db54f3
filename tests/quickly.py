"""Ways to shorten a notebook's run. `make test` also runs each notebook in full."""

from functools import cache

from tools.source.dependencies import Dependencies
from tools.source.page import read

QUICKLY = """
import matplotlib.figure, qlib.book
matplotlib.figure.Figure.savefig = lambda *_, **__: None
simulate = qlib.book.simulate
qlib.book.simulate = lambda *given, **named: simulate(*given, **named | {"runs": 2})
"""


@cache
def cells_that_simulate(path):
    """The ids of the cells that call `book.simulate`, or need a cell that does."""
    page, slow = read(path), {}
    for k, cell in page.code.items():
        if any("book.simulate" in statement.calls_within for statement in cell):
            slow[k] = cell
        elif slow:
            code = Dependencies([s for i in page.code if i <= k for s in page.code[i]])
            if set(code.needed_by(cell)) & {s for c in slow.values() for s in c}:
                slow[k] = cell
    return {page.cells[k].id for k in slow}
