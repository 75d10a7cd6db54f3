"""The book's pages and chapters, as `_toc.yml` lists them."""

from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
_TOC = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
_MAIN_PART, _LAST_PART = _TOC["parts"]
_CHAPTERS = [page["file"] for page in _MAIN_PART["chapters"]]
_APPENDIX = [page["file"] for page in _LAST_PART["chapters"]]

# Each page's file, by Sphinx's name for the page.
PAGES = {
    name: file if (file := ROOT / f"{name}.ipynb").exists() else ROOT / f"{name}.md"
    for name in (_TOC["root"], *_CHAPTERS, *_APPENDIX)
}
CHAPTERS = [PAGES[name] for name in _CHAPTERS]
NOTEBOOKS = [file for file in PAGES.values() if file.suffix == ".ipynb"]

_TO_RUN = ("your-own-data", "primer", "formulas", "notation")  # students get these as notebooks
_TO_READ = ("replication", "bibliography")  # and these, which the others cite, without their code
COURSE = [*CHAPTERS, *(PAGES[f"chapters/appendix/{name}"] for name in _TO_RUN)]
CITED = [PAGES[f"chapters/appendix/{name}"] for name in _TO_READ]

for _number, _chapter in enumerate(CHAPTERS, start=1):
    if not _chapter.name.startswith(f"{_number}-"):
        raise ValueError(f"_toc.yml: the name of chapter {_number} must begin with '{_number}-'")


def module_name(chapter: str) -> str:
    """The name of a chapter's Python modules: `1-erlang-loss` has `erlang_loss`."""
    return chapter.partition("-")[2].replace("-", "_")
