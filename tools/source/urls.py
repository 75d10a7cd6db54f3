"""Where the book is published, and the names of its downloads. Released names never change."""

import os
import re
from pathlib import Path
from urllib.parse import quote

import qlib

WHEEL = f"queueing_companion-{qlib.__version__}-py3-none-any.whl"
COURSE_ZIP = "five-queues-course.zip"
SITE_ZIP = "five-queues-site.zip"
SOURCE_ZIP = "five-queues-source.zip"  # no version in its name, so kept notebooks go on installing
PDF = "five-queues.pdf"
ALL_SEVEN = "5-elsayed-tables"  # one script for all of El-Sayed and Mostafa's tables
ONE_OF_SEVEN = "5-elsayed-table-"  # how the name of each begins
VERSION_FILE = "version.txt"  # a notebook reads it to learn of a later release


def site_url() -> str:
    """Empty if the site is not published."""
    url = os.environ.get("BOOK_URL", "")
    if url and not re.fullmatch(r"https?://[\w.:~%@\[\]/+-]+", url):
        raise ValueError(f"BOOK_URL is {url!r}; give one like https://example.org/book")
    return url.rstrip("/")


def requirement(url: str, extras: str = "") -> str:
    """Never the bare name, which anyone may take on the package index.

    With the version in the URL, no installer takes an older one from its cache.
    """
    online = f"{url}/{SOURCE_ZIP}?v={quote(qlib.full_version())}"
    beside = "file:///${PROJECT_ROOT}/" + SOURCE_ZIP  # as uv names the current folder
    return f"queueing-companion{extras} @ {online if url else beside}"


def repository() -> str:
    name = os.environ.get("BOOK_REPOSITORY", "")
    if name and not re.fullmatch(r"[\w.-]+/[\w.-]+", name):
        raise ValueError(f"BOOK_REPOSITORY is {name!r}; give GitHub's owner/name")
    return name


def worksheet_name(chapter: Path) -> str:
    return f"{chapter.stem}-worksheet.ipynb"
