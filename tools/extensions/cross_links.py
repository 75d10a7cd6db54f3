"""Turn the plain references of the notebooks into links, in the site and the PDF alike.

A notebook writes "(7)" or "Theorem 4.1", which read well in any editor. Each tagged equation and
numbered box gets a label, such as `eq-2-7` or `theorem-4-1`, for explicit links. So does the cell
that solves a reader's own queue: `your-queue-3`.
"""

import re
from itertools import product
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from tools.extensions.doctree import boxes, current_page, link_matches, may_link, sections_around
from tools.source.page import REFERENCE, Equation, OwnQueue, chapter_of_source


def label_targets(app: Sphinx, doctree: nodes.document) -> None:
    page = current_page(app)
    domain: Any = app.env.get_domain("std")

    def label(node: nodes.Element, anchor: str) -> None:
        domain.note_hyperlink_target(anchor, app.env.docname, anchor)
        node.parent.replace(node, [nodes.target(ids=[anchor]), node])

    for node, box in boxes(app, doctree):
        if box and box.label:
            label(node, box.anchor)
    for display, equation in product(doctree.findall(nodes.math_block), page.all(Equation)):
        if display.astext() == equation.tex:
            label(display, equation.anchor)
    for cell, own_queue in product(doctree.findall(nodes.container), page.all(OwnQueue)):
        if cell.get("cell_index") == own_queue.cell:
            label(cell, own_queue.anchor)


def link_references(app: Sphinx, doctree: nodes.document) -> None:
    """A reference to something that has no label is a warning, and so fails the build."""

    def link(text: nodes.Text, match: re.Match[str]) -> nodes.Node | None:
        # On pages about several sources, a section's title says whose equation numbers it uses.
        titles = (section[0].astext() for section in sections_around(text))
        chapter = current_page(app).number or chapter_of_source(titles)
        if not (may_link(text) and (chapter or match["box"])):
            return None
        return addnodes.pending_xref(
            "",
            nodes.inline(text=match[0]),
            refdomain="std",
            reftype="ref",
            reftarget=nodes.make_id(match["box"] or f"eq-{chapter}-{match['equation']}"),
            refexplicit=True,
            refwarn=True,
            refdoc=app.env.docname,
        )

    link_matches(doctree, REFERENCE, link)
