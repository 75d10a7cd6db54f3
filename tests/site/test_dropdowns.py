"""All that is in a dropdown can be reached."""

import pytest
from playwright.sync_api import expect

from tools.source.contents import CHAPTERS

each_chapter = pytest.mark.parametrize("name", [chapter.stem for chapter in CHAPTERS])
CLOSED = "article .toggle-hidden, article section details:not([open])"


@each_chapter
def test_one_switch_opens_every_dropdown(visit, accessibility_faults, name):
    page = visit(f"chapters/{name}", from_files=True)
    closed = page.locator(CLOSED).count()
    page.locator(".solution .admonition-title").first.click()
    page.get_by_role("switch", name="Open every dropdown").press("Space")
    expect(page.locator(CLOSED)).to_have_count(0)
    assert "book.answer" not in page.locator("article.bd-article").text_content()
    assert not accessibility_faults(page, ".fold-switch")
    page.get_by_role("switch").press("Space")
    expect(page.locator(CLOSED)).to_have_count(closed)


@pytest.mark.parametrize(
    "anchor", ["eq-5-37", "theorem-5-1", "figure-5-first-wait-distribution", "waiting-times"]
)
def test_a_url_inside_a_dropdown_opens_it(visit, served, anchor):
    page = visit("chapters/index")
    page.goto(f"{served}/chapters/5-group-arrivals.html#{anchor}")
    expect(page.locator(f".admonition.dropdown:not(.toggle-hidden) #{anchor}")).to_have_count(1)
    top = f"document.getElementById('{anchor}').getBoundingClientRect().top"
    page.wait_for_function(f"{top} >= 0 && {top} < 300")


def test_back_returns_to_the_row_of_the_map(visit):
    page = visit("chapters/5-group-arrivals")
    link = page.locator("table.source-map a[href='#eq-5-10']")
    link.click()
    expect(page.locator("#eq-5-10 + div.math")).to_be_in_viewport()
    page.wait_for_timeout(600)  # for the dropdown to finish opening
    page.go_back()
    expect(link).to_be_in_viewport()


def test_a_link_opens_its_dropdown_a_second_time(visit):
    page = visit("chapters/3-constant-service", typeset=True)
    for _ in range(2):
        page.locator("table.source-map a[href='#eq-3-1']").click()
        expect(page.locator("#eq-3-1 + div.math")).to_be_in_viewport()
        page.locator("#fold-3-first-equation > .admonition-title").click()
        assert page.locator(".toggle-hidden #eq-3-1").count() == 1
