"""Each chapter's map of its source is complete, and references to equations are links."""

import re
from functools import cache

import pytest
from bs4 import BeautifulSoup

from tests.chapters import NAMES, expected
from tools.source.page import tag_numbers

REFERENCE = "chapters/appendix/reference.html"
STATUS = (
    "Holds|Error|Misprint|Limit of scope|Numerical limit|Not in our copy"
    "|Not pursued|Refuted by Ryba|Quoted from Neuts|Some cells differ"
)


@cache
def lines_of(file):
    page = BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser")
    return {line["id"]: line for line in page.find_all("span", id=True)}


def assert_defines(page, link, name):
    file, _, anchor = link.partition("#")
    line = lines_of((page.parent / file).resolve())[anchor]
    while line.get_text().lstrip().startswith("@"):
        line = line.find_next_sibling("span")
    assert re.match(rf"\s*(def|class) {name.rpartition('.')[2]}\b", line.get_text()), name


def article(site, name):
    html = (site / f"chapters/{name}.html").read_text(encoding="utf-8")
    return BeautifulSoup(html, "html.parser").select_one("article.bd-article")


@pytest.mark.parametrize("name", NAMES)
def test_the_map_has_a_linked_row_for_everything_numbered(site, name):
    page, listed = article(site, name), set()
    anchors = [node["id"] for node in page.select("[id]")]
    for row in page.select("table.source-map tbody tr"):
        item, _, status, functions = row.select("td")
        text = item.get_text().strip()
        numbers = re.fullmatch(r"[()\d–]+", text) and tag_numbers(re.sub("[()]", "", text))
        listed |= {f"({number})" for number in numbers} if numbers else {text}
        assert anchors.count(item.a["href"].partition("#")[2]) == 1, text
        assert re.match(STATUS, status.get_text().strip()), text
        assert functions.select("code") == functions.select("a code"), text
        for link in functions.select("a"):
            assert_defines(site / "chapters/page", link["href"], link.get_text())
    assert listed >= expected(name).NUMBERED


@pytest.mark.parametrize("name", [*NAMES, "appendix/replication"])
def test_no_equation_number_is_left_unlinked(site, name):
    page = article(site, name)
    for node in page.select("a, .math, pre, code, script"):
        node.extract()
    assert not re.findall(r"\(\d\d?(?:\.\d)?\)", page.get_text())


def test_each_entry_of_the_reference_links_to_its_definition(site):
    reference = BeautifulSoup((site / REFERENCE).read_text(encoding="utf-8"), "html.parser")
    entries = reference.select("dl.py:not(.attribute) > dt[id]")
    assert len(entries) > 100
    for entry in entries:
        link = entry.select_one("a:has(.viewcode-link)")
        assert_defines(site / REFERENCE, link["href"], entry["id"])
