"""What the extensions share for finding their way in a page."""

import re
from collections.abc import Callable, Iterator

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from tools.source.contents import PAGES
from tools.source.page import Box, Page, read
from tools.source.templates import markup

_NEVER_LINKED = (
    nodes.FixedTextElement,
    nodes.literal,
    nodes.math,
    nodes.raw,
    nodes.reference,
    addnodes.pending_xref,
    addnodes.desc_signature,
)


def current_page(app: Sphinx) -> Page:
    return read(PAGES[app.env.docname])


def boxes(app: Sphinx, doctree: nodes.document) -> list[tuple[nodes.admonition, Box | None]]:
    """Each box of the page that is being read, with what its source says of it."""
    by_title = {box.title: box for box in current_page(app).all(Box)}
    found = []
    for node in doctree.findall(nodes.admonition):
        title = node[0].rawsource
        found.append((node, by_title.get(title)))
    return found


def html(template: str, page: str, **values: object) -> nodes.raw:
    up = "../" * page.count("/")
    return nodes.raw("", markup(template, up=up, **values), format="html")


def latex(code: str) -> nodes.raw:
    return nodes.raw("", code, format="latex")


def with_class(root: nodes.Element, *names: str) -> list[nodes.Element]:
    return [node for node in root.findall(nodes.Element) if set(names) & set(node["classes"])]


def ancestors(node: nodes.Node) -> Iterator[nodes.Element]:
    while node.parent is not None:
        node = node.parent
        yield node


def sections_around(node: nodes.Node) -> list[nodes.section]:
    """The innermost comes first."""
    return [above for above in ancestors(node) if isinstance(above, nodes.section)]


def may_link(node: nodes.Node) -> bool:
    """Not code, mathematics or a link already; and of the titles, only a table's caption."""
    for above in ancestors(node):
        if isinstance(above, _NEVER_LINKED):
            return False
        if isinstance(above, nodes.title) and not isinstance(above.parent, nodes.table):
            return False
    return True


def link_matches(
    doctree: nodes.document,
    pattern: re.Pattern[str],
    link: Callable[[nodes.Text, re.Match[str]], nodes.Node | None],
) -> None:
    """Replace each match in the page's text by its `link`, if it has one."""
    for text in list(doctree.findall(nodes.Text)):
        pieces, start = [], 0
        for match in pattern.finditer(text):
            node = link(text, match)
            if node is not None:
                pieces += [nodes.Text(text[start : match.start()]), node]
                start = match.end()
        if pieces:
            text.parent.replace(text, [*pieces, nodes.Text(text[start:])])
