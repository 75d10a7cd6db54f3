"""Which version of the book this is, and how to cite it. CITATION.cff has the title and authors."""

import hashlib
import platform
from functools import cache
from importlib.metadata import version

import yaml

import qlib
from tools.source import templates
from tools.source.contents import PAGES, ROOT
from tools.source.page import read

_PLACE = "<!-- the citation -->"


@cache
def name() -> str:
    """The pages have code of their own, so they get a fingerprint beside that of `qlib`."""
    sources = [cell.source for path in PAGES.values() for cell in read(path).cells]
    digest = hashlib.sha256(repr(sources).encode()).hexdigest()
    return f"{qlib.full_version()}, pages {digest[:8]}"


def fill(text: str) -> str:
    """Put this build's facts into a page, which as committed cannot know them."""
    if _PLACE not in text:
        return text
    facts = {
        "cff": yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8")),
        "config": yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8")),
        "version": qlib.full_version(),
        "edition": name(),
        "python": platform.python_version(),
    }
    citation = templates.text("citation.md", **facts, version_of=version)
    return text.replace(_PLACE, citation.strip())
