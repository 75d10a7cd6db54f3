"""What a stranger sees first, of the book and of a chapter."""

from xml.etree import ElementTree

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from qlib import replication
from tools.extensions import metadata
from tools.source import templates, urls
from tools.source.contents import CHAPTERS, PAGES


@pytest.mark.parametrize("phone", [False, True])
def test_the_three_ways_in_are_on_the_first_screen(visit, phone):
    links = visit("chapters/index", phone=phone).locator(".ways-in a")
    expect(links).to_have_count(3)
    for link in links.all():
        expect(link).to_be_in_viewport(ratio=1)


def test_each_source_has_a_card(visit):
    cards = visit("chapters/index").locator(".source-card")
    expect(cards).to_have_count(len(CHAPTERS))
    for card, chapter in zip(cards.all(), CHAPTERS, strict=True):
        assert card.locator("img").evaluate("image => image.naturalWidth")
        own_queue = f"{chapter.stem}.html#your-queue-{chapter.stem[0]}"
        expect(card.locator(f"a[href='{own_queue}']")).to_be_visible()
    kinds = replication.printed_cells().kind
    expect(cards.nth(4)).to_contain_text(f"{(kinds == 'Match').sum()} of the {len(kinds)} printed")


def test_a_chapter_opens_with_its_problem(visit):
    page = visit("chapters/3-constant-service")
    expect(page.locator("article h1 + *")).to_contain_text("A network link")
    worksheet = page.get_by_role("link", name="Worksheet")
    expect(worksheet).to_be_hidden()
    page.locator(".take-away summary").click()
    expect(worksheet).to_be_in_viewport()
    page.get_by_role("link", name="The source’s results").click()
    expect(worksheet).to_be_hidden()
    expect(page.locator("#notes-on-the-source h2")).to_be_in_viewport()

    below = page.locator("#figure-3-loss + .below-figure")
    below.locator("summary").click()
    expect(below.locator("pre")).to_contain_text('"3-loss"')
    page.emulate_media(media="print")
    expect(page.locator(".toggle-button:visible")).to_have_count(0)


@pytest.mark.parametrize("name", PAGES)
def test_each_page_has_an_icon_and_a_description(site, name):
    head = (site / f"{name}.html").read_text(encoding="utf-8").partition("</head>")[0]
    head = BeautifulSoup(head, "html.parser")
    assert (site / name).parent.joinpath(head.select_one("link[rel~=icon]")["href"]).is_file()
    description = head.select_one("meta[name=description]")["content"]
    assert len(description) > 40 and "\\" not in description
    assert head.select_one("meta[property='og:title']")["content"]


def test_a_published_site_has_a_sitemap_and_a_picture_for_links(site, tmp_path, monkeypatch):
    monkeypatch.setattr(urls, "SITE", "https://example.org/book")
    metadata.write_sitemap(tmp_path)
    listed = [url[0].text for url in ElementTree.parse(tmp_path / "sitemap.xml").getroot()]
    tags = BeautifulSoup(templates.markup("metadata.html", title='"A" <b>'), "html.parser")
    assert tags.select_one("[property='og:title']")["content"] == '"A" <b>'
    for url in [*listed, tags.select_one("[property='og:image']")["content"]]:
        assert (site / url.removeprefix("https://example.org/book/")).is_file()
    assert len(listed) == len(PAGES)
    monkeypatch.setattr(urls, "SITE", "")
    metadata.write_sitemap(tmp_path)
    assert not list(tmp_path.iterdir())
