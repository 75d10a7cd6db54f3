"""Every link and reference in the pages leads somewhere. The build says so too, but later."""

import re
import tomllib

import pytest
from docutils.nodes import make_id

from tests.released import RECORD
from tools.outputs.links import LINK, resolve
from tools.source import markdown
from tools.source.contents import CHAPTERS, CITED, COURSE, PAGES, ROOT
from tools.source.page import REFERENCE, Box, Section, read

each_chapter = pytest.mark.parametrize("page", [*map(read, CHAPTERS)], ids=lambda p: p.path.stem)
MOVED = tomllib.loads((ROOT / "chapters/moved.toml").read_text(encoding="utf-8"))


def prose(page):
    return [(k, cell.source) for k, cell in enumerate(page.cells) if k not in page.code]


@pytest.mark.parametrize("path", PAGES.values(), ids=lambda path: path.stem)
def test_links(path):
    page = read(path)
    for k, text in prose(page):
        for link in LINK.finditer(text):
            _, file, anchor = link.groups("")
            assert (path.parent / file).exists(), f"{page.where(k)}: there is no {file}"
            if path in (*COURSE, *CITED) and not file.endswith((".csv", ".bib")):
                resolve(page, file, anchor)


@each_chapter
def test_references_to_equations_theorems_and_exercises(page):
    boxes = {box.anchor for chapter in CHAPTERS for box in read(chapter).all(Box)}
    for k, text in prose(page):
        for block in markdown.walk(LINK.sub(" ", text)):
            tokens = getattr(block, "children", None) or []
            words = " ".join(token.content for token in tokens if token.type == "text")
            for match in REFERENCE.finditer(words):
                anchor = make_id(match["box"] or f"eq-{page.number}-{match['equation']}")
                assert anchor in boxes or page.find(anchor), f"{page.where(k)}: no {match[0]}"


@each_chapter
def test_released_anchors_are_kept(page):
    here = {part.anchor for part in page.parts} | {f"cell-{cell.id}" for cell in page.cells}
    moved = MOVED.get(page.path.stem, {})
    assert set(moved.values()) <= here, "chapters/moved.toml names an anchor that is not there"
    lost = set(RECORD["anchors"].get(f"chapters/{page.path.stem}.html", [])) - here - set(moved)
    assert not lost, f"{page.path.name}: say in chapters/moved.toml where {lost} now are"


@each_chapter
def test_the_sections_that_the_build_needs(page):
    assert "Exercises" in [section.section for section in page.all(Section)]


@each_chapter
def test_no_bracket_is_taken_for_an_option(page):
    """MathJax would drop it without a word."""
    for k, text in prose(page):
        found = re.search(r"(\\begin\{aligned\}|\\\\) +\[", text)
        assert not found, f"{page.where(k)}: put {{}} before the bracket in {found[0]}"
