"""The course that the built site serves."""

import re
import zipfile

import nbformat
import pytest

from tools.outputs.notebooks import reading_copy, student_copy
from tools.outputs.worksheets import worksheet
from tools.source import urls
from tools.source.contents import CHAPTERS, CITED, COURSE
from tools.source.page import read
from tools.source.urls import WHEEL, worksheet_name

MADE = [
    *((student_copy, page) for page in COURSE),
    *((worksheet, page) for page in CHAPTERS),
    *((reading_copy, page) for page in CITED),
]


@pytest.mark.parametrize(("make", "page"), MADE, ids=lambda x: getattr(x, "stem", None))
def test_a_published_notebook_s_links_are_alive(site, make, page, monkeypatch):
    monkeypatch.setattr(urls, "SITE", "https://example.org")
    cells = make(read(page)).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    for link in re.findall(r"\]\(([^)\s]+)\)", prose):
        if link.endswith(".csv"):
            assert f'pathlib.Path("{link}")' in cells[0].source
            continue
        if link.endswith(".bib"):
            assert (site / "notebooks" / link).exists()
            continue
        file, _, anchor = link.removeprefix("https://example.org/").partition("#")
        html = (site / file).read_text(encoding="utf-8")
        assert not anchor or f'id="{anchor}"' in html, link


def test_the_zip_holds_the_course_and_the_site_no_key(site):
    with zipfile.ZipFile(site / "five-queues-course.zip") as course:
        assert {WHEEL, "README.md", "repair-times.csv"} <= set(course.namelist())
        pages = [f"{page.stem}.ipynb" for page in (*COURSE, *CITED)]
        for name in (*pages, *map(worksheet_name, CHAPTERS)):
            assert nbformat.reads(course.read(name).decode(), 4).cells
    with zipfile.ZipFile(site / "notebooks" / WHEEL) as wheel:
        assert "qlib/book/_web/running.js" in wheel.namelist()
        published = [*wheel.namelist(), *(path.name for path in site.rglob("*"))]
    assert not [name for name in published if "homework" in name or name == "answers.csv"]
