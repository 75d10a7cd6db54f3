"""The worksheets that students hand in."""

import ast
import re

import nbformat
import pytest

from qlib.book._answers import MIME
from tools.outputs.notebooks import student_copy
from tools.outputs.worksheets import worksheet
from tools.source.contents import CHAPTERS
from tools.source.page import Exercise, read

pytestmark = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def exercises(chapter):
    """The label, kind, and the solution's text and code, of each closing exercise."""
    page = read(chapter)
    for exercise in page.all(Exercise):
        if exercise.cell in page.cells_under("Exercises"):
            solution = [k for k in exercise.cells if page.tagged(k, "solution")]
            text = [page.cells[k] for k in solution if k not in page.code]
            code = [page.cells[k] for k in solution if k in page.code]
            yield exercise.label, exercise.kind, text, code


def checks(notebook):
    lines = (line for cell in notebook.cells for line in cell.source.splitlines())
    return [line for line in lines if line.startswith('check("')]


def code_of(cells):
    return [cell.source for cell in cells if cell.cell_type == "code"]


def test_it_has_the_closing_exercises_and_their_checks_and_room_to_work(chapter):
    sheet = worksheet(read(chapter))
    nbformat.validate(sheet)
    assert len({cell.id for cell in sheet.cells}) == len(sheet.cells)
    head = sheet.cells[0].source
    assert head.startswith("# Worksheet") and "**Name:**" in head and f"]({chapter.name})" in head
    text = "\n".join(cell.source for cell in sheet.cells)
    assert not re.search(r"```\{|^:class:|\{equation|\*\*Check \d|## Recap", text, re.M)
    found = re.findall(r"^## (Exercise [\d.]+) \((.+?)\)\n(.+?)(?=^## |\Z)", text, re.M | re.S)
    assert [row[:2] for row in found] == [row[:2] for row in exercises(chapter)]
    for label, kind, body in found:
        assert ("try_cases(" if kind == "programming" else "goes here") in body, label
        assert "# Your code" in body or kind not in ("computation", "design"), label
    assert checks(sheet) == [
        line for line in checks(student_copy(read(chapter))) if "Exercise" in line
    ]


def test_no_solution_leaks(chapter):
    sheet = worksheet(read(chapter))
    assert not [cell.id for cell in sheet.cells if cell.get("outputs")]
    public = "\n".join(c.source for c in read(chapter).cells if not tagged(c, "solution"))
    text = "\n".join(cell.source for cell in sheet.cells)
    lines = {
        line.strip()
        for *_, prose, code in exercises(chapter)
        for cell in prose + code
        for line in cell.source.splitlines()
    }
    # A line that is also in the lesson is no secret, and a checker's line names what is asked for.
    asked = "\n".join(checks(sheet))
    secret = [line for line in lines if len(line) > 12 and line not in public + asked]
    assert secret and not [line for line in secret if line in text]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs cells from no names, in an empty folder. `tests/install` runs a sheet in a kernel."""
    monkeypatch.chdir(tmp_path)

    def printed(*cells):
        names = {}
        for cell in cells:
            exec(cell, names)
        return capsys.readouterr().out

    return printed


def test_it_runs_alone_before_any_work_is_done(chapter, run):
    sheet = worksheet(read(chapter))
    said = run(*code_of(sheet.cells))
    assert said.count("No answer yet.") == len(checks(sheet)) > 0
    assert said.count("Not yet. Case") == sum(tagged(cell, "starter") for cell in sheet.cells)
    assert "Right" not in said


def kept_results(code):
    tree = ast.parse(code)
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "book.answer":
            node.func, node.args, node.keywords = ast.Name("values.append"), node.args[:1], []
    return ast.unparse(tree)


def test_each_of_the_book_s_solutions_works_in_it_and_is_accepted(chapter, run):
    cells = worksheet(read(chapter)).cells
    shared = [c for c in cells if c.id in ("imports", "checker") or tagged(c, "checker")]
    starts = [k for k, cell in enumerate(cells) if cell.source.startswith("## Exercise")]
    for (label, kind, _, solution), start, end in zip(
        exercises(chapter), starts, [*starts[1:], None], strict=True
    ):
        own = code_of(cells[start:end])
        outputs = (out for cell in solution for out in cell.outputs)
        keys = [out.data[MIME] for out in outputs if MIME in out.get("data", {})]
        if kind in ("by hand", "proof"):
            work = f"values = {[key['value'] for key in keys]}"
        else:  # the student's result is what the solution gives to `book.answer`
            work = "\n".join(["values = []", *(kept_results(cell.source) for cell in solution)])
        given = [code for code in own if not code.startswith("check(")]
        typed = [code.replace('""', 'f"{values.pop(0):.4g}"') for code in own if code not in given]
        # Each starts afresh, so that it cannot lean on another exercise's names.
        said = run(*code_of(shared), *given, work, *typed)
        assert said.count("Right.\n") == len(keys), label
        assert ("Right. All" in said) == (kind == "programming"), label
