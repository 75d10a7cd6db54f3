"""Link a glossary term where a section, or a dropdown, first uses it."""

import re

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.nodes import make_refnode

from tools.extensions.doctree import ancestors, link_matches, may_link, sections_around
from tools.source.contents import COURSE, PAGES

GLOSSARY = "chapters/appendix/notation"
_LINKED_PAGES = {name for name, file in PAGES.items() if file in COURSE} - {GLOSSARY}
# These have another sense in the book too, or are on nearly every line.
_PLAIN_WORDS = {
    *("batch", "capacity", "customer", "cut", "erlang", "flow", "level", "load", "phase", "server"),
    *("service time", "state", "tail", "wait", "gap", "waiting time", "transient"),
}


def anchor(term: str) -> str:
    plain = term.replace("’", "").replace("–", "-").replace("/", "-")
    return nodes.make_id(f"term-{plain}")


def label_terms(app: Sphinx, doctree: nodes.document) -> None:
    if app.env.docname == GLOSSARY:
        for cell in _first_column(doctree):
            cell["ids"].append(anchor(cell.astext()))
    elif app.env.docname in _LINKED_PAGES:
        app.env.note_dependency(app.env.doc2path(GLOSSARY))


def _first_column(glossary: nodes.document) -> list[nodes.Element]:
    return [row[0] for row in glossary.next_node(nodes.tbody)]


def link_terms(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if page not in _LINKED_PAGES:
        return

    terms = {}
    for cell in _first_column(app.env.get_doctree(GLOSSARY)):
        term = cell.astext().lower()
        if term not in _PLAIN_WORDS:
            terms[term] = anchor(term)

    longest_first = sorted(terms, key=len, reverse=True)
    any_term = "|".join(map(re.escape, longest_first))
    pattern = re.compile(rf"(?<![\w–-])({any_term})(?:e?s)?(?![\w–-])", re.I)
    met: set[tuple[int, str]] = set()

    def link(text: nodes.Text, match: re.Match[str]) -> nodes.Node | None:
        if not _is_running_text(text):
            return None
        label = terms[match[1].lower()]
        use = id(_scope(text)), label
        first_use = use not in met
        met.add(use)

        links = [node for node in ancestors(text) if isinstance(node, nodes.reference)]
        if links and match[0] == links[0].astext():
            links[0]["classes"].append(label)
        elif first_use and may_link(text) and not isinstance(text.parent, nodes.emphasis):
            node = make_refnode(app.builder, page, GLOSSARY, label, nodes.Text(match[0]))
            node["classes"].append("term")
            return node
        return None

    link_matches(doctree, pattern, link)


def _is_running_text(text: nodes.Text) -> bool:
    kinds = {node.tagname for node in ancestors(text)}
    return "paragraph" in kinds and not kinds & {"table", "figure", "math", "literal", "raw"}


def _scope(text: nodes.Text) -> nodes.Element:
    """The dropdown, or else the numbered section, that the text is in."""
    for node in ancestors(text):
        if "dropdown" in node["classes"]:
            return node
    sections = sections_around(text)
    return sections[-2] if len(sections) > 1 else sections[0]
