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


def _setting(name: str, form: str, advice: str) -> str:
    value = os.environ.get(name, "")
    if value and not re.fullmatch(form, value):
        raise ValueError(f"{name} is {value!r}; give {advice}")
    return value


# These are empty if the site is not published.
_URL = r"https?://[\w.:~%@\[\]/+-]+"
SITE = _setting("BOOK_URL", _URL, "one like https://example.org/book").rstrip("/")
REPOSITORY = _setting("BOOK_REPOSITORY", r"[\w.-]+/[\w.-]+", "GitHub's owner/name")


def requirement(extras: str = "") -> str:
    """Never the bare name, which anyone may take on the package index.

    With the version in the URL, no installer takes an older one from its cache.
    """
    online = f"{SITE}/{SOURCE_ZIP}?v={quote(qlib.full_version())}"
    beside = "file:///${PROJECT_ROOT}/" + SOURCE_ZIP  # as uv names the current folder
    return f"queueing-companion{extras} @ {online if SITE else beside}"


def worksheet_name(chapter: Path) -> str:
    return f"{chapter.stem}-worksheet.ipynb"
