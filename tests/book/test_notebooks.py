"""The notebooks' outputs."""

import doctest
import os
import re
import subprocess
import sys

import pytest

from tests import pdf_log
from tests.advice import advise
from tests.chapters import expected
from tests.readme import readme_example
from tools.outputs import refresh, scripts
from tools.source.contents import CHAPTERS, NOTEBOOKS, ROOT
from tools.source.page import Exercise, Page, read

each_chapter = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda p: p.stem)
def test_notebooks_are_committed_with_clean_outputs(path):
    """nbval silently passes a cell that was never run."""
    code = [cell for cell in read(path).cells if cell.cell_type == "code"]
    counts = [cell.execution_count for cell in code]
    assert counts == list(range(1, len(code) + 1)), f"{path.name}: run make notebooks"
    for cell in code:
        kinds = {output.get("name", output.output_type) for output in cell.outputs}
        assert not kinds & {"error", "stderr"}, (
            f"{path.name}, id {cell.id}: mend its warning or error"
        )


def test_every_notebook_is_in_the_contents_and_every_chapter_on_the_front_page():
    assert set(ROOT.glob("chapters/[!.]*.ipynb")) <= set(NOTEBOOKS)
    front = "".join(cell.source for cell in read(NOTEBOOKS[0]).cells)
    assert not [chapter for chapter in CHAPTERS if f"]({chapter.name})" not in front]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda p: p.stem)
def test_jupyter_collapses_the_cells_that_the_site_does(path):
    for cell in read(path).cells:
        tags = set(cell.metadata.get("tags", []))
        hidden = {"hide-input", "remove-input", "folded"} & tags and "live" not in tags
        assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == bool(hidden), (
            f"{path.name}: run make notebooks"
        )


@each_chapter
def test_each_check_and_hand_calculation_records_an_answer(chapter):
    page = read(chapter)
    for exercise in page.all(Exercise):
        calls = {c for k in exercise.cells for s in page.code.get(k, []) for c in s.calls_within}
        if exercise.kind in ("", "by hand") and "book.answer" not in calls:
            advise(page.where(exercise.cell), "give its result to book.answer, for an answer box")


@pytest.mark.parametrize("page", [*map(read, CHAPTERS)], ids=lambda page: page.path.stem)
def test_the_algorithm_stands_just_above_the_cell_that_runs_it(page):
    box = page.find(f"algorithm-{page.number}-1")
    assert box and page.cells[box.cell + 1].id == "your-queue", (
        f"{page.path.name}: put a box 'Algorithm {page.number}.1' before the cell your-queue"
    )


@pytest.mark.slow
def test_one_chapter_s_figures_and_tables_are_redrawn(tmp_path, monkeypatch):
    monkeypatch.setenv("QLIB_BOOK_ROOT", "")  # so that it is restored
    monkeypatch.setattr(refresh, "ROOT", tmp_path)
    monkeypatch.setattr(refresh, "RUNS", tmp_path)
    for module in (refresh, scripts):
        monkeypatch.setattr(module, "FIGURES", tmp_path / "_build/figures")
    (tmp_path / "_build/figures").mkdir(parents=True)
    for name in ("3-old.svg", "4-other.svg"):
        (tmp_path / "_build/figures" / name).touch()
    files = {file.name: file for file in refresh.redraw(Page(CHAPTERS[2]))}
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


@pytest.mark.slow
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
    example = doctest.DocTestParser().get_doctest(readme_example(), {}, "README", "", 0)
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
