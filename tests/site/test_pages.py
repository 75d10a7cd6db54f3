"""Every page of the built site, in Chromium."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import nbformat
import pytest
from playwright.sync_api import expect

import qlib
from tools.source.contents import CHAPTERS, PAGES

ELSEWHERE = (
    "https://colab.research.google.com/",
    "https://mybinder.org/",
    "https://line-solver.sourceforge.net/",
    "https://github.com/CiwPython/Ciw",
)
each_page = pytest.mark.parametrize("name", PAGES)

# The least contrast, by the WCAG formula, of any figure or table with what lies behind it.
LEAST_CONTRAST = """() => {
  const context = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  const known = new Map();
  const luminance = (colours) => {
    const key = colours.join();
    if (!known.has(key)) known.set(key, measure(colours));
    return known.get(key);
  };
  const measure = (colours) => {
    for (const colour of ["white", ...colours]) {
      context.fillStyle = colour;
      context.fillRect(0, 0, 1, 1);
    }
    const [r, g, b] = [...context.getImageData(0, 0, 1, 1).data]
      .map((c) => ((c / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const behind = (node) =>
    node ? [...behind(node.parentElement), getComputedStyle(node).backgroundColor] : [];
  const ink = {
    "td p, th p, caption, figcaption p, .sentence, .tally": "color",
    ".widget text": "fill",
    ".series, .explorer .mark": "stroke",
  };
  const ratios = Object.entries(ink).flatMap(([selector, property]) =>
    [...document.querySelectorAll(selector)].map((node) => {
      const ratio = luminance([getComputedStyle(node)[property]]) / luminance(behind(node));
      return Math.max(ratio, 1 / ratio);
    }));
  return Math.min(21, ...ratios);
}"""


@cache
def text_of(file):
    return file.read_text(encoding="utf-8")


def assert_links_lead_to_something(page, site):
    for link in set(page.eval_on_selector_all("a[href]", "links => links.map(a => a.href)")):
        if not link.startswith(ELSEWHERE):
            assert link.startswith(f"{site.as_uri()}/"), link
            parts = urlsplit(link)
            target = Path(url2pathname(parts.path))
            assert target.is_file(), link
            assert not parts.fragment or f'id="{unquote(parts.fragment)}"' in text_of(target), link


def assert_figures_and_tables_have_numbers_and_files(page):
    figures, tables = (page.locator(f"article {tag}").count() for tag in ("figure", "table"))
    assert page.locator("article .caption-number").count() == figures + tables
    counts = {
        suffix: page.locator(f".downloads a[download][href$='.{suffix}']:visible").count()
        for suffix in ("svg", "pdf", "png", "csv", "tex", "py")
    }
    assert counts["svg"] == counts["pdf"] == counts["png"] == figures
    assert counts["tex"] == tables <= counts["csv"] and counts["py"] >= figures
    images = "images => images.filter(i => !(i.alt && i.naturalWidth)).map(i => i.src)"
    assert not page.eval_on_selector_all("figure img", images), "it needs its alt text"


def assert_is_typeset(page):
    assert page.locator(".math").count() == page.locator(".math mjx-assistive-mml").count()
    assert page.locator("mjx-merror").count() == 0
    text = page.locator("article.bd-article").inner_text()
    for code in page.locator(".cell_input pre").all_inner_texts():
        text = text.replace(code.strip(), "")  # where ** is a power
    assert not re.search(r"\$|\\[a-z]{3}|```|~~~|\*\*[A-Z]|<Figure|<IPython|<Axes", text)


def assert_fits_a_phone(page):
    page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
    page.evaluate(
        "document.querySelectorAll('.toggle-hidden .admonition-title').forEach(t => t.click())"
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    clipped = page.evaluate(
        """() => [...document.querySelectorAll("article table, article mjx-math, article pre")]
          .filter((node) => node.getBoundingClientRect().right > 391)
          .filter((node) => {
            for (let up = node.parentElement; up.tagName !== "ARTICLE"; up = up.parentElement)
              if (getComputedStyle(up).overflowX === "auto") return false;
            return true;
          }).map((node) => node.parentElement.textContent.slice(0, 60))"""
    )
    assert not clipped


# Loading a page costs more than any check of it, so each page is loaded just twice.
@each_page
def test_on_a_wide_screen_in_both_themes(visit, accessibility_faults, site, name):
    page = visit(name, from_files=True)
    assert_links_lead_to_something(page, site)
    expect(page.locator("footer .edition")).to_contain_text(qlib.full_version())
    assert page.evaluate(LEAST_CONTRAST) >= 4.5
    assert not accessibility_faults(page)
    page.add_style_tag(content="* { transition: none !important }")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert page.evaluate(LEAST_CONTRAST) >= 4.5
    assert not accessibility_faults(page, only=["color-contrast", "link-in-text-block"])
    for switch in page.locator(".fold-switch input").all():
        switch.check()
    assert_figures_and_tables_have_numbers_and_files(page)


def test_one_pale_paragraph_among_many_is_found(visit, accessibility_faults):
    page = visit("chapters/appendix/lecturers")
    page.locator("article section > p").last.evaluate("p => p.style.color = '#999'")
    assert {rule for rule, _ in accessibility_faults(page)} == {"color-contrast"}


@each_page
def test_typeset_on_a_phone(visit, name):
    page = visit(name, phone=True, from_files=True, typeset=True)
    assert_is_typeset(page)
    contents = page.locator(".bd-sidebar-primary a", has_text="Bibliography")
    expect(contents).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").first.tap()
    contents.scroll_into_view_if_needed()
    expect(contents).to_be_in_viewport()
    assert_fits_a_phone(page)


@pytest.mark.parametrize("name", [f"chapters/{chapter.stem}" for chapter in CHAPTERS])
def test_chapters_download_and_hide_their_solutions(visit, name):
    page = visit(name)
    link = page.url.replace(f"{name}.html", f"_sources/{name}.ipynb")
    bar = page.locator(".take-away a", has_text="Notebook").evaluate("a => a.href")
    assert page.request.get(link).text() == page.request.get(bar).text()
    assert nbformat.reads(page.request.get(link).text(), as_version=4).cells[0].id == "install"
    solutions = page.locator(".admonition.solution")
    assert not page.locator(".tag_solution.cell:not(.admonition.solution .cell)").count()
    assert page.locator(".admonition.solution.toggle-hidden").count() == solutions.count()
    solutions.first.locator("button.toggle-button").press("Enter")
    expect(solutions.first.locator(".cell_output").first).to_be_visible()


def test_the_menu_button_on_a_wide_screen(visit):
    page = visit("chapters/index")
    contents = page.locator(".bd-sidebar-primary a", has_text="Bibliography")
    expect(contents).to_be_in_viewport()
    page.locator(".primary-toggle:visible").first.click()
    expect(contents).not_to_be_in_viewport()


def test_the_first_report_table_counts_all_cells(site):
    (counts,) = site.glob("_downloads/*/report-cell-counts.csv")
    assert counts.read_text(encoding="utf-8").splitlines()[-1] == "All,109,2,3,2,11,1,128,51"


@pytest.mark.parametrize("folder", ["chapters", "slides"])
def test_punctuation_stays_on_the_line_of_its_formula(visit, folder):
    pairs = visit(f"{folder}/{CHAPTERS[0].stem}").locator("[style*=nowrap]:has(> span.math)")
    assert {text[-3:] for text in pairs.all_text_contents()} >= {r"\),", r"\)."}
