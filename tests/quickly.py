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
    page = read(path)
    statements = [statement for cell in page.code.values() for statement in cell]
    if not (slow := {s for s in statements if "book.simulate" in s.calls_within}):
        return set()
    code, start = Dependencies(statements), min(k for k in page.code if slow & set(page.code[k]))
    later = (k for k in page.code if k >= start)
    return {page.cells[k].id for k in later if slow & set(code.needed_by(page.code[k]))}
