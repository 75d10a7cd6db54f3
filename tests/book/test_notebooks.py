"""The notebooks' outputs."""

import doctest
import os
import re
import subprocess
import sys

import nbformat
import pytest

from tests.chapters import expected
from tools.checks import install, pdf_log
from tools.contents import CHAPTERS, NOTEBOOKS, ROOT
from tools.figures.__main__ import redraw

each_chapter = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def solutions(notebook):
    return [cell for cell in notebook.cells if "solution" in cell.metadata.get("tags", [])]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda p: p.stem)
def test_notebooks_are_committed_with_clean_outputs(path):
    """nbval silently passes a cell that was never run."""
    code = [cell for cell in read(path).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for output in (output for cell in code for output in cell.outputs):
        assert output.output_type != "error" and output.get("name") != "stderr"


def test_every_notebook_is_in_the_contents_and_every_chapter_on_the_front_page():
    assert set(ROOT.glob("chapters/[!.]*.ipynb")) <= set(NOTEBOOKS)
    front = "".join(cell.source for cell in read(NOTEBOOKS[0]).cells)
    assert not [chapter for chapter in CHAPTERS if f"]({chapter.name})" not in front]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda p: p.stem)
def test_jupyter_collapses_the_cells_that_the_site_does(path):
    for cell in read(path).cells:
        tags = set(cell.metadata.get("tags", []))
        hidden = {"hide-input", "remove-input", "folded"} & tags and "live" not in tags
        assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == bool(hidden)


@each_chapter
def test_each_exercise_has_a_solution_with_code(chapter):
    notebook = read(chapter)
    exercises = [cell.source for cell in notebook.cells if ":class: exercise" in cell.source]
    at_the_computer = [text for text in exercises if re.search(r"\((computation|design)\)\n", text)]
    assert len(exercises) >= max(12, 2 * len(at_the_computer))
    assert [cell.cell_type for cell in solutions(notebook)] == ["markdown", "code"] * len(exercises)


@each_chapter
def test_each_check_and_hand_calculation_records_an_answer(chapter):
    notebook = read(chapter)
    titles = [cell.source for cell in notebook.cells if ":class: exercise" in cell.source]
    for title, code in zip(titles, solutions(notebook)[1::2], strict=True):
        assert "book.answer(" in code.source or not re.search(r"} Check|\(by hand\)", title), title


def test_one_chapter_s_figures_and_tables_are_redrawn(tmp_path, monkeypatch):
    monkeypatch.setenv("QLIB_BOOK_ROOT", "")  # so that it is restored
    (tmp_path / "_build/figures").mkdir(parents=True)
    for name in ("3-old.svg", "4-other.svg"):
        (tmp_path / "_build/figures" / name).touch()
    files = {file.name: file for file in redraw(3, tmp_path)}
    assert {"3-loss.svg", "3-loss.pdf", "3-loss.png", "3-source-map.csv"} <= set(files)
    assert "3-old.svg" not in files and (tmp_path / "_build/figures/4-other.svg").exists()
    assert r"(17) & $q_0$ & Holds" in files["3-source-map.tex"].read_text(encoding="utf-8")
    assert "Mean wait (ms) & " in files["3-simulation.tex"].read_text(encoding="utf-8")


SABOTAGE = '''
"""Makes every public result of one paper module 0.1% too large."""
import dataclasses, functools, inspect, os
import numpy as np
import qlib.papers

depth = 0

def spoil(value):
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(spoil, value))
    if type(value).__name__ == "Solution":
        return type(value)(*map(spoil, dataclasses.astuple(value)))
    numeric = isinstance(value, float) or getattr(value, "dtype", None) in (float, complex)
    return value * 1.001 if numeric else value

def wrap(function):
    @functools.wraps(function)
    def spoiled(*args, **kwargs):
        global depth
        depth += 1
        try:
            value = function(*args, **kwargs)
        finally:
            depth -= 1
        return value if depth else spoil(value)
    return spoiled

module = getattr(qlib.papers, os.environ["SPOILED"])
for name in module.__all__:
    if inspect.isfunction(getattr(module, name)):
        setattr(module, name, wrap(getattr(module, name)))
'''


@each_chapter
def test_nbval_notices_a_tenth_of_a_percent(chapter, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(SABOTAGE, encoding="utf-8")
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-x", "--nbval", "--nbval-current-env", chapter],
        env=os.environ | {"SPOILED": expected(chapter.stem).PAPER, "PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    # A printed number has changed, or a cell's own comparison of two routes has failed.
    assert "Cell outputs differ" in run.stdout or "Not equal to tolerance" in run.stdout
    assert re.search(r"1 failed, \d+ passed", run.stdout)


def test_the_readme_example():
    example = doctest.DocTestParser().get_doctest(install.readme_example(), {}, "README", "", 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


def test_the_pdf_check_finds_each_kind_of_fault():
    faults = [
        "LaTeX Warning: Hyper reference `x' on page 3 undefined on input line 9.",
        "Missing character: There is no ? in font",
        r"Overfull \hbox (80.5pt too wide) detected at line 7",
        r"Overfull \vbox (50.1pt too high) detected at line 8",
    ]
    harmless = r"Overfull \hbox (1.5pt too wide) in paragraph"
    assert pdf_log.faults("\n".join([harmless, *faults])) == faults
