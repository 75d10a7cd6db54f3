"""Ship the licence of all that the site redistributes. If it comes to carry more, add it here.

A text comes from the installed package where it has one, and otherwise from `licence_texts`.
"""

import zipfile
from collections.abc import Iterator
from html import escape
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from tools.source.contents import ROOT

_TEXTS = Path(__file__).with_name("licence_texts")
PACKAGES = (
    *("Sphinx", "sphinx-book-theme", "pydata-sphinx-theme", "MyST-NB", "sphinx-copybutton"),
    *("sphinx-design", "sphinx-thebe", "sphinx-togglebutton", "Pygments", "accessible-pygments"),
)
# What other packages bring along, and the name of its file.
_BUNDLED = {
    "MathJax, with its fonts, mhchemParser and the Speech Rule Engine": "mathjax",
    "Wicked Good XPath, in MathJax": "wicked-good-xpath",
    "Bootstrap": "bootstrap",
    "Popper, in Bootstrap": "popper",
    "Font Awesome Free": "font-awesome",
    "clipboard.js": "clipboard",
    "Tabler Icons": "tabler-icons",
    "Marked, in reveal.js": "marked",
}
_IN_PYODIDE = {
    "Pyodide": "pyodide",
    "Python": "python",
    "The software that Python incorporates": "python-libraries",
    "Emscripten": "emscripten",
    "musl": "musl",
    "bzip2": "bzip2",
    "XZ Utils": "xz",
    "Zstandard": "zstd",
}


def licences(wheel: Path | None) -> Iterator[tuple[str, str, bytes]]:
    """What each licence is for, a name for its file, and its text."""
    yield "This book and qlib", "five-queues", (ROOT / "LICENSE").read_bytes()
    for what, name in (_BUNDLED | (_IN_PYODIDE if wheel else {})).items():
        yield what, name, (_TEXTS / f"{name}.txt").read_bytes()
    if wheel:
        with zipfile.ZipFile(wheel) as archive:
            parts = [name for name in archive.namelist() if ".dist-info/licenses/" in name]
            texts = (f"==== {name}\n".encode() + archive.read(name) for name in parts)
            yield "NumPy", "numpy", b"\n".join(texts)
    reveal = files("sphinx_revealjs") / "_static/revealjs/LICENSE"
    yield "reveal.js", "reveal", reveal.read_bytes()
    for package in PACKAGES:
        own = (file for file in distribution(package).files or () if "dist-info" in file.parts[0])
        text = next(file for file in own if file.name.startswith("LICENSE"))
        yield package, package.lower(), text.read_binary()


def licences_page(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    site, items = Path(app.outdir), ""
    (site / "licences").mkdir(exist_ok=True)
    wheel = site / "_static/python" / app.config.python_runtime["numpy"]  # if the site carries one
    pyodide = f"https://github.com/pyodide/pyodide/tree/{wheel.parent.name.partition('-')[2]}"
    for what, name, text in licences(wheel if wheel.exists() else None):
        (site / f"licences/{name}.txt").write_bytes(text)
        source = f', unchanged (<a href="{pyodide}">its source</a>)' * (name == "pyodide")
        items += f'<li><a href="licences/{name}.txt">{escape(what)}</a>{source}</li>'
    lead = "<h1>Licences</h1><p>This site carries these works. Each links to its terms.</p>"
    yield "licences", {"title": "Licences", "body": f"{lead}<ul>{items}</ul>"}, "page.html"


def link_from_footer(
    app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any
) -> None:
    link = f'<a href="{context["pathto"]("licences")}">All the licences</a>'
    context["theme_extra_footer"] = f"{app.config.html_theme_options['extra_footer']} {link}."
