"""A script takes from its notebook all that its exhibit needs, and nothing else."""

import nbformat
import pytest

from tools.figures import scripts
from tools.figures.statements import needed_by, split


@pytest.mark.parametrize(
    ("cells", "kept"),
    [
        (["a = 1\nb = 2", "a = 3", "a"], ["a = 3"]),
        (["a = 1", "a += 1", "a"], ["a = 1", "a += 1"]),
        (["a = []\nb = 1\na.append(b)", "a"], ["a = []", "b = 1", "a.append(b)"]),
        (["a = {}\nfor k in 'x': a[k] = 1", "a"], ["a = {}", "for k in 'x': a[k] = 1"]),
        (["k = 1\nx = 2", "[k for k in 'x'], lambda x: x"], []),
        (["x = 1", "[x for x in range(x)]"], ["x = 1"]),
        (["a = 1\ndef f(): return a", "a = 2", "f()"], ["def f(): return a", "a = 2"]),
        (["a = 1\ndef f(a=a): return a", "f()"], ["a = 1", "def f(a=a): return a"]),
        (["import os\nos.abort()", "os"], ["import os"]),
    ],
)
def test_what_the_last_statement_needs(cells, kept):
    statements = split(cells)
    assert [s.text for s in needed_by(statements, [len(statements) - 1])[:-1]] == kept


def test_a_name_from_nowhere_is_an_error():
    with pytest.raises(NameError, match="no earlier cell defines b"):
        needed_by(split(["a = b"]), [0])


def test_a_refusal_stays_with_the_numbers_that_it_guards(tmp_path):
    cells = [
        "from qlib import book\nsize, other = 3, 1\nunused = 2",
        "assert size > 0, 'too small'\nassert unused > 0, 'beside the point'",
        "book.table(size, 'name')",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbformat.write(notebook, tmp_path / "page.ipynb")
    script = scripts.from_notebook(tmp_path / "page.ipynb")["name"]
    assert "too small" in script and "unused" not in script


def test_parameters_come_first_and_the_book_s_words_and_checks_go(tmp_path):
    cells = [
        "from qlib import book\ndef f(x): return x\nother = 1",
        "size = 3  # try 4\nassert size == 3\nbook.table(f(size), 'name', f'{other}', '.2f')",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbformat.write(notebook, tmp_path / "page.ipynb")
    assert scripts.from_notebook(tmp_path / "page.ipynb")["name"].split("\n\n") == [
        "from qlib import book",
        "size = 3  # try 4",
        "def f(x): return x",
        """book.save_in(".")\nbook.table(f(size), 'name', formats='.2f')""",
    ]
