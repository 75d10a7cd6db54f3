"""Previews, search, and the order in which the mathematics is typeset."""

import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

LINK = "chapters/3-constant-service"
ENTRIES = "#search-results li"


def test_a_reference_shows_its_equation_or_term(visit):
    page = visit(LINK, from_files=True, typeset=True)
    preview, equation = page.get_by_role("tooltip"), page.locator("p a[href='#eq-3-6']").first
    equation.hover()
    expect(preview).to_be_in_viewport(ratio=1)
    mathml = "mjx-assistive-mml"
    expect(preview.locator(mathml)).to_have_text(
        page.locator(f"#eq-3-6 + div {mathml}").text_content()
    )
    preview.hover()
    page.wait_for_timeout(400)
    expect(preview).to_be_visible()
    page.mouse.move(0, 0)
    expect(preview).to_be_hidden()

    for link, text in {
        "a.term[href$='#term-markov-chain']": "Markov chain. A system whose present state",
        "a.term-littles-law": "Little’s law. The mean number inside",  # it leads to the primer
        "a[href$='2-mixed-erlang.html#theorem-2-1']": "Theorem 2.1 (the Pollaczek",
    }.items():
        page.locator(f"{link}:visible").first.focus()
        expect(preview).to_be_visible()
        expect(preview).to_contain_text(text)
        expect(page.locator(":focus")).to_have_attribute("aria-describedby", "preview")
    page.keyboard.press("Escape")
    expect(preview).to_be_hidden()


def test_on_a_phone_the_first_tap_shows_and_the_second_goes(visit, accessibility_faults):
    page = visit(LINK, phone=True, theme="dark")
    term = page.locator("a.term:visible").first
    url = term.evaluate("link => link.href")
    term.tap()
    expect(page.get_by_role("tooltip")).to_be_in_viewport(ratio=1)
    assert not accessibility_faults(page, "#preview")
    term.tap()
    page.wait_for_url(url)


def test_each_such_link_has_a_preview_and_each_search_entry_a_place(site, visit):
    page = visit("search")
    page.add_script_tag(path=site / "_static/previews.data.js")
    pages = {file: file.read_text(encoding="utf-8") for file in site.glob("chapters/**/*.html")}
    linked = re.findall(
        r'href="[^"]*#((?:eq|theorem|algorithm|term)-[^"]+)"', "".join(pages.values())
    )
    assert len(set(linked)) > 150 and set(linked) <= set(page.evaluate("Object.keys(previews)"))
    for url in page.evaluate("searchEntries.map((entry) => entry.url)"):
        file, _, anchor = url.partition("#")
        assert f'id="{anchor}"' in pages[site / file], url


def test_search_leads_to_the_section(visit, served):
    page = visit("search")
    for query, (place, excerpt) in {
        "Pollaczek": ("2-mixed-erlang.html#theorem-2-1", "M/G/1 queue"),
        "sojourn time": ("3-constant-service.html#step-4-the-mean-wait", "sojourn time"),
        "inspection paradox": ("2-mixed-erlang.html#what-variability-costs", "inspection paradox"),
        "Little's law": ("primer.html#little-s-law", "mean"),
        "glossary": ("notation.html#glossary", "terms"),
        "erlang_b_servers": ("reference.html#qlib.erlang_b_servers", "servers"),
        "Exercise 3.5": ("3-constant-service.html#exercise-3-5", "A colleague"),
    }.items():
        page.goto(f"{served}/search.html?q={quote(query)}")
        first = page.locator(ENTRIES).first
        href = first.get_by_role("link").get_attribute("href")
        assert place in re.sub(r"\?find=[^#]*", "", href), query
        expect(first.locator("p")).to_contain_text(excerpt)
    page.goto(f"{served}/search.html?q={quote('<b>zebra</b>')}")
    expect(page.locator("#search-results")).to_contain_text("Nothing has “<b>zebra</b>”")


def test_search_knows_other_words_and_spellings(visit, served):
    page = visit("search")
    for query, word in {
        "call center": "call centre",
        "utilisation": "tilization",
        "response time": "esponse time",
        "traffic intensity": "raffic intensity",
        "Khintchine": "Khinchine",
        "p99": "ercentile",
        "queuing theory": "queueing",
        "reneging": "bandonment",
        "ρ": "\\rho",
    }.items():
        page.goto(f"{served}/search.html?q={quote(query)}")
        expect(page.locator("#search-results ul")).to_contain_text(word)


def test_search_lands_on_the_words(visit, served):
    page = visit("search")
    for query in ("Christoffel", "inspection paradox"):
        page.goto(f"{served}/search.html?q={quote(query)}")
        page.locator(f"{ENTRIES} a").first.click()
        expect(page.locator("mark.found")).to_contain_text(query, timeout=30_000)  # once it loads
        expect(page.locator("mark.found")).to_be_in_viewport(timeout=30_000)


def test_a_preview_says_when_the_source_s_equation_differs(visit, site):
    page = visit("search")
    page.add_script_tag(path=site / "_static/previews.data.js")
    assert "corrected" in page.evaluate("previews['eq-2-15']")
    assert "corrected" not in page.evaluate("previews['eq-2-9']")


def test_previews_survive_a_failed_request(visit):
    page = visit(LINK)
    page.route("**/previews.data.js", lambda route: route.fulfill(body=""), times=1)
    terms = page.locator("a.term:visible")
    with page.expect_response("**/previews.data.js"):
        terms.nth(0).focus()
    page.wait_for_timeout(200)
    terms.nth(1).focus()
    expect(page.get_by_role("tooltip")).to_be_visible()


def test_search_from_the_files(visit, accessibility_faults):
    page = visit("chapters/index", from_files=True, typeset=True)
    page.locator(".search-button__button:visible").first.click()
    page.locator("input[type=search]:visible").fill("Riordan")
    page.keyboard.press("Enter")
    expect(page.locator(ENTRIES).first).to_contain_text("Two streams, one ward")
    expect(page.locator(f"{ENTRIES} mjx-container").first).to_be_visible()
    assert not accessibility_faults(page, "#search-results")
    page.locator(f"{ENTRIES} a").first.click()
    expect(page.locator("#fold-4-riordan:not(.toggle-hidden)")).to_be_in_viewport(timeout=30_000)


FIRST_TYPESET = """new MutationObserver((_, observer) => {
  const done = [...document.querySelectorAll(".math:has(mjx-container)")];
  if (!done.length) return;
  window.first = done.map((formula) => formula.closest("section").id);
  observer.disconnect();
}).observe(document, { childList: true, subtree: true })"""


@pytest.mark.parametrize("anchoring", ["auto", "none"])  # not every browser holds the place itself
def test_the_screen_is_typeset_first_and_keeps_its_place(visit, served, anchoring):
    page = visit("chapters/index", typeset=True)
    page.add_init_script(FIRST_TYPESET)
    style = f"document.documentElement.style.overflowAnchor = '{anchoring}'"
    page.add_init_script(f"addEventListener('DOMContentLoaded', () => {style})")
    page.goto(f"{served}/{LINK}.html#step-4-the-mean-wait")
    page.evaluate("MathJax.startup.promise")
    first = page.evaluate("first")
    assert "step-4-the-mean-wait" in first and len(first) < page.locator(".math").count() / 5
    assert 0 < page.locator("#step-4-the-mean-wait").bounding_box()["y"] < 200
