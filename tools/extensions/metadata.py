"""What a page says of itself, in its head and its footer; and the sitemap."""

import textwrap
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from tools.source import edition, templates, urls
from tools.source.contents import PAGES


def describe(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """By its opening paragraph. A page that has none is described as part of the book."""
    title = context.get("title", "Five Queues")
    description = "Part of Five Queues, a book on five classic queueing models."
    if doctree is not None:
        title = doctree.next_node(nodes.title).astext()
        opening = doctree.next_node(nodes.paragraph)
        if opening.parent is doctree.next_node(nodes.section):
            words = opening.astext().split("\\")[0]  # a formula would show as its TeX
            description = textwrap.shorten(words, 200, placeholder="…")
    tags = templates.markup("metadata.html", page=page, title=title, description=description)
    context["metatags"] = context.get("metatags", "") + tags
    context["edition"] = edition.name()


def write_sitemap(site: Path) -> None:
    """It needs whole URLs, so only a published site has one."""
    file = site / "sitemap.xml"
    file.unlink(missing_ok=True)
    if urls.SITE:
        file.write_text(templates.text("sitemap.xml", pages=PAGES), encoding="utf-8")
