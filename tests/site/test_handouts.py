"""A deck on paper, and the site as a zip for a room with no network."""

import re
import subprocess
import sys
from urllib.request import urlopen
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

from tools.outputs import browser as chromium
from tools.outputs import handouts
from tools.source.contents import CHAPTERS
from tools.source.deck import SLIDES, read_deck
from tools.source.urls import SITE_ZIP

FIRST = CHAPTERS[0].stem


def pages_in(pdf):
    return len(re.findall(rb"/Type /Page\b", pdf))


def for_students(name):
    """A slide that is all solution becomes a page to work on."""
    return read_deck(SLIDES / f"{name}.md").slides


def assert_is_the_handout(page):
    for selector in (".plot .series", ".chart .bar"):
        expect(page.locator(selector).nth(1)).to_be_visible()
    assert page.locator(".solution").count()
    assert page.locator(":is(.solution, aside.notes, input, button):visible").count() == 0
    assert page.locator(".solution :is(h2, p):visible").count() == 0
    hidden = "section:not(.solution) .fragment:not(.solution) > p:not(:visible)"
    assert page.locator(hidden).count() == 0


@pytest.mark.parametrize("name", [chapter.stem for chapter in CHAPTERS])
def test_a_handout_has_the_figures_and_no_solution(visit, site, name):
    assert pages_in((site / f"slides/{name}.pdf").read_bytes()) == len(for_students(name))
    page = visit(f"slides/{name}")
    page.goto(f"{page.url.partition('#')[0]}?print-pdf")
    assert_is_the_handout(page)


def test_printing_during_a_talk_gives_the_handout_and_then_the_talk_again(visit):
    page = visit(f"slides/{FIRST}")
    assert pages_in(page.pdf(prefer_css_page_size=True)) == len(for_students(FIRST))
    expect(page.locator("section").last).to_be_hidden()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert_is_the_handout(page)


def test_the_speaker_s_copy_has_the_notes_and_the_solutions(visit):
    page = visit(f"slides/{FIRST}")
    page.goto(f"{page.url.partition('#')[0]}?notes")
    assert page.locator("aside.notes:visible").count() == page.locator("section").count()
    assert page.locator(".solution:visible").count() == page.locator(".solution").count() > 0


def test_without_chromium_the_build_says_so_and_keeps_no_old_handout(tmp_path, monkeypatch):
    monkeypatch.setattr(chromium, "PATH", None)
    (old := tmp_path / "slides/old.pdf").parent.mkdir()
    old.touch()
    assert handouts.write(tmp_path, ["old"]) == "chromium is not on PATH" and not old.exists()


def test_the_zip_is_the_whole_site_and_serves_itself(site, tmp_path):
    ZipFile(site / SITE_ZIP).extractall(tmp_path)
    [unpacked] = tmp_path.iterdir()

    def files(folder):
        return {file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file()}

    assert files(site) ^ files(unpacked) == {SITE_ZIP, "README.txt", "serve.py"}
    lecturers = "chapters/appendix/lecturers.html"
    link = f'{SITE_ZIP}"'
    assert link in (site / lecturers).read_text(encoding="utf-8")
    command = [sys.executable, "-I", "-S", "serve.py", ".", "--port", "0"]  # nothing installed
    with subprocess.Popen(command, cwd=unpacked, stdout=subprocess.PIPE, text=True) as server:
        try:
            html = urlopen(server.stdout.readline().split()[1] + lecturers).read().decode()
        finally:
            server.terminate()
    assert "For lecturers" in html and link not in html
