"""Gather, from each page's HTML as it is written, what search and previews show.

Both are written as scripts, since a page that is opened as a file may not fetch data.
"""

import copy
import json
import posixpath
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from docutils.nodes import make_id
from sphinx.application import Sphinx

from tools.source.page import LABEL

_NOT_READ = "script, .headerlink, .downloads, .take-away, .viewcode-link, details.hide"
_HEADINGS = "h1, h2, h3, h4, .admonition-title, dt, td"
_PLACES = "section, div.admonition, dl.py, tr:has(> td[id^=term-])"


def previews(page: Tag) -> dict[str, str]:
    """The HTML of each equation, theorem, algorithm and term, by its anchor."""
    found = {}
    corrections = _corrections(page)
    for target in page.select("[id^=eq-], [id^=theorem-], [id^=algorithm-], td[id^=term-]"):
        if target.name == "td":
            [meaning] = target.find_next_siblings()
            term = _one(target, "p")
            part = copy.copy(_one(meaning, "p"))
            part.insert(0, BeautifulSoup(f"<b>{term.decode_contents()}.</b> ", "html.parser"))
        else:
            is_label = not target.contents  # an empty one stands before what it labels
            part = copy.copy(target.find_all_next("div", limit=1)[0] if is_label else target)
            part.attrs = {"class": "math" if "math" in part["class"] else "quoted"}
        for link in part.select("a"):
            link.unwrap()
        for node in part.select("[id]"):
            del node["id"]
        anchor = str(target["id"])
        found[anchor] = str(part) + corrections.get(anchor, "")
    return found


def _corrections(page: Tag) -> dict[str, str]:
    """An equation has the source's number, so its preview must say if the source's is different."""
    notes = {}
    for row in page.select("table.source-map tbody tr"):
        place, _, status, _ = row.select("td")
        if _text(status).startswith(("Error", "Misprint", "Holds, with")):
            for link in place.select("a[href^='#eq-']"):
                note = "<small>This is our corrected version; the source’s differs.</small>"
                notes[str(link["href"]).removeprefix("#")] = note
    return notes


def search_entries(page: Tag, name: str) -> Iterator[dict[str, str]]:
    """Each section, box, term and function, with the text that is its own. Takes `page` apart."""
    page_title = _text(_one(page, "h1"))
    for equation in page.select("div.math"):
        equation.replace_with(" … ")

    places = [(place, _heading(place)) for place in page.select(_PLACES)]
    for place, (kind, anchor, title) in reversed(places):  # what is inside another comes out first
        if not anchor:
            continue
        entry = {"kind": kind, "url": f"{name}.html#{anchor}", "page": page_title}
        if kind == "term":
            link = str(_one(place, "a")["href"])
            entry["defined"] = posixpath.normpath(posixpath.join(posixpath.dirname(name), link))
        if kind != "solution":
            _one(place, _HEADINGS).extract()
        entry["title"] = title
        entry["text"] = _text(place.extract()).removeprefix("Solution ")
        yield entry


def _heading(place: Tag) -> tuple[str, str, str]:
    """A place's kind, anchor and title. Without an anchor, it is part of what is around it."""
    head = _one(place, _HEADINGS)
    title = _text(head)
    if place.name == "section":
        return "section", str(place["id"]), title
    if place.name == "tr":
        return "term", str(head["id"]), title
    if place.name == "dl":
        name = str(head.get("id", ""))
        return "function", name, name
    if {"solution", "hint"} & set(place["class"]):
        exercise = place.find_previous(class_="exercise")
        assert exercise
        _, anchor, of = _heading(exercise)
        return "solution", anchor, f"{title} for {of}"
    if label := re.match(LABEL, title):
        return "box", make_id(label[0]), title
    return "box", str(place.get("id", "")), title


def _text(node: Tag) -> str:
    for block in node.select("p, td, th, li, dt, dd, pre"):
        block.append(" ")
    return " ".join(node.get_text().split())


def _one(node: Tag, selector: str) -> Tag:
    found = node.select_one(selector)
    assert found is not None, selector
    return found


def _record(app: Sphinx, name: str) -> Path:
    """Kept beside the doctrees, so that a preview need not read unchanged pages again."""
    return Path(app.doctreedir, f"{name}.lookup.json")


def read_page(app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    if doctree is None:
        return
    page = BeautifulSoup(context["body"], "html.parser")
    for node in page.select(_NOT_READ):
        node.extract()
    shown = previews(page)  # first, since the page is then taken apart
    last_to_first = list(search_entries(page, name))
    record = {"previews": shown, "entries": last_to_first[::-1]}
    _record(app, name).write_text(json.dumps(record), encoding="utf-8")


def write_data(app: Sphinx) -> None:
    data: dict[str, Any] = {"previews": {}, "searchEntries": []}
    for page in sorted(app.env.found_docs):
        record = json.loads(_record(app, page).read_bytes())
        data["previews"] |= record["previews"]
        data["searchEntries"] += record["entries"]

    for name, values in data.items():
        script = f"var {name} = {json.dumps(values)};\n"
        Path(app.outdir, f"_static/{name}.data.js").write_text(script, encoding="utf-8")
