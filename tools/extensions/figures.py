"""Give each figure and table its files, its links and its label.

A caption that opens in bold is that of a source's own figure or table. The bold words take the
place of the book's number, and the italic words at its end are our verdict.
"""

from dataclasses import dataclass
from html import escape

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from tools.extensions import internals
from tools.extensions.doctree import current_page, html, latex, sections_around
from tools.source import typed_tables
from tools.source.contents import PAGES
from tools.source.execution import FIGURES
from tools.source.markdown import Directive
from tools.source.package import FILES
from tools.source.page import FigureOrTable

_FORMATS = {"svg": "SVG", "pdf": "PDF", "png": "PNG", "csv": "CSV", "tex": "LaTeX"}


# Sphinx numbers only nodes of the plain classes.
class SourceFigure(nodes.figure):
    tagname = "figure"


class SourceTable(nodes.table):
    tagname = "table"


@dataclass
class Entry:
    """A figure or table, as the gallery lists it."""

    page: str
    kind: str  # "figure" or "table"
    name: str
    section: str
    caption: nodes.paragraph
    source_label: str
    files: dict[str, str]  # the URL of each format
    rows: list[list[str]]
    typed_caption: str  # in Markdown, if it is a table that no cell computes

    @property
    def anchor(self) -> str:
        return f"{self.kind}-{self.name}"

    def label(self, env: BuildEnvironment) -> str:
        if self.source_label:
            return self.source_label
        number = internals.figure_number(env, self.page, self.kind, self.anchor)
        return (env.config.numfig_format[self.kind] % number).strip()


def entries(env: BuildEnvironment) -> list[Entry]:
    return [entry for page in PAGES for entry in env.metadata[page].get("figures", [])]


def gather(app: Sphinx, doctree: nodes.document) -> None:
    found = doctree.findall(lambda node: isinstance(node, nodes.figure | nodes.table))
    metadata = app.env.metadata[app.env.docname]
    metadata["figures"] = [_prepare(app, node) for node in list(found)]


def picture_cards(doctree: nodes.document) -> None:
    """A box named `card-3-loss` shows the figure `3-loss`, as on the front page."""
    for box in doctree.findall(nodes.admonition):
        for name in (name for name in box["names"] if name.startswith("card-")):
            uri = f"/{FILES}/{name.removeprefix('card-')}.svg"
            box.insert(1, nodes.image(uri=uri, alt="", classes=["thumbnail"]))


def _prepare(app: Sphinx, node: nodes.Element) -> Entry:
    page, kind = app.env.docname, node.tagname
    part = current_page(app).find("".join(node["names"]))
    if not isinstance(part, FigureOrTable):
        raise ValueError(f"{page}: make each {kind} with book.{kind}, or type it in a named table")

    rows = typed_tables.rows_of(node) if kind == "table" else []
    typed = part.made_by.title if isinstance(part.made_by, Directive) else ""
    if typed:
        typed_tables.write(rows, FIGURES / part.name, typed)
    files = {
        label: internals.add_download(app.env, f"{FILES}/{part.name}.{suffix}")
        for suffix, label in _FORMATS.items()
        if (FIGURES / f"{part.name}.{suffix}").exists()
    }

    caption = node.next_node(nodes.caption if kind == "figure" else nodes.title)
    label = _take_source_label(page, caption)
    words = nodes.paragraph("", "", *(child.deepcopy() for child in caption.children))
    for child in words.findall():
        child.document = None  # or the whole page would be kept with it

    section = sections_around(node)[0]
    heading = section[0].astext()
    entry = Entry(page, kind, part.name, heading, words, label, files, rows, typed)

    links = nodes.paragraph(classes=["downloads"])
    links += html("files.html", page, entry=entry)
    node.parent.replace(node, [node, links])
    if label:
        _show_label(node, caption, label)
    return entry


def _take_source_label(page: str, caption: nodes.Element) -> str:
    pieces = [child for child in caption.children if child.astext()]
    first, last = pieces[0], pieces[-1]
    if not isinstance(first, nodes.strong):
        return ""
    if not isinstance(last, nodes.emphasis):
        raise ValueError(f"{page}: end the caption of {first.astext()} with a verdict, in italics")
    last.replace_self(nodes.inline("", "", *last.children, classes=["verdict"]))
    caption.remove(first)
    return first.astext().removesuffix(".")


def _show_label(node: nodes.Element, caption: nodes.Element, label: str) -> None:
    kind = node.tagname
    number = f'<span class="caption-number">{escape(label)}</span>'
    caption.insert(0, nodes.raw("", number, format="html"))

    before = rf"\begingroup\expandafter\def\csname fnum@{kind}\endcsname{{{label}}}"
    after = rf"\endgroup\addtocounter{{{kind}}}{{-1}}"
    unnumbered = SourceFigure if kind == "figure" else SourceTable
    relabelled = unnumbered("", *node.children, **node.attributes)
    node.parent.replace(node, [latex(before), relabelled, latex(after)])
