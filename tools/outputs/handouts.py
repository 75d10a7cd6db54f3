"""Print each deck as a handout, `slides/<name>.pdf`, where there is a Chromium to do it."""

from collections.abc import Sequence
from pathlib import Path

from playwright.sync_api import Error, Page, sync_playwright

from tools.outputs import browser


def write(site: Path, names: Sequence[str]) -> str:
    """Returns why the site lacks handouts, or nothing if it has them."""
    decks = [site.resolve() / f"slides/{name}.html" for name in names]
    for deck in decks:
        deck.with_suffix(".pdf").unlink(missing_ok=True)
    if not browser.PATH:
        return "chromium is not on PATH"
    with sync_playwright() as playwright:
        try:
            page = browser.launch(playwright).new_page()
            for deck in decks:
                _print(page, deck)
        except Error as error:  # a confined Chromium, say, which may not read this folder
            return f"chromium failed ({str(error).splitlines()[0]})"
    return ""


def _print(page: Page, deck: Path) -> None:
    page.goto(f"{deck.as_uri()}?print-pdf")
    page.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready }")
    page.pdf(path=deck.with_suffix(".pdf"), prefer_css_page_size=True, tagged=True)
