"""A decimal of two places or more in a chapter's prose is right to its last digit."""

import copy

import pytest
from nbformat import v4

from tests import decimals
from tests.advice import advise
from tests.chapters import expected
from tools.source.contents import CHAPTERS, ROOT, module_name
from tools.source.page import Page, read

each_chapter = pytest.mark.parametrize("page", [*map(read, CHAPTERS)], ids=lambda p: p.path.stem)


@each_chapter
def test_decimals_come_from_cells(page):
    assert not list(decimals.faults(page, expected(page.path.stem).QUOTED))


@each_chapter
def test_a_wrong_last_digit_would_be_noticed(page):
    """It would not be if it matched another number beside it, so `QUOTED` lists such cells."""
    quoted = expected(page.path.stem).QUOTED
    for k, cell in enumerate(page.cells):
        for decimal in (
            [] if k in page.code or cell.id in quoted else decimals.typed_in(cell.source)
        ):
            if set(decimals.units_off(decimal, decimals.beside(page, k))) & set(range(1, 10)):
                file = f"tests/chapters/{module_name(page.path.stem)}.py"
                entry = f'"{cell.id}": [a formula for each of its decimals]'
                remedy = f"if it is a result, add {entry} to QUOTED in {file}"
                advise(page.where(k), f"a typo in {decimal} could go unnoticed; {remedy}")


def faults_in(text, quoted=None):
    cells = [v4.new_markdown_cell(text, id="text"), v4.new_code_cell("x = 0.4066, 0.41")]
    page = Page(ROOT / "page.ipynb", v4.new_notebook(cells=copy.deepcopy(cells)))
    return list(decimals.faults(page, quoted or {}))


@pytest.mark.parametrize("wrong", ["0.4067", "0.4063", "0.408", "4.066"])
def test_a_wrong_decimal_is_named_with_its_cell(wrong):
    [fault] = faults_in(f"So 0.407 is near $e^{{-0.9}} = {wrong}$.")
    assert f"cell 1 (id text): {wrong} is in neither" in fault


def test_listed_values_must_come_in_their_order():
    assert not faults_in("1.46 and 1.38", {"text": [1.4596, 1.376]})
    assert faults_in("1.38 and 1.38", {"text": [1.4596, 1.376]})


def test_a_name_is_no_result():
    assert not faults_in("Python 3.11 or 3.12, on Ubuntu 24.04; see sections 3.11 and `2.25`.")
