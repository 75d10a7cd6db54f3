"""Link `qlib`'s names to the reference, and the reference and the sources' maps to the code.

`sphinx.ext.viewcode` would miss the properties and the inherited methods.
"""

import inspect
import pkgutil
from collections.abc import Iterator
from functools import cache, cached_property
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.nodes import make_refnode

from tools.extensions.doctree import may_link, with_class
from tools.source.contents import ROOT


@cache
def definition(name: str) -> tuple[str, int]:
    """The file, from the project's root, and the line on which `name` is defined."""
    thing = pkgutil.resolve_name(name)
    if isinstance(thing, property):
        thing = thing.fget
    elif isinstance(thing, cached_property):
        thing = thing.func
    thing = inspect.unwrap(thing)
    file = Path(inspect.getfile(thing)).relative_to(ROOT)
    return file.as_posix(), inspect.getsourcelines(thing)[1]


def link_to_code(app: Sphinx, doctree: nodes.document, page: str) -> None:
    def link(name: str, label: nodes.Node) -> nodes.reference:
        file, line = definition(name)
        url = f"{app.builder.get_relative_uri(page, _page(file))}#line-{line}"
        return nodes.reference("", "", label, refuri=url, internal=True)

    documented = _documented(app)
    for signature in doctree.findall(addnodes.desc_signature):
        name = f"{signature['module']}.{signature['fullname']}"
        if name in documented:
            signature += link(name, nodes.inline(text="[source]", classes=["viewcode-link"]))

    for table in with_class(doctree, "source-map"):
        for code in list(table.next_node(nodes.tbody).findall(nodes.literal)):
            code.parent.replace(code, link(f"qlib.papers.{code.astext()}", code.deepcopy()))


def link_names(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Link each name of `qlib` that is set as code to its entry in the reference."""
    objects = app.env.get_domain("py").get_objects()
    places = {name: (document, anchor) for name, _, _, document, anchor, _ in objects}
    for code in list(doctree.findall(nodes.literal)):
        names = (prefix + code.astext() for prefix in ("", "qlib.", "qlib.papers."))
        place = next((places[name] for name in names if name in places), None)
        if place and may_link(code):
            link = make_refnode(app.builder, page, *place, code.deepcopy())
            code.parent.replace(code, link)


def skip_tuple_fields(app: Sphinx, what: str, name: str, member: Any, *_: Any) -> bool | None:
    """A named tuple's fields have only a stock docstring; its own docstring describes them."""
    return (member.__doc__ or "").startswith("Alias for field") or None


def code_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    formatter = HtmlFormatter(linespans="line")
    for file in sorted({definition(name)[0] for name in _documented(app)}):
        if app.config.preview and Path(app.outdir, f"{_page(file)}.html").exists():
            continue  # a change to qlib empties the preview
        code = highlight((ROOT / file).read_text(encoding="utf-8"), PythonLexer(), formatter)
        body = f'<h1>{escape(file)}</h1><div class="source-file">{code}</div>'
        yield _page(file), {"title": escape(file), "body": body}, "page.html"


def _documented(app: Sphinx) -> set[str]:
    return {
        name
        for name, _, kind, _, _, priority in app.env.get_domain("py").get_objects()
        if kind not in ("module", "attribute", "data") and priority >= 0  # an alias has -1
    }


def _page(file: str) -> str:
    return f"source/{file.removesuffix('.py')}"
