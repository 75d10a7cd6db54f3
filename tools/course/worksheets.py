"""A chapter's closing exercises as a notebook of their own, for a student to hand in."""

import ast
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from nbformat import NotebookNode, v4

from tools.course.addresses import read_page
from tools.course.collapsing import collapsed
from tools.course.notebooks import EXERCISE, for_students
from tools.figures.statements import Statement, needed_by, split

_HEAD = """\
# Worksheet {number}. {title}

**Name:** *double-click here, and type your name*

These are the exercises of [chapter {number}]({file}). The numbers of equations and steps refer \
to that chapter.

Begin by running all the cells. To check a result, put it between the quotes of its `check`, and \
run that cell. Before you hand in the notebook, restart the kernel, run all the cells and save.

**The chapter's problem.** {problem}

{advice}"""
_ALWAYS = ("import numpy as np", "import qlib", "from qlib import book")


def worksheet_name(chapter: Path) -> str:
    return f"{chapter.stem}-worksheet.ipynb"


def worksheet(chapter: Path, url: str = "") -> NotebookNode:
    notebook = read_page(chapter)
    start, end = (_find(notebook, heading) for heading in ("Exercises", "Notes on the source"))
    # No solution is drawn on, so none can leak.
    lesson = split(
        cell.source
        for cell in notebook.cells[:start]
        if cell.cell_type == "code" and not _tagged(cell, "solution", "standalone")
    )
    imports, cells = set(_ALWAYS), []
    for part in _parts(notebook.cells[start + 1 : end]):
        needed = _needed(lesson, part)
        imports |= {ast.unparse(statement.node) for statement in needed if statement.is_import}
        if given := [statement for statement in needed if not statement.is_import]:
            work = next(k for k, cell in enumerate(part) if _tagged(cell, "starter", "solution"))
            part.insert(work, _given_cell(given, f"{part[0].id}-given"))
        cells += part
    head = _head(chapter, notebook.cells[0].source, notebook.cells[start].source)
    notebook.cells = [head, v4.new_code_cell(_import_lines(imports), id="imports"), *cells]
    notebook = for_students(notebook, chapter, url, worksheet_name(chapter))
    for cell in notebook.cells:
        if cell.cell_type == "markdown":  # headings, so that a marker can jump to an exercise
            cell.source = re.sub(r"^\*\*(Exercise [\d.]+ \(.+\))\*\*\n", r"## \1\n", cell.source)
        else:  # every output that is handed in is from the student's own run
            cell.outputs = []
    notebook.cells.insert(0, notebook.cells.pop(1))  # the title, and then the cell that installs
    return notebook


def _find(notebook: NotebookNode, heading: str) -> int:
    return next(k for k, cell in enumerate(notebook.cells) if f"## {heading}\n" in cell.source)


def _tagged(cell: NotebookNode, *tags: str) -> bool:
    return bool(set(tags) & set(cell.metadata.get("tags", [])))


def _head(chapter: Path, opening: str, exercises: str) -> NotebookNode:
    title, problem, _ = opening.split("\n\n", 2)
    text = _HEAD.format(
        number=chapter.name.partition("-")[0],
        title=title.removeprefix("# "),
        file=chapter.name,
        problem=problem,
        advice=exercises.partition("## Exercises\n")[2].strip(),
    )
    return v4.new_markdown_cell(text.strip(), id="worksheet")


def _parts(cells: list[NotebookNode]) -> Iterator[list[NotebookNode]]:
    """Each exercise, with the cells up to the next."""
    starts = {k for k, cell in enumerate(cells) if EXERCISE.search(cell.source)}
    for start, end in pairwise(sorted({0, *starts, len(cells)})):
        yield cells[start:end]


def _needed(lesson: list[Statement], part: list[NotebookNode]) -> list[Statement]:
    """The chapter's statements that an exercise's starter and its solution rest on."""
    exercise = EXERCISE.search(part[0].source)
    if not exercise or exercise[2] in ("by hand", "proof"):
        return []
    own = split(
        _without_mistakes(cell.source)
        for cell in part
        if cell.cell_type == "code" and _tagged(cell, "starter", "solution")
    )
    statements = [*lesson, *split(["try_cases = ..."]), *own]  # the checker's cell defines that
    found = needed_by(statements, range(len(statements) - len(own), len(statements)))
    return [statement for statement in lesson if statement in found]


def _without_mistakes(code: str) -> str:
    """A student need not compute the wrong answers that `book.answer` is told of."""
    tree = ast.parse(code)
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "book.answer":
            node.args, node.keywords = node.args[:1], []
    return ast.unparse(tree)


def _given_cell(statements: list[Statement], name: str) -> NotebookNode:
    """Each exercise gets its own, since a student's work on another may have changed a name."""
    code, functions = "", []
    for statement in statements:
        text = statement.text.strip("\n")
        if isinstance(statement.node, ast.FunctionDef):
            functions.append(f"{statement.node.name}()")
            text = f"\n\n{text}\n\n"
        code += f"{text}\n"
    code = re.sub(r"\n{4,}", "\n\n\n", code).strip()
    if not functions:
        return v4.new_code_cell(f"# From the chapter\n{code}", id=name)
    # Out of sight, since an exercise nearby asks for the method without looking back.
    return collapsed(f"From the chapter: {', '.join(functions)}", code, name)


def _import_lines(imports: set[str]) -> str:
    return "\n".join(sorted(imports, key=lambda line: ("qlib" in line, "from " in line, line)))
