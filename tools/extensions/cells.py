"""Put the code cells where their tags say, and mark those that run in the page."""

import re

from docutils import nodes
from sphinx.application import Sphinx

from tools.extensions.doctree import boxes, current_page, with_class
from tools.source.page import AT_THE_COMPUTER, BOX_FOR_TAG, Exercise
from tools.source.statements import split

_ONLY_CONFIRM = {"book.answer", "book.agreement", "try_cases"}
_CONFIRMATION = re.compile(r"^(The two agree|Right\. All) .*\n?", re.M)


def move_into_boxes(doctree: nodes.document) -> None:
    for cell in with_class(doctree, *(f"tag_{tag}" for tag in BOX_FOR_TAG)):
        box = cell.previous_sibling()
        cell.parent.remove(cell)
        box.append(cell)


def tidy_solutions(app: Sphinx, doctree: nodes.document) -> None:
    """Show only code that solves, and put each answer's box under the question.

    Work by hand is solved in the text. Its code only confirms that, so just its answers stay.
    """
    for node, box in boxes(app, doctree):
        if isinstance(box, Exercise):
            question = node
            keeps_code = box.kind in AT_THE_COMPUTER
        elif "solution" in node["classes"]:
            for block in list(node.findall(nodes.literal_block)):
                is_code = "cell_input" in block.parent["classes"]
                kept = _trimmed(block.astext(), is_code) if keeps_code else ""
                if kept:
                    block.rawsource = kept
                    block[:] = [nodes.Text(kept)]
                else:
                    unwanted = block.parent if is_code else block
                    unwanted.parent.remove(unwanted)
            for raw in list(node.findall(nodes.raw)):
                if "answer-data" in raw.astext():
                    raw.parent.remove(raw)
                    question.append(raw)


def _trimmed(text: str, is_code: bool) -> str:
    if not is_code:
        return _CONFIRMATION.sub("", text)
    solving = (statement for statement in split(text) if statement.calls not in _ONLY_CONFIRM)
    return "\n".join(statement.text for statement in solving).strip()


def mark_live_cells(app: Sphinx, doctree: nodes.document) -> None:
    """A cell's anchor is its id in the notebook. Readers' saved edits are filed under it."""
    page = current_page(app)
    for cell in doctree.findall(nodes.container):
        k = cell.get("cell_index")
        if k is not None and page.tagged(k, "live", "starter"):
            cell["classes"].append("live-code")
            cell["ids"].insert(0, f"cell-{page.cells[k].id}")


def put_drawing_code_with_downloads(doctree: nodes.document) -> None:
    for cell in with_class(doctree, "tag_hide-input"):
        if rows := with_class(cell, "downloads"):
            line = nodes.container(classes=["below-figure"])
            rows[-1].parent.replace(rows[-1], line)
            line += [rows[-1], cell.pop(0)]


def name_runtime(doctree: nodes.document, runtime: str) -> None:
    if with_class(doctree, "live-code"):
        script = f'<script type="application/json" id="python-runtime">{runtime}</script>'
        doctree += nodes.raw("", script, format="html")
