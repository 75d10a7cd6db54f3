"""Execute the notebooks side by side, and give Sphinx their outputs.

The preview, the PDF and any build with BOOK_REUSE_RUNS set reuse a run that is still current.
"""

import gc
import os
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx

from tools.source import edition
from tools.source.contents import PAGES, ROOT
from tools.source.deck import SLIDES
from tools.source.execution import RUNS, discard_stale_runs, with_outputs
from tools.source.package import FILES
from tools.source.page import read

_running: dict[str, Future[nbformat.NotebookNode]] = {}


def prepare(app: Sphinx) -> None:
    """Also tells `qlib.book`, in the kernels that are about to start, where to save its files."""
    reuse = app.config.preview or app.builder.format == "latex" or "BOOK_REUSE_RUNS" in os.environ
    discard_stale_runs(ROOT, ROOT / RUNS, ROOT / FILES, reuse)
    os.environ["QLIB_BOOK_ROOT"] = str(ROOT)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each kernel has one core
    gc.set_threshold(100_000)  # the pages are millions of small objects, and few are garbage


def outdated_pages(app: Sphinx, env: Any, *_: Any) -> list[str]:
    """Sphinx cannot see that `qlib` has changed, so no page ever counts as up to date."""
    return [] if app.config.preview else list(env.found_docs)


def start(app: Sphinx, env: Any, pages: list[str]) -> None:
    pool = ThreadPoolExecutor(os.cpu_count())
    for page in pages:
        path = read(PAGES[page]).path  # a mistake in the page shows before the long run
        if path.suffix == ".ipynb":
            _running[page] = pool.submit(with_outputs, path)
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


def has_changed_deck(app: Sphinx, chapter: Path) -> bool:
    """A deck takes from its chapter only what the code has made."""
    deck = Path(app.outdir, f"slides/{chapter.stem}.html")
    if not (app.config.preview and deck.exists()):
        return True
    parts = [ROOT / RUNS / f"{chapter.stem}.json", SLIDES / f"{chapter.stem}.md"]
    parts += [*SLIDES.glob("*.py"), *SLIDES.glob("*.html")]
    return any(part.stat().st_mtime >= deck.stat().st_mtime for part in parts)
