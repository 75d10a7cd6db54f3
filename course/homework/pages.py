"""Render a seed's papers as self-contained pages and a table of answers."""

import csv
import io
from pathlib import Path
from string import ascii_lowercase

import jinja2

from course.homework.draw import digest
from course.homework.final.formulas import FORMULAS, with_displays
from course.homework.problems import CHAPTERS
from course.homework.sheets import Paper, set_final, set_papers
from course.homework.text import to_html

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates", encoding="utf-8"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters["text"] = to_html
_TEMPLATES.filters["displayed"] = with_displays
_TEMPLATES.filters["plain"] = lambda number: f"{number:f}"
_TEMPLATES.filters["marks"] = lambda count: "1 mark" if count == 1 else f"{count} marks"
_TEMPLATES.globals["letters"] = ascii_lowercase


def _page(template: str, **context: object) -> str:
    return _TEMPLATES.get_template(template).render(context)


def student_page(paper: Paper, version: str) -> str:
    if paper.name == "exam":
        return _page("exam.html", paper=paper, version=version, chapters=CHAPTERS.values())
    if paper.name == "final":
        return _page("final.html", paper=paper, version=version, formulas=FORMULAS)
    return _page("sheet.html", paper=paper, version=version)


def _key_page(paper: Paper, version: str, seed: int) -> str:
    template = "final-key.html" if paper.name == "final" else "key.html"
    return _page(template, paper=paper, version=version, seed=seed)


def answer_table(papers: list[Paper], seed: int) -> str:
    # A spreadsheet keeps only 15 digits of a number, so a word in front makes the seed text.
    label = f"seed {seed}"
    table = io.StringIO()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(["sheet", "problem", "part", "what", "answer", "tolerance", "marks", "seed"])
    for paper in papers:
        for number, question in enumerate(paper.questions, start=1):
            for letter, part in zip(ascii_lowercase, question.problem.parts, strict=False):
                what = f"{part.what} ({part.unit})" if part.unit else part.what
                answer, tolerance = f"{part.rounded:f}", f"{part.tolerance:f}"
                row = [paper.name, number, letter, what, answer, tolerance, part.marks, label]
                writer.writerow(row)
    return table.getvalue()


def render(seed: int) -> dict[str, str]:
    """The text of every file, by its path within the folder."""
    papers = [*set_papers(seed), set_final(seed)]
    # The seed would let a student make the key, so a code matches a sheet to its key instead.
    version = f"{digest(seed, 'version') % 16**6:06X}"
    files = {}
    for paper in papers:
        files[f"{paper.name}.html"] = student_page(paper, version)
        files[f"key/{paper.name}.html"] = _key_page(paper, version, seed)
    files["key/marking-scheme.html"] = _page(
        "scheme.html", papers=papers, version=version, seed=seed
    )
    files["key/answers.csv"] = answer_table(papers, seed)
    return files
