"""The project's source as a zip that pip can install, and the site as one for use offline."""

from collections.abc import Iterator
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import qlib
from tools.source import templates
from tools.source.contents import ROOT
from tools.source.urls import SITE_ZIP, SOURCE_ZIP, VERSION_FILE

# Named one by one, so that nothing else which lies in the project's folder is published.
_CONTENTS = (
    *(".ci", ".github", "_static", "_templates", "benchmarks", "chapters", "course", "qlib"),
    *("tests", "tools", ".gitignore", "CHANGELOG.md", "CITATION.cff", "CONTRIBUTING.md", "LICENSE"),
    *("Makefile", "README.md", "_config.yml", "_toc.yml", "conftest.py", "pyproject.toml"),
    "requirements.txt",
)


def source_files() -> Iterator[Path]:
    for name in _CONTENTS:
        top = ROOT / name
        for file in [top, *sorted(top.rglob("*"))]:
            below = file.relative_to(top).parts
            is_hidden = any(part.startswith((".", "__pycache__")) for part in below)
            if file.is_file() and not is_hidden:
                yield file


def write_source(site: Path) -> None:
    (site / VERSION_FILE).write_text(f"{qlib.full_version()}\n", encoding="utf-8")
    with ZipFile(site / SOURCE_ZIP, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in source_files():
            archive.write(file, "five-queues" / file.relative_to(ROOT))


def write_site(site: Path) -> None:
    folder = Path(SITE_ZIP).stem
    with ZipFile(site / SITE_ZIP, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(f"{folder}/README.txt", templates.text("site-readme.txt"))
        archive.write(ROOT / "tools/site/serve.py", f"{folder}/serve.py")
        for file in sorted(site.rglob("*")):
            if file.is_file() and file.name != SITE_ZIP:
                archive.write(file, folder / file.relative_to(site), compresslevel=3)
