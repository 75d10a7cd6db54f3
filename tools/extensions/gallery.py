"""Fill the page of all figures and tables."""

import re
from itertools import groupby
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.nodes import make_refnode

from tools.extensions.doctree import html, latex
from tools.extensions.figures import Entry, entries
from tools.source.contents import PAGES
from tools.source.package import plain
from tools.source.page import read

PAGE = "chapters/appendix/figures"
_SECTIONS = {"the-sources-own": True, "the-book-s-own": False}  # whether it has the sources'


class FillGallery(SphinxPostTransform):
    default_priority = 1  # before the captions' references are resolved

    def run(self, **_: Any) -> None:
        for section in list(self.document.findall(nodes.section)):
            for theirs in (_SECTIONS[name] for name in section["ids"] if name in _SECTIONS):
                listed = [e for e in entries(self.env) if bool(e.source_label) == theirs]
                section.extend(self._groups(listed, theirs))

    def _groups(self, listed: list[Entry], theirs: bool) -> list[nodes.Element]:
        contents = nodes.paragraph(classes=["gallery-contents"])
        sections: list[nodes.Element] = []
        for page, group in groupby(listed, key=lambda entry: entry.page):
            title = read(PAGES[page]).source_name if theirs else self.env.titles[page].astext()
            anchor = nodes.make_id(f"of {title}")

            section = nodes.section(ids=[anchor])
            section += nodes.title(text=title)
            section += nodes.container("", *map(self._card, group), classes=["gallery"])
            sections.append(section)
            contents += [nodes.reference("", title, refid=anchor), nodes.Text(" ")]
        return [contents, *sections] if self.app.builder.format == "html" else sections

    def _card(self, entry: Entry) -> nodes.Element:
        label = entry.label(self.env)
        if self.app.builder.format == "latex":  # which numbers an appendix's figures by its letter
            key = f"{entry.page}:{entry.anchor}"
            label = entry.source_label or rf"{label.split()[0]} \ref*{{{key}}}"
            line = self._caption(entry)
            line.insert(0, latex(rf"\textbf{{{label}}}, page \pageref{{{key}}}. "))
            return line

        unbroken = re.sub(r" (?=\d)", "\xa0", label)
        link = self._link(entry.page, entry.anchor, nodes.strong(text=unbroken))
        heading = nodes.paragraph("", "", link)
        if not entry.source_label:
            heading += nodes.Text(f" {entry.section}")
        files = html("files.html", PAGE, entry=entry, in_gallery=True)
        parts = [self._thumbnail(entry, label), heading, self._caption(entry), files]
        return nodes.container("", *parts, classes=["entry"])

    def _link(self, page: str, anchor: str, child: nodes.Node) -> nodes.reference:
        return make_refnode(self.app.builder, PAGE, page, anchor, child)

    def _caption(self, entry: Entry) -> nodes.paragraph:
        caption = entry.caption.deepcopy()
        for reference in caption.findall(addnodes.pending_xref):
            reference["refdoc"] = PAGE
        for link in list(caption.findall(nodes.reference)):
            words = nodes.Text(link.astext())
            link.replace_self(self._link(entry.page, link["refid"], words))
        return caption

    def _thumbnail(self, entry: Entry, label: str) -> nodes.raw:
        columns = []
        for column in zip(*entry.rows, strict=True):
            ours = (cell.partition(" [")[0] for cell in column)  # a source's value is in brackets
            columns.append([*map(plain, ours)])
        return html("thumbnail.html", PAGE, entry=entry, label=label, columns=columns)
