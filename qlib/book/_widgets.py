"""Widgets, the figures that move: data from Python, drawn by the scripts in `_web`.

The site, the slides and a notebook all run the same scripts on the same data.
"""

import base64
import html
import json
import zlib
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

from qlib.book._palette import COLOURS

_SCRIPTS = ("draw", "plot", "explorer", "graph", "replay", "scene", "simulate", "running")


def script() -> str:
    """JavaScript that defines `qlibWidgets.mount(container, data)`."""
    body = "\n".join(_read(f"{name}.js") for name in _SCRIPTS)
    return f'(() => {{\n"use strict";\n{body}\n}})();\n'


def stylesheet() -> str:
    palette = " ".join(f"--qlib-{name}: {colour};" for name, colour in COLOURS.items())
    return f":root {{ {palette} }}\n{_read('widgets.css')}"


def data_element(data: Mapping[str, Any], kind: str) -> str:
    """The data as an HTML element, which a page's script finds by the class `kind`."""
    return f'<script type="application/json" class="{kind}">{_as_json(data)}</script>'


def notebook_html(data: Mapping[str, Any], still: bytes, alt: str) -> str:
    """A self-contained output. Where scripts may not run, the still image stays."""
    source = f"data:image/png;base64,{base64.b64encode(still).decode()}"
    content = _as_json(data)
    # VS Code runs a script from outside its output, so the script finds its place by a mark.
    # Outputs with the same data share the mark, and each loses it as it starts.
    mark = f'data-qlib-waiting="{zlib.crc32(content.encode())}"'
    start = (
        f"for (const holder of document.querySelectorAll('[{mark}]')) {{"
        "delete holder.dataset.qlibWaiting;"
        # JupyterLab moves the focus to the cell at any key press that reaches it.
        "holder.onkeydown = (event) => event.stopPropagation();"
        f"qlibWidgets.mount(holder, {content});}}"
    )
    return (
        f'<div {mark}><img src="{source}" alt="{html.escape(alt)}">'
        f"<style>{stylesheet()}</style><script>{script()}{start}</script></div>"
    )


def _as_json(data: Mapping[str, Any]) -> str:
    # A literal "<" could end the script element.
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _read(name: str) -> str:
    return files("qlib.book").joinpath("_web", name).read_text(encoding="utf-8")
