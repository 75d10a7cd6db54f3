"""Rebuild only what has changed, into `_build/preview`."""

import sys
from pathlib import Path

from jupyter_book.sphinx import build_sphinx

from tools.source import urls
from tools.source.execution import fingerprint, keep_if, what_code_can_read

SITE = "_build/preview"
_DOCTREES = "_build/.preview/doctrees"


def discard_stale_pages(root: Path) -> None:
    machinery = [*root.glob("tools/**/*"), *root.glob("_templates/**/*"), *root.glob("_*.yml")]
    building = fingerprint(machinery, what_code_can_read(root), urls.site_url(), urls.repository())
    keep_if(root / _DOCTREES, building)
    keep_if(root / SITE, building)


def build(root: Path) -> None:
    discard_stale_pages(root)
    doctrees = root / _DOCTREES
    before = {file: file.stat().st_mtime_ns for file in doctrees.rglob("*.doctree")}
    settings = {
        "external_toc_path": str(root / "_toc.yml"),
        "latex_individualpages": False,
        "nitpicky": True,
        "preview": True,
    }
    failure = build_sphinx(
        root,
        root / SITE,
        doctreedir=doctrees,
        noconfig=True,
        path_config=root / "_config.yml",
        confoverrides=settings,
        warningiserror=True,
        keep_going=True,
        quiet=True,
    )

    if failure:  # Sphinx warns only of pages that it reads, so it must read these again
        for file in doctrees.rglob("*.doctree"):
            if before.get(file) != file.stat().st_mtime_ns:
                file.unlink()
        sys.exit(1)
    print(f"Open {SITE}/index.html")
