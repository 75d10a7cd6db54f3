"""A chapter's closing exercises as a notebook of their own, for a student to hand in.

It has the chapter's first paragraph, the section "Exercises", and the statements of the lesson that
each exercise's code needs. So a solution may use the lesson's names, but not another solution's.
"""

import ast
import copy

from nbformat import NotebookNode, v4

from tools.outputs.notebooks import assemble, collapse, student_cells
from tools.source import templates
from tools.source.dependencies import Dependencies
from tools.source.page import AT_THE_COMPUTER, Exercise, Page
from tools.source.statements import Statement, split
from tools.source.urls import worksheet_name

_ALWAYS = ("import numpy as np", "import qlib", "from qlib import book")


def worksheet(page: Page) -> NotebookNode:
    start, *closing = page.cells_under("Exercises")
    exercises = [exercise for exercise in page.all(Exercise) if exercise.cell in closing]
    parts = {k: list(student_cells(page, k)) for k in closing}

    imports = set(_ALWAYS)
    for exercise in exercises:
        question = parts[exercise.cell][0]  # gets a heading, so that a marker can jump to it
        question.source = question.source.replace(f"**{exercise.title}**", f"## {exercise.title}")
        if exercise.kind not in AT_THE_COMPUTER:
            continue
        work = [k for k in exercise.cells if page.tagged(k, "starter", "solution")]
        given = []
        for statement in _needed(page, start, work):
            if statement.is_import:
                imports.add(ast.unparse(statement.node))
            else:
                given.append(statement)
        if given:
            parts[work[0]].insert(0, _given_cell(given, f"{question.id}-given"))

    lines = sorted(imports, key=lambda line: ("qlib" in line, "from " in line, line))
    head = templates.text("worksheet.md", page=page, start=start).strip()
    cells = [
        v4.new_markdown_cell(head, id="worksheet"),
        v4.new_code_cell("\n".join(lines), id="imports"),
    ]
    for part in parts.values():
        cells += part

    notebook = assemble(page, cells, exercises, worksheet_name(page.path))
    for cell in notebook.cells:
        cell.get("outputs", []).clear()  # every output that is handed in is the student's own
    notebook.cells.insert(0, notebook.cells.pop(1))  # the title, and then the cell that installs
    return notebook


def _needed(page: Page, start: int, work: list[int]) -> list[Statement]:
    """The statements before cell `start` that the cells `work` rest on. None is a solution's."""
    lesson: list[Statement] = []
    own: list[Statement] = []
    for k, statements in page.code.items():
        if k in work:
            own += map(_without_mistakes, statements)
        elif k < start and not page.tagged(k, "solution", "standalone"):
            lesson += statements
    checker = split("try_cases = ...")  # the worksheet has its cell anyway
    found = Dependencies([*lesson, *checker, *own]).needed_by(own)
    return [statement for statement in lesson if statement in found]


def _without_mistakes(statement: Statement) -> Statement:
    """A student need not compute the wrong answers that `book.answer` is told of."""
    tree = copy.deepcopy(statement.node)
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "book.answer":
            node.args, node.keywords = node.args[:1], []
    return split(ast.unparse(tree), statement.place)[0]


def _given_cell(statements: list[Statement], name: str) -> NotebookNode:
    """Each exercise gets its own, since a student's work on another may have changed a name."""
    code = ""
    functions = []
    after_function = False
    for statement in statements:
        is_function = isinstance(statement.node, ast.FunctionDef)
        if is_function:
            functions += [f"{function}()" for function in statement.binds]
        code += "\n\n\n" if is_function or after_function else "\n"
        code += statement.text.strip("\n")
        after_function = is_function

    if not functions:
        return v4.new_code_cell(f"# From the chapter{code}", id=name)
    # Out of sight, since an exercise nearby asks for the method without looking back.
    cell = v4.new_code_cell(code.strip(), id=name)
    return collapse(cell, f"From the chapter: {', '.join(functions)}")
