"""Rebuild only what has changed, into `_build/preview`."""

import sys
import time

from jupyter_book.sphinx import build_sphinx

from tools.source import urls
from tools.source.contents import ROOT
from tools.source.execution import fingerprint, keep_if, what_code_can_read

SITE = ROOT / "_build/preview"
DOCTREES = ROOT / "_build/.preview/doctrees"


def discard_stale_pages() -> None:
    machinery = [*ROOT.glob("tools/**/*"), *ROOT.glob("_templates/**/*"), *ROOT.glob("_*.yml")]
    building = fingerprint(machinery, what_code_can_read(), urls.SITE, urls.REPOSITORY)
    keep_if(DOCTREES, building)
    keep_if(SITE, building)


def build() -> None:
    discard_stale_pages()
    started = time.time()
    settings = {
        "external_toc_path": str(ROOT / "_toc.yml"),
        "latex_individualpages": False,
        "nitpicky": True,
        "preview": True,
    }
    failure = build_sphinx(
        ROOT,
        SITE,
        doctreedir=DOCTREES,
        noconfig=True,
        path_config=ROOT / "_config.yml",
        confoverrides=settings,
        warningiserror=True,
        keep_going=True,
        quiet=True,
    )

    if failure:  # Sphinx warns only of pages that it reads, so it must read these again
        for file in DOCTREES.rglob("*.doctree"):
            if file.stat().st_mtime >= started:
                file.unlink()
        sys.exit(1)
    print(f"Open {SITE.relative_to(ROOT)}/index.html")
