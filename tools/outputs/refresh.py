"""Bring a notebook's committed outputs, or its figures' files, up to date without the site."""

import os
from pathlib import Path

import nbformat
from docutils import nodes
from docutils.core import publish_doctree
from myst_parser.parsers.docutils_ import Parser

from tools.outputs import scripts
from tools.source import typed_tables
from tools.source.contents import ROOT
from tools.source.execution import FIGURES, RUNS, execute
from tools.source.markdown import EXTENSIONS, Directive
from tools.source.page import FigureOrTable, Page

# Each chapter carries a copy, so that its exercises need only NumPy, wherever they run.
CHECKER = (ROOT / "course/try_cases.py").read_text(encoding="utf-8").strip()


def refresh(page: Page) -> None:
    for k, cell in enumerate(page.cells):
        if page.tagged(k, "checker"):
            cell.source = CHECKER
        cell.metadata.pop("jupyter", None)
        is_hidden = page.tagged(k, "hide-input", "remove-input", "folded")
        if is_hidden and not page.tagged(k, "live"):
            cell.metadata.jupyter = {"source_hidden": True}

    execute(page.notebook, page.path.parent)
    for cell in page.cells:
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output.data.pop("text/html", None)  # a widget is large; keep only its picture
    nbformat.write(page.notebook, page.path)
    print(f"Saved {page.path.name}")


def redraw(chapter: Page) -> list[Path]:
    FIGURES.mkdir(parents=True, exist_ok=True)
    for stale in FIGURES.glob(f"{chapter.number}-*"):
        stale.unlink()
    (RUNS / f"{chapter.path.stem}.json").unlink(missing_ok=True)  # that run had those files

    scripts.record_parameters([chapter])
    os.environ["QLIB_BOOK_ROOT"] = str(ROOT)
    execute(chapter.notebook, chapter.path.parent)

    settings = {"myst_enable_extensions": EXTENSIONS, "report_level": 5}
    for table in chapter.all(FigureOrTable):
        if isinstance(table.made_by, Directive):
            tree = publish_doctree(table.made_by.body, parser=Parser(), settings_overrides=settings)
            rows = typed_tables.rows_of(tree.next_node(nodes.table))
            typed_tables.write(rows, FIGURES / table.name, table.made_by.title)
    return sorted(FIGURES.glob(f"{chapter.number}-*"))
