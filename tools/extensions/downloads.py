"""The bar of downloads at the top of a page."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

from tools.extensions import internals
from tools.source import urls
from tools.source.contents import CHAPTERS, COURSE, PAGES

# Which of "PDF", "Handout" and "Site zip" this build has.
available: set[str] = set()

_IN_THE_PAGE = (
    "You can edit and run this chapter’s method right here, wherever it has a Run button."
)
_SAVED = ("Notebook", "Worksheet")  # a browser would show them as raw text
_BRANCH = "notebooks"  # the GitHub workflow pushes the notebooks there, for Colab and Binder


def add_bar(doctree: nodes.document, page: str) -> None:
    if html := bar(page, available):
        doctree.next_node(nodes.section).insert(1, nodes.raw("", html, format="html"))


def change(app: Sphinx, now: set[str]) -> None:
    """Write again the pages whose bars are different, with these downloads available."""
    changed = [page for page in PAGES if bar(page, available) != bar(page, now)]
    available.clear()
    available.update(now)
    for page in changed:
        internals.write_again(app, page)


def bar(page: str, available: set[str]) -> str:
    path, up = PAGES[page], "../" * page.count("/")
    if (name := path.stem) not in ("index", "figures", "lecturers") and path not in COURSE:
        return ""
    items, advice = _for_notebook(path, up) if path in COURSE else ([], "")
    if path in CHAPTERS:
        found = _for_class(path, up, available)
        items += [(kind, found[kind]) for kind in ("Worksheet", "Slides", "Handout")]
    items += [("Course zip", up + urls.COURSE_ZIP)] * (name != "figures")
    items += [("Source zip", up + urls.SOURCE_ZIP)] * (path not in COURSE)
    items += [("Site zip", up + urls.SITE_ZIP)] * (name == "lecturers" and "Site zip" in available)
    items += [("PDF", up + urls.PDF)] * ("PDF" in available)
    rows = _row(items)
    for number, chapter in enumerate(CHAPTERS if name == "lecturers" else [], start=1):
        found = _for_class(chapter, up, available)
        rows += _row([(f"{kind} {number}", url) for kind, url in found.items()])
    return f'<nav class="take-away" aria-label="Downloads">{rows}{advice}</nav>'


def _for_notebook(path: Path, up: str) -> tuple[list[tuple[str, str]], str]:
    file, is_published = f"{path.stem}.ipynb", bool(urls.site_url())
    items = [("Notebook", f"{up}notebooks/{file}")]
    if repository := urls.repository():
        binder = f"https://mybinder.org/v2/gh/{repository}/{_BRANCH}?labpath={file}"
        colab = f"https://colab.research.google.com/github/{repository}/blob/{_BRANCH}/{file}"
        # Colab gets the one file, so the wheel must come from the site.
        items += [("Colab", colab)] * is_published + [("Binder", binder)]
    lead = _IN_THE_PAGE if path in CHAPTERS else "This page is a notebook."
    unzip = (
        f"unpack the course zip, start <code>jupyter lab</code> there, and open <code>{file}</code>"
    )
    how = "open the notebook in Jupyter" if is_published else unzip
    return items, f"<p>{lead} To run all of its code, {how}.</p>"


def _for_class(chapter: Path, up: str, available: set[str]) -> dict[str, str]:
    deck = f"{up}slides/{chapter.stem}"
    return {
        "Slides": f"{deck}.html",
        "Notes": f"{deck}.html?notes",
        "Handout": f"{deck}.pdf" if "Handout" in available else f"{deck}.html?print-pdf",
        "Worksheet": f"{up}notebooks/{urls.worksheet_name(chapter)}",
    }


def _row(items: list[tuple[str, str]]) -> str:
    entries = "".join(
        f'<li><a href="{href}"{" download" * text.startswith(_SAVED)}>{text}</a></li>'
        for text, href in items
    )
    return f"<ul>{entries}</ul>"
