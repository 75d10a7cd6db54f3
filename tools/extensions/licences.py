"""Ship the licence of all that the site redistributes, as `licence_texts/index.toml` lists it."""

import tomllib
import zipfile
from collections.abc import Iterator
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from tools.source.contents import ROOT
from tools.source.templates import markup

_TEXTS = Path(__file__).with_name("licence_texts")
INDEX = tomllib.loads((_TEXTS / "index.toml").read_text(encoding="utf-8"))


def licences(wheel: Path | None) -> Iterator[tuple[str, str, bytes]]:
    """What each licence is for, a name for its file, and its text."""
    yield "This book and qlib", "five-queues", (ROOT / "LICENSE").read_bytes()
    kept_here = dict(INDEX["bundled"])
    if wheel:
        kept_here |= INDEX["pyodide"]
    for name, what in kept_here.items():
        yield what, name, (_TEXTS / f"{name}.txt").read_bytes()
    if wheel:
        with zipfile.ZipFile(wheel) as archive:
            parts = [name for name in archive.namelist() if ".dist-info/licenses/" in name]
            texts = (f"==== {name}\n".encode() + archive.read(name) for name in parts)
            yield "NumPy", "numpy", b"\n".join(texts)

    reveal = files("sphinx_revealjs") / "_static/revealjs/LICENSE"
    yield "reveal.js", "reveal", reveal.read_bytes()
    for package in INDEX["packages"]:
        installed = distribution(package).files or ()
        own = (file for file in installed if "dist-info" in file.parts[0])
        text = next(file for file in own if file.name.startswith("LICENSE"))
        yield package, package.lower(), text.read_binary()


def licences_page(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    site = Path(app.outdir)
    wheel = site / "_static/python" / app.config.python_runtime["numpy"]
    found = list(licences(wheel if wheel.exists() else None))
    (site / "licences").mkdir(exist_ok=True)
    for _, name, text in found:
        (site / f"licences/{name}.txt").write_bytes(text)

    pyodide = wheel.parent.name.partition("-")[2]
    body = markup("licence-list.html", licences=found, pyodide=pyodide)
    yield "licences", {"title": "Licences", "body": body}, "page.html"
