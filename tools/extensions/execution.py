"""Execute the notebooks side by side, and give Sphinx their outputs.

The preview, the PDF and any build with BOOK_REUSE_RUNS set reuse a run that is still current.
"""

import gc
import os
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx

from tools.source import edition
from tools.source.contents import CHAPTERS, PAGES, ROOT
from tools.source.deck import SLIDES
from tools.source.execution import discard_stale_runs, with_outputs
from tools.source.page import Page, read

_running: dict[str, Future[nbformat.NotebookNode]] = {}


def prepare(app: Sphinx) -> None:
    """Also tells `qlib.book`, in the kernels that are about to start, where to save its files."""
    config = app.config
    reuse = config.preview or app.builder.format == "latex" or "BOOK_REUSE_RUNS" in os.environ
    discard_stale_runs(ROOT, ROOT / config.kept_runs, ROOT / config.figure_files, reuse)
    os.environ.update(QLIB_BOOK_ROOT=str(ROOT), QLIB_BOOK_FILES=config.figure_files)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each kernel has one core
    gc.set_threshold(100_000)  # the pages are millions of small objects, and few are garbage


def outdated_pages(app: Sphinx, env: Any, *_: Any) -> list[str]:
    """Sphinx cannot see that `qlib` has changed, so no page ever counts as up to date."""
    return [] if app.config.preview else list(env.found_docs)


def start(app: Sphinx, env: Any, pages: list[str]) -> None:
    pool = ThreadPoolExecutor(os.cpu_count())
    for page in pages:
        if (path := read(PAGES[page]).path).suffix == ".ipynb":
            _running[page] = pool.submit(with_outputs, path, ROOT / app.config.kept_runs)
    pool.shutdown(wait=False)


def supply_outputs(app: Sphinx, page: str, source: list[str]) -> None:
    if page in _running:
        notebook = _running.pop(page).result()
        for cell in notebook.cells:
            cell.source = edition.fill(cell.source)
        source[0] = nbformat.writes(notebook)


def cancel_the_rest() -> None:
    while _running:
        _running.popitem()[1].cancel()


def chapters_with_changed_decks(app: Sphinx) -> Iterator[Page]:
    """With their outputs. A deck takes from its chapter only what the code has made."""
    runs = ROOT / app.config.kept_runs
    for chapter in CHAPTERS:
        deck = Path(app.outdir, f"slides/{chapter.stem}.html")
        parts = [runs / f"{chapter.stem}.json", SLIDES / f"{chapter.stem}.md"]
        parts += [*SLIDES.glob("*.py"), *SLIDES.glob("*.html")]
        newest = max(part.stat().st_mtime for part in parts)
        if not (app.config.preview and deck.exists() and deck.stat().st_mtime > newest):
            yield Page(chapter, with_outputs(chapter, runs))
