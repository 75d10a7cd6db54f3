"""The model of a page, from which every tool works."""

import pytest
from nbformat import v4

from tools.source.contents import ROOT
from tools.source.page import Box, Equation, Exercise, FigureOrTable, Page, Section

QUESTION = "```{admonition} Exercise 9.1 (proof)\n:class: exercise\n\nWhy?\n```"
SOLUTION = ("```{admonition} Solution\n:class: solution dropdown\n\nSo.\n```", "solution")
EQUATION = "\\begin{equation*}\nx = 1 \\tag{7}\n\\end{equation*}"


def page(*cells):
    """A cell is its text, or its text and its tag. Code begins with a comment."""
    made = []
    for k, (text, *tags) in enumerate([c] if isinstance(c, str) else c for c in cells):
        make = v4.new_code_cell if text.startswith("#\n") else v4.new_markdown_cell
        made.append(make(text, id=f"c{k}", metadata={"tags": tags}))
    return Page(ROOT / "9-queue.ipynb", v4.new_notebook(cells=made, metadata={"source": "A"}))


def test_the_parts_of_a_chapter():
    theorem = f"```{{admonition}} Theorem 9.1\n\n{EQUATION}\n```"
    chapter = page(
        "# Title\n\n```python\n## no heading\n```\n\n## A *step*",
        f"````{{admonition}} More\n:class: dropdown\n:name: fold-9\n\n{theorem}\n````",
        "#\nbook.table(frame, name='9-sizes')",
        QUESTION,
        SOLUTION,
        ("#\nx = 1", "solution"),
        "The words :class: exercise and `\\tag{8}` make nothing.",
    )
    assert [(type(part), part.anchor, part.cell) for part in chapter.parts] == [
        (Section, "title", 0),
        (Section, "a-step", 0),
        (Box, "fold-9", 1),
        (Box, "theorem-9-1", 1),
        (Equation, "eq-9-7", 1),
        (FigureOrTable, "table-9-sizes", 2),
        (Exercise, "exercise-9-1", 3),
        (Box, "", 4),
    ]
    [exercise] = chapter.all(Exercise)
    assert (exercise.kind, exercise.cells) == ("proof", range(3, 6))


@pytest.mark.parametrize(
    ("cells", "remedy"),
    [
        ([EQUATION, EQUATION], "eq-9-7 is taken"),
        ([SOLUTION[0]], "with the tag 'solution'"),
        ([QUESTION], "follow Exercise 9.1 with a Solution box"),
        ([QUESTION.replace("proof", "hard")], "with a kind from"),
        (["$$x \\tag{1}$$"], "and not in"),
        (["Text", ("#\nx = 1", "folded")], "must follow a box of class 'dropdown'"),
        (["#\nbook.figure(name)"], "its name as a plain string"),
        (["#\nfor k in 'ab':\n    book.figure('a')"], "outside any loop"),
        (["#\nx = = 1"], "line 2 is not plain Python"),
    ],
)
def test_a_mistake_is_named_with_its_cell_and_its_remedy(cells, remedy):
    with pytest.raises(ValueError, match=rf"9-queue.ipynb, cell {len(cells)} .*{remedy}"):
        page(*cells)
