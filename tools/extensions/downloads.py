"""A page's downloads."""

from docutils import nodes
from sphinx.application import Sphinx

from tools.extensions import internals
from tools.extensions.doctree import html
from tools.source.contents import CHAPTERS, COURSE, PAGES

# Which of "PDF", "Handout" and "Site zip" this build has.
available: set[str] = set()


def add_bar(doctree: nodes.document, page: str) -> None:
    """It is a slim line above the title, so that nothing comes between that and the text."""
    links = nodes.raw("", bar(page, available), format="html")
    if PAGES[page] in COURSE:
        doctree.insert(0, links)
    elif page == "chapters/index":
        list(doctree.findall(nodes.section))[-1].append(links)
    else:  # these pages are about their downloads
        doctree.next_node(nodes.section).insert(1, links)


def change(app: Sphinx, now: set[str]) -> None:
    """Write again the pages whose bars are different, with these downloads available."""
    changed = [page for page in PAGES if bar(page, available) != bar(page, now)]
    available.clear()
    available.update(now)
    for page in changed:
        internals.write_again(app, page)


def bar(page: str, available: set[str]) -> str:
    facts = {"chapters": CHAPTERS, "course": COURSE}
    return html("downloads.html", page, path=PAGES[page], available=available, **facts).astext()
