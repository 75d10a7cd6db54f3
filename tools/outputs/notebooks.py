"""A page as a notebook that runs anywhere: plain Markdown, and checks in place of solutions."""

import copy
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from nbformat import NotebookNode, v4

import qlib
from tools.outputs.links import LINK, relink, relink_captions
from tools.source import edition, templates
from tools.source.markdown import Directive, replace_directives
from tools.source.package import KEY_VERSION, MIME, encode
from tools.source.page import Exercise, Page
from tools.source.statements import Statement

_TITLES = {
    "book.running_queue": "The running queue",
    "book.explorer": "The explorer",
    "book.figure": "The figure",
    "book.table": "The table",
    "book.say": "The result",
}


def student_copy(page: Page) -> NotebookNode:
    cells: list[NotebookNode] = []
    for k in range(len(page.cells)):
        cells += student_cells(page, k)
    return assemble(page, cells, page.all(Exercise), f"{page.path.stem}.ipynb")


def reading_copy(page: Page) -> NotebookNode:
    """The page's text and tables, with nothing to run."""
    cells: list[NotebookNode] = []
    for k, cell in enumerate(page.cells):
        if k not in page.code:
            cells += student_cells(page, k)
        elif shown := "\n\n".join(output.data["text/markdown"] for output in cell.outputs):
            cells.append(v4.new_markdown_cell(_plain_markdown(shown, page), id=cell.id))
    return assemble(page, cells, [], f"{page.path.stem}.ipynb")


def student_cells(page: Page, k: int) -> Iterator[NotebookNode]:
    """What a student gets for cell `k`. A solution gives way to room to work, and to its checks."""
    cell = copy.deepcopy(page.cells[k])
    if page.tagged(k, "solution"):
        yield from _in_place_of_solution(page, k)
        return
    if k not in page.code:
        cell.source = _plain_markdown(cell.source, page)
    elif page.tagged(k, "checker"):  # its first line says what it is
        comment, _, cell.source = cell.source.partition("\n")
        collapse(cell, comment.removeprefix("# "))
    elif cell.metadata.get("jupyter", {}).get("source_hidden"):
        collapse(cell, _title_of(page.code[k]))
    yield cell


def _title_of(code: list[Statement]) -> str:
    for call, title in _TITLES.items():
        if any(call in statement.calls_within for statement in code):
            return title
    return "Imports" if code[0].is_import else "The calculation"


def _in_place_of_solution(page: Page, k: int) -> Iterator[NotebookNode]:
    exercise = next(exercise for exercise in page.all(Exercise) if k in exercise.cells)
    cell_id = page.cells[k].id
    checks = [
        f'check("{label}", "")  # {answer["what"]} ({answer["rule"]})'
        for cell, label, answer in _answers(page, exercise)
        if cell == k
    ]
    if checks:
        yield v4.new_code_cell("\n".join(checks), id=cell_id)

    if k in page.code:
        return
    if exercise.kind in ("computation", "design"):
        yield v4.new_code_cell("# Your code", id=f"{cell_id}-code")
    if exercise.kind not in ("", "programming"):
        prompt = "Your proof" if exercise.kind == "proof" else "Your reasoning"
        yield v4.new_markdown_cell(f"*{prompt} goes here.*", id=cell_id)


def assemble(
    page: Page, cells: list[NotebookNode], exercises: Iterable[Exercise], name: str
) -> NotebookNode:
    """The notebook of these cells from `page`, to be saved as `name`."""
    data = []
    for cell in cells:
        for _, path, _ in LINK.findall(cell.source):
            if path.endswith(".csv"):
                data.append(page.path.parent / path)

    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = relink(cell.source, page, name)
            continue
        cell.execution_count = None
        cell.source = relink_captions(cell.source, page, name)
        for shown in (output.get("data", {}) for output in cell.outputs):
            if "text/markdown" in shown:
                shown["text/markdown"] = relink(shown["text/markdown"], page, name)

    code = [k for k, cell in enumerate(cells) if cell.cell_type == "code"]
    answers = {label: answer for e in exercises for _, label, answer in _answers(page, e)}
    if answers:
        cells.insert(code[0] + 1, _checker_cell(answers))
    if code:
        cells.insert(0, _install_cell(data))
    return NotebookNode(page.notebook | {"cells": cells})


def collapse(cell: NotebookNode, title: str) -> NotebookNode:
    """JupyterLab reads `source_hidden`, and Colab `cellView` and the title. VS Code has no way."""
    cell.source = f"# @title {title}\n{cell.source}"
    cell.metadata.update(cellView="form", jupyter={"source_hidden": True})
    return cell


def _plain_markdown(source: str, page: Page) -> str:
    def plain(block: Directive) -> str:
        body = replace_directives(block.body, plain)
        if block.name == "literalinclude":
            text = (page.path.parent / block.title).read_text(encoding="utf-8")
            return f"```{block.options['language']}\n{text}```"
        if block.name not in ("admonition", "table"):
            reason = "a student's notebook can show only {admonition} and {table}"
            raise ValueError(f"{page.path.name}: replace {{{block.name}}}, since {reason}")
        if "dropdown" in block.classes:
            return f"<details><summary>{block.title}</summary>\n\n{body}\n\n</details>"
        return f"**{block.title}**\n\n{body}"

    # Dollar signs are the one way to display mathematics that every notebook viewer knows.
    text = replace_directives(edition.fill(source), plain)
    return text.replace(r"\begin{equation*}", "$$").replace(r"\end{equation*}", "$$")


def _answers(page: Page, exercise: Exercise) -> Iterator[tuple[int, str, dict[str, Any]]]:
    """Those given to `book.answer`, each with its cell and the label that a student types."""
    found = []
    for k in exercise.cells:
        for output in page.cells[k].get("outputs", []):
            if MIME in output.get("data", {}):
                found.append((k, output["data"][MIME]))
    letters = ascii_lowercase if len(found) > 1 else [""]
    for letter, (k, answer) in zip(letters, found, strict=False):
        yield k, exercise.label + letter, answer


def _checker_cell(answers: dict[str, Any]) -> NotebookNode:
    key = encode({"version": KEY_VERSION, "answers": answers})  # see `qlib.book.checker`
    lines = "\n".join(f'    "{line}"' for line in textwrap.wrap(key, 72))
    title = 'Defines check(), for the exercises. Write an answer as in check("...", "1/4").'
    return collapse(v4.new_code_cell(f"check = book.checker(\n{lines}\n)", id="checker"), title)


def _install_cell(data: list[Path]) -> NotebookNode:
    source = templates.text("install-cell.txt", version=qlib.full_version(), data=data)
    title = "Run this cell first. It installs qlib, the book's package, or upgrades it."
    return collapse(v4.new_code_cell(source.strip(), id="install"), title)
