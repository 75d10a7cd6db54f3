"""Turn the plain references of the notebooks into links, in the site and the PDF alike.

A notebook writes "(7)" or "Theorem 4.1", which read well in any editor. Each tagged equation and
numbered box gets a label, such as `eq-2-7` or `theorem-4-1`, for explicit links. So does the cell
that solves a reader's own queue: `your-queue-3`.
"""

import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from tools.extensions.doctree import ancestors, boxes, current_page, link_matches, may_link
from tools.source.page import REFERENCE, Equation, OwnQueue, chapter_of_source


def label_targets(app: Sphinx, doctree: nodes.document) -> None:
    equations = current_page(app).all(Equation)
    own_queues = current_page(app).all(OwnQueue)
    labelled = [(node, box.anchor) for node, box in boxes(app, doctree) if box and box.label]
    for node in doctree.findall(nodes.math_block):
        labelled += [(node, e.anchor) for e in equations if e.tex == node.astext()]
    for node in doctree.findall(nodes.container):
        labelled += [(node, q.anchor) for q in own_queues if q.cell == node.get("cell_index")]
    domain: Any = app.env.get_domain("std")
    for node, label in labelled:
        domain.note_hyperlink_target(label, app.env.docname, label)
        node.parent.replace(node, [nodes.target(ids=[label]), node])


def link_references(app: Sphinx, doctree: nodes.document) -> None:
    """A reference to something that has no label is a warning, and so fails the build."""

    def link(text: nodes.Text, match: re.Match[str]) -> nodes.Node | None:
        # On pages about several sources, a section's title says whose equation numbers it uses.
        titles = (n[0].astext() for n in ancestors(text) if isinstance(n, nodes.section))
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
