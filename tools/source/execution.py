"""Execute the notebooks, and keep each run until its code, or what the code can read, changes."""

import hashlib
import json
import shutil
from collections.abc import Iterable
from pathlib import Path
from sysconfig import get_path

import nbformat
from nbclient import NotebookClient

from tools.source.contents import ROOT

RUNS = "_build/.runs"
_NOT_DATA = (".ipynb", ".md", ".bib", ".toml")
_CACHES = {"__pycache__", ".ipynb_checkpoints", ".ruff_cache"}


def execute(path: Path, notebook: nbformat.NotebookNode | None = None) -> nbformat.NotebookNode:
    """Run the notebook at `path`, or else `notebook` in its place."""
    notebook = notebook or nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
        extra_arguments=["--log-level=ERROR"],  # or it warns of its own local connection
    )
    return client.execute()


def with_outputs(path: Path, runs: Path = ROOT / RUNS) -> nbformat.NotebookNode:
    """The notebook at `path`, with the outputs kept in `runs` if they are from the same code."""
    notebook = nbformat.read(path, as_version=4)
    kept = runs / f"{path.stem}.json"
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    ran = json.loads(kept.read_text(encoding="utf-8")) if kept.exists() else []
    if [cell["source"] for cell in ran] != [cell.source for cell in cells]:
        print(f"Executing {path.name}", flush=True)
        kept.unlink(missing_ok=True)  # a run that fails halfway has redrawn some figures
        ran = [cell for cell in execute(path).cells if cell.cell_type == "code"]
        kept.write_text(json.dumps(ran), encoding="utf-8")
    for cell, run in zip(cells, ran, strict=True):
        cell.update(outputs=run["outputs"], execution_count=run["execution_count"])
    return nbformat.from_dict(notebook)


def fingerprint(files: Iterable[Path], *others: object) -> str:
    digest = hashlib.sha256(repr(others).encode())
    for file in sorted(files):
        if file.is_file() and not _CACHES & set(file.parts):
            digest.update(repr((str(file), file.read_bytes())).encode())
    return digest.hexdigest()


def what_code_can_read(root: Path) -> str:
    data = [file for file in root.glob("chapters/**/*") if file.suffix not in _NOT_DATA]
    installed = sorted(entry.name for entry in Path(get_path("purelib")).glob("*.dist-info"))
    return fingerprint([*root.glob("qlib/**/*"), *data], installed)


def keep_if(folder: Path, made_from: str) -> bool:
    """Empty the folder, unless it was made from the same things. Says whether it was kept."""
    stamp = folder / ".made-from"
    if stamp.exists() and stamp.read_text(encoding="utf-8") == made_from:
        return True
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    stamp.write_text(made_from, encoding="utf-8")
    return False


def discard_stale_runs(root: Path, runs: Path, files: Path, reuse: bool) -> None:
    """The runs and the files of their figures stand or fall together."""
    if not (reuse and files.exists()):
        shutil.rmtree(runs, ignore_errors=True)
    if not keep_if(runs, what_code_can_read(root)):
        shutil.rmtree(files, ignore_errors=True)
    files.mkdir(parents=True, exist_ok=True)
