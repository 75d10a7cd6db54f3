"""What the releases have offered, which every later one must go on offering.

`make release` adds the built site's files and anchors, and the numbers of the homework and exams,
to `record.json`. It never changes an entry, and neither should you.
"""

import csv
import hashlib
import json
import re
from pathlib import Path

from bs4 import BeautifulSoup

from course.homework.pages import render

FILE = Path(__file__).with_name("record.json")
RECORD = json.loads(FILE.read_text(encoding="utf-8"))
SEEDS = (0, 7, 31, 10**29)


def files(site):
    """Wheels are named by their version, so `tests/install` runs kept notebooks instead."""
    names = (file.relative_to(site).as_posix() for file in site.rglob("*.*") if file.is_file())
    return {
        n
        for n in names
        if not (n.startswith(("_static/", "slides/assets/", ".")) or n.endswith(".whl"))
    }


def anchors(page):
    """Less those that Sphinx makes up by counting, such as id3."""
    article = BeautifulSoup(page.read_text(encoding="utf-8"), "html.parser").select_one("article")
    names = (node["id"] for node in article.select("[id]"))
    return {name for name in names if not re.fullmatch(r"id\d+|python-runtime", name)}


def problems(seed):
    """For each problem: the paper's version, and fingerprints of its numbers and its answers."""
    written, answers = render(seed), {}
    for row in csv.DictReader(written["key/answers.csv"].splitlines()):
        marked = [row[column] for column in ("part", "answer", "tolerance", "marks")]
        answers.setdefault((row["sheet"], row["problem"]), []).append(marked)
    found = {}
    for (paper, number), marked in answers.items():
        page = written[f"{paper}.html"]
        text = re.sub("<[^>]+>", " ", re.search(rf"(?s)<h2>{number}\. .*?</section>", page)[0])
        parts = re.findall(r"\d+(?:\.\d+)?", text), marked
        hashes = (hashlib.sha256(repr(part).encode()).hexdigest()[:10] for part in parts)
        found[f"{paper}, problem {number}"] = " ".join(
            [re.search(r"version (\w+)", page)[1], *hashes]
        )
    return found
