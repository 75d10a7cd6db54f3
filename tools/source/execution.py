"""Execute the notebooks, and keep each run until its code, or what the code can read, changes."""

import hashlib
import json
import shutil
from collections.abc import Iterable
from pathlib import Path
from sysconfig import get_path

from nbclient import NotebookClient
from nbformat import NotebookNode, from_dict

from tools.source.contents import ROOT
from tools.source.package import FILES
from tools.source.page import Page

RUNS = ROOT / "_build/.runs"
FIGURES = ROOT / FILES
_NOT_DATA = (".ipynb", ".md", ".bib", ".toml")
_CACHES = {"__pycache__", ".ipynb_checkpoints", ".ruff_cache"}


def execute(notebook: NotebookNode, folder: Path) -> None:
    """Run the notebook in that folder, and so replace its outputs."""
    client = NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": folder}},
        extra_arguments=["--log-level=ERROR"],  # or it warns of its own local connection
    )
    client.execute()


def update_outputs(page: Page) -> None:
    """Take those of the last run, if it was of the same code. Otherwise run it, and keep that."""
    cells = [page.cells[k] for k in page.code]
    kept = RUNS / f"{page.path.stem}.json"
    ran = from_dict(json.loads(kept.read_bytes())) if kept.exists() else []
    if [cell.source for cell in ran] == [cell.source for cell in cells]:
        for cell, run in zip(cells, ran, strict=True):
            cell.update(outputs=run.outputs, execution_count=run.execution_count)
    else:
        print(f"Executing {page.path.name}", flush=True)
        kept.unlink(missing_ok=True)  # a run that fails halfway has redrawn some figures
        execute(page.notebook, page.path.parent)
        kept.write_text(json.dumps(cells), encoding="utf-8")


def fingerprint(files: Iterable[Path], *others: object) -> str:
    digest = hashlib.sha256(repr(others).encode())
    for file in sorted(files):
        if file.is_file() and not _CACHES & set(file.parts):
            digest.update(repr((str(file), file.read_bytes())).encode())
    return digest.hexdigest()


def what_code_can_read() -> str:
    data = [file for file in ROOT.glob("chapters/**/*") if file.suffix not in _NOT_DATA]
    installed = sorted(entry.name for entry in Path(get_path("purelib")).glob("*.dist-info"))
    return fingerprint([*ROOT.glob("qlib/**/*"), *data], installed)


def keep_if(folder: Path, made_from: str) -> bool:
    """Empty the folder, unless it was made from the same things. Says whether it was kept."""
    stamp = folder / ".made-from"
    if stamp.exists() and stamp.read_text(encoding="utf-8") == made_from:
        return True
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    stamp.write_text(made_from, encoding="utf-8")
    return False


def discard_stale_runs(reuse: bool) -> None:
    """The runs and the files of their figures stand or fall together."""
    if not (reuse and FIGURES.exists()):
        shutil.rmtree(RUNS, ignore_errors=True)
    if not keep_if(RUNS, what_code_can_read()):
        shutil.rmtree(FIGURES, ignore_errors=True)
    FIGURES.mkdir(parents=True, exist_ok=True)
