"""A script takes from its notebook all that its figure or table needs, and nothing else."""

import warnings

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from nbformat import v4

from qlib.book import _output
from tools.outputs import scripts
from tools.source.contents import NOTEBOOKS, ROOT
from tools.source.dependencies import Dependencies
from tools.source.page import FigureOrTable, Page, read
from tools.source.statements import split


def needed(*cells):
    statements = [s for k, cell in enumerate(cells, 1) for s in split(cell, f"cell {k}")]
    return [s.text for s in Dependencies(statements).needed_by(statements[-1:])[:-1]]


@pytest.mark.parametrize(
    ("cells", "kept"),
    [
        (["a = 1\nb = 2", "a = 3", "a"], ["a = 3"]),
        (["a = 1", "a += 1", "a"], ["a = 1", "a += 1"]),
        (["a = []\nb = 1\na.append(b)", "a"], ["a = []", "b = 1", "a.append(b)"]),
        (["a = []\nb = [1]\na.append(b)\na.append(2)", "b"], ["b = [1]"]),
        (["a = {}\nfor k in 'x': a[k] = 1", "a"], ["a = {}", "for k in 'x': a[k] = 1"]),
        (["k = 1\nx = 2", "[k for k in 'x'], lambda x: x"], []),
        (["x = 1", "[x for x in range(x)]"], ["x = 1"]),
        (["a = 1\ndef f(): return a", "a = 2", "f()"], ["def f(): return a", "a = 2"]),
        (["a = 1\ndef f(a=a): return a", "f()"], ["a = 1", "def f(a=a): return a"]),
        (["a: int = 1\nb = 2", "if not b: a = 3\nelse: c = a"], ["a: int = 1", "b = 2"]),
        (["a = 1\nclass A: a = 2", "a"], ["a = 1"]),
        (["a = [1]\nprint(a)\nb = a.copy()\nb[0] = 2", "a"], ["a = [1]"]),
    ],
)
def test_what_the_last_statement_needs(cells, kept):
    assert needed(*cells) == kept


@pytest.mark.parametrize(
    "change",
    [
        "np.fill_diagonal(Q, 7)",
        "np.fill_diagonal(a=Q, val=7)",
        "np.add.at(Q, [0, 0], 1)",
        "np.copyto(Q[0], 7)",
        "_ = np.put(Q, 0, 7)",
        "from numpy import fill_diagonal\nfill_diagonal(Q, 7)",
        "np.multiply(Q, 2, Q)",
        "R = np.exp(Q, out=Q)",
        "Q.sort(axis=0)",
        "Q.flat[::3] = 7",
        "row = Q[0]\nrow *= 7",
        "flat = Q.T.reshape(2, 2)\nflat[0] = 7",
        "np.asarray(Q)[0] = 7",
        "for k, row in enumerate(Q):\n    row[k] = 7",
        "both = [Q, 1]\nboth[0][0] = 7",
        "kept = {}\nkept['Q'] = Q\nkept['Q'] += 7",
        "A, B = Q, 1\nA -= 7",
        "def clear(M):\n    M[0] = 0\n    return 1\nunused = clear(Q)",
        "def first():\n    return Q[0]\nfirst()[1] = 7",
        "def reset():\n    global Q\n    Q = 7\nreset()",
        "if Q.sum() < 0:\n    Q = 7",
        "earlier = rng.random()",
        "earlier = [rng.exponential(2) for _ in range(3)]",
        "def draw(source):\n    return source.normal()\nearlier = draw(rng)",
        "from scipy import stats\nearlier = stats.expon.rvs(random_state=rng)",
        "rng.shuffle(Q.ravel())",
        "earlier = np.random.rand()",
        "earlier = next(numbers)",
        "try:\n    Q[5] = 1\nexcept IndexError as error:\n    Q[0] = len(str(error))",
    ],
)
def test_ordinary_numpy_is_followed(change):
    start = (
        "import numpy as np\nQ = np.array([[4.0, 3], [2, 1]])\nrng = np.random.default_rng(1)\n"
        "np.random.seed(1)\nnumbers = iter(range(9))"
    )
    for result in ("Q", "rng.random()", "np.random.rand()", "next(numbers)"):
        last, whole, sliced = f"result = {result}", {}, {}
        exec("\n".join([start, change, last]), whole)
        exec("\n".join([*needed(start, change, last), last]), sliced)
        np.testing.assert_array_equal(sliced["result"], whole["result"])


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["a = b"], "cell 1: it needs b, which no earlier cell"),
        (["a = 1", "exec('a = 2')", "a"], "cell 2: exec, eval"),
        (["from math import *", "pi"], "cell 1: .* import \\*"),
    ],
)
def test_what_cannot_be_followed_is_refused_with_its_cell(cells, message):
    with pytest.raises(ValueError, match=message):
        needed(*cells)


def script_of(*cells):
    notebook = v4.new_notebook(cells=list(map(v4.new_code_cell, cells)))
    return scripts.from_page(Page(ROOT / "page.ipynb", notebook))["name"]


def test_a_refusal_stays_with_the_numbers_that_it_guards():
    script = script_of(
        "from qlib import book\nsize, other = 3, 1\nunused = 2",
        "assert size > 0, 'too small'\nassert unused > 0, 'beside the point'",
        "book.table(size, 'name')",
    )
    assert "too small" in script and "unused" not in script


def test_parameters_come_first_and_the_book_s_words_and_checks_go():
    script = script_of(
        "from qlib import book\ndef f(x): return x\nother = 1",
        "size = 3  # try 4\nassert size == 3\nbook.table(f(size), 'name', f'{other}', '.2f')",
    )
    assert script.split("\n\n") == [
        "from qlib import book",
        "size = 3  # try 4",
        f"{scripts.SAVE}\ndef f(x): return x",
        "book.table(f(size), 'name', formats='.2f')",
    ]


def data_in(bundles):
    """The fingerprint of each figure, and the rows of each table."""
    lines = []
    for bundle in bundles:
        lines += [bundle["text/plain"].rpartition("\n")[2]] if "image/png" in bundle else []
        lines += [row for row in bundle.get("text/markdown", "").split("\n") if row[:1] == "|"]
    return lines


@pytest.mark.parametrize("page", [*map(read, NOTEBOOKS)], ids=lambda page: page.path.stem)
def test_each_script_gives_the_data_that_its_cell_shows(page, monkeypatch, tmp_path):
    """Without drawing or simulating. `tests/site` runs them in full, and compares their files."""
    shown = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Figure, "savefig", lambda *_, **__: None)
    monkeypatch.setattr(_output, "display", lambda bundle, **_: shown.append(bundle))
    cells = {part.name: part.cell for part in page.all(FigureOrTable)}
    for name, code in scripts.from_page(page).items():
        if "book.simulate(" in code or name not in cells:
            continue
        shown.clear()
        with plt.rc_context(), np.printoptions(), warnings.catch_warnings():
            exec(code.replace(scripts.SAVE, ""), {})
        committed = data_in(out.get("data", {}) for out in page.cells[cells[name]].outputs)
        assert data_in(shown) and set(data_in(shown)) <= set(committed), (
            f"{page.where(cells[name])}: the script of {name} gives other data than this cell's "
            "output. Run make notebooks. If that does not help, an earlier statement changes a "
            "value in a way that the script misses; write it as an assignment."
        )
