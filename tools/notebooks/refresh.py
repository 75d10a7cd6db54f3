"""Execute notebooks in place, so that their committed outputs are current."""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

# Each chapter carries a copy, so that its exercises need only NumPy, wherever they run.
CHECKER = Path(__file__).with_name("try_cases.py").read_text(encoding="utf-8").strip()
_COLLAPSED = {"hide-input", "remove-input", "folded"}


def execute(path: Path, notebook: nbformat.NotebookNode | None = None) -> nbformat.NotebookNode:
    """Run the notebook at `path`, or else `notebook` in its place."""
    notebook = notebook or nbformat.read(path, as_version=4)
    resources = {"metadata": {"path": path.parent}}
    client = NotebookClient(
        notebook, timeout=600, record_timing=False, coalesce_streams=True, resources=resources
    )
    return client.execute()


def follow_tags(cell: nbformat.NotebookNode) -> None:
    tags = cell.metadata.get("tags", [])
    if "checker" in tags:
        cell.source = CHECKER
    cell.metadata.pop("jupyter", None)
    if _COLLAPSED.intersection(tags) and "live" not in tags:
        cell.metadata.jupyter = {"source_hidden": True}


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        follow_tags(cell)
    for cell in execute(path, notebook).cells:
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output.data.pop("text/html", None)  # a moving exhibit is large; keep its still
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        refresh(Path(name))
