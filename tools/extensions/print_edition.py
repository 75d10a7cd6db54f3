"""Fit the book to paper, which has no links or dropdowns. `_config.yml` has the macros."""

from docutils import nodes
from sphinx import addnodes

from tools.extensions.doctree import latex, with_class

_KINDS = ("algorithm", "theorem", "definition", "exercise", "note")


def adapt(doctree: nodes.document) -> None:
    for node in _for_the_screen(doctree):
        node.parent.remove(node)
    for box in list(doctree.findall(nodes.admonition)):
        _fit_box(box)
    for entry in doctree.findall(nodes.entry):
        if not entry.astext().strip():
            entry[:] = [nodes.paragraph(text="–")]  # an empty cell would double its row's height

    # The front page is the preface. Its sections would otherwise take the first chapter numbers.
    for node in list(doctree.next_node(nodes.section)):
        if isinstance(node, nodes.section):
            heading = nodes.rubric(text=node[0].astext())
            node.replace_self([nodes.target(), heading, *node[1:]])  # the target gets its labels
    for image in doctree.findall(nodes.image):
        image["scale"] = 78  # brings the figures' lettering down to the size of the text

    pages = list(doctree.findall(addnodes.start_of_file))
    appendices = [page for page in pages if "appendix/" in page["docname"]]
    appendices[0].insert(0, latex(r"\beginappendices"))

    solutions = nodes.section("", nodes.title(text="Solutions"))
    for chapter in (page for page in pages if page not in appendices):
        title = chapter.next_node(nodes.title).astext()
        section = nodes.section("", nodes.title(text=title), *_take_solutions(chapter))
        solutions += addnodes.start_of_file("", section, docname=chapter["docname"])  # for links
    appendices[-1].append(solutions)


def _for_the_screen(doctree: nodes.document) -> list[nodes.Element]:
    found = with_class(doctree, "downloads", "thumbnail")
    for cell in with_class(doctree, "tag_hide-input"):
        found += with_class(cell, "cell_input")  # the code that draws
    for cell in with_class(doctree, "tag_starter"):
        found += with_class(cell, "cell_output")  # its first failure
    return found


def _fit_box(box: nodes.admonition) -> None:
    printed = [box]
    if kind := next((name for name in _KINDS if name in box["classes"]), None):
        start = latex(rf"\{kind}box")  # it leaves room for the first lines, and begins a group
        labels = nodes.target(ids=box["ids"])  # LaTeX's writer drops a box's own
        printed = [start, labels, box, latex(r"\endgroup")]

    # A table in a box can run off the page, so a dropdown's cells come after it.
    for cell in with_class(box, "tag_folded"):
        cell.parent.remove(cell)
        printed.append(cell)
    box.parent.replace(box, printed)


def _take_solutions(chapter: nodes.Element) -> list[nodes.Node]:
    """Remove the chapter's solutions, and give each exercise its hint and its solution's page."""
    taken: list[nodes.Node] = []
    for box in list(chapter.findall(nodes.admonition)):
        if "exercise" in box["classes"]:
            exercise = box
        elif "hint" in box["classes"]:
            box.parent.remove(box)
            box[1].insert(0, nodes.emphasis(text="Hint. "))
            exercise += box[1:]
        elif "solution" in box["classes"]:
            box.parent.remove(box)
            title = exercise[0].astext()
            label = f"solution:{nodes.make_id(title)}"
            exercise[0] += latex(rf"\solutionpage{{{label}}}")
            taken.append(nodes.rubric(text=title))
            taken.append(latex(rf"\phantomsection\label{{{label}}}"))
            taken += box[1:]
    return taken
