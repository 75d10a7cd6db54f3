"""Keep the anchor of a section that was renamed, or moved into a dropdown."""

import tomllib
from pathlib import PurePosixPath

from docutils import nodes
from sphinx.application import Sphinx

_LIST = "chapters/moved.toml"


def keep_anchors(app: Sphinx, doctree: nodes.document) -> None:
    app.env.note_dependency(str(app.srcdir / _LIST))
    pages = tomllib.loads((app.srcdir / _LIST).read_text(encoding="utf-8"))
    moves = pages.get(PurePosixPath(app.env.docname).name, {})

    places: dict[str, nodes.Element] = {}
    for node in doctree.findall(nodes.Element):
        places |= dict.fromkeys(node["ids"], node)

    for old, new in moves.items():
        if new not in places:
            raise ValueError(f"{_LIST}: {app.env.docname} has no #{new}")
        places[new]["ids"].append(old)
