"""Execute the notebooks side by side, and give Sphinx their outputs.

The preview, the PDF and any build with BOOK_REUSE_RUNS set reuse a run that is still current.
"""

import gc
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from sphinx.application import Sphinx

from tools.source import edition
from tools.source.contents import NOTEBOOKS, PAGES, ROOT
from tools.source.deck import SLIDES
from tools.source.execution import RUNS, discard_stale_runs, update_outputs
from tools.source.page import Page

# Each notebook, with the outputs of this build's run.
executed: dict[Path, Page] = {}


def prepare(app: Sphinx) -> None:
    """Also tells `qlib.book`, in the kernels that are about to start, where to save its files."""
    reuse = app.config.preview or app.builder.format == "latex" or "BOOK_REUSE_RUNS" in os.environ
    discard_stale_runs(reuse)
    os.environ["QLIB_BOOK_ROOT"] = str(ROOT)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each kernel has one core
    gc.set_threshold(100_000)  # the pages are millions of small objects, and few are garbage


def run_notebooks() -> None:
    executed.update({path: Page(path) for path in NOTEBOOKS})
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(update_outputs, executed.values()))


def supply_outputs(app: Sphinx, name: str, source: list[str]) -> None:
    if not app.config.preview:
        app.env.note_reread()  # Sphinx cannot see that `qlib` has changed
    if page := executed.get(PAGES[name]):
        for cell in page.cells:
            cell.source = edition.fill(cell.source)
        source[0] = nbformat.writes(page.notebook)


def has_changed_deck(app: Sphinx, chapter: Path) -> bool:
    """A deck takes from its chapter only what the code has made."""
    deck = Path(app.outdir, f"slides/{chapter.stem}.html")
    if not (app.config.preview and deck.exists()):
        return True
    parts = [RUNS / f"{chapter.stem}.json", SLIDES / f"{chapter.stem}.md"]
    parts += [*SLIDES.glob("*.py"), *SLIDES.glob("*.html")]
    return any(part.stat().st_mtime >= deck.stat().st_mtime for part in parts)
