"""A reader's edits are never lost, and can travel in a link."""

import base64
import json
import re
import zlib

import pytest
from playwright.sync_api import expect

from tests.site.cells import FIRST, PATIENCE, button, code_box, edit, printed, run
from tools.source.contents import ROOT

# What the site of version 1.2.0 stored, and a link of version 1. Both must open in every later one.
SAVED = json.loads((ROOT / "tests/edits/saved-by-1.2.0.json").read_bytes())
LINK = (
    "#edits=1.eJyrVkpOzcnRLUosycwvVrKqVkrOT0lVslIqyshXsFUwVlBQVnAtyknMS1cvV"
    "jjfGJNXUJSZV6IBlNVU0lFKSiwGqTUwNDJOTEpOUaqtBQAKYxl0"
)
LINKED_CODE = "rho = 3  # Erlang's ρ\nprint(rho)"
CHANGED = "code for this cell has changed"


def stored(page):
    return page.evaluate("Object.entries(localStorage).filter(([key]) => /^five/.test(key))")


def link_to(content):
    packed = base64.urlsafe_b64encode(zlib.compress(json.dumps(content).encode()))
    return f"#edits=1.{packed.decode().rstrip('=')}"


def follow(page, fragment):
    page.goto(page.url.partition("#")[0] + fragment)
    page.reload()


def test_a_second_click_on_stop_loses_nothing_and_reset_ends_a_loop(visit, carried):
    page = visit(FIRST)
    first, second = (page.locator(".live-code").nth(k) for k in range(2))
    built = printed(first)

    code_box(first).fill("np = __import__('numpy')\nnp.array = list\nratios = None")
    run(first)
    assert run(second).startswith("The run failed")
    button(first, "Reset").click()
    assert not page.locator(".live-code .fault:visible, .live-code pre.marked").count()
    expect(second.get_by_role("status")).to_be_empty()
    assert run(first) == "Done." and printed(first) == built

    code_box(first).fill("while True: pass")
    button(second, "Run").click()
    expect(second.get_by_role("status")).to_have_text("Running cell 1 first…", timeout=PATIENCE)
    button(first, "Reset").click()
    expect(page.locator(".live-code.busy, .live-code.outdated")).to_have_count(0)
    expect(second.get_by_role("status")).to_be_empty()

    button(first, "Undo").click()
    button(first, "Run").click()
    button(first, "Stop").dblclick()
    expect(first.get_by_role("status")).to_have_text("Stopped.")
    expect(code_box(first)).to_have_value("while True: pass")


def test_undo_outlasts_a_reload_and_further_typing(visit):
    page = visit(FIRST)
    cell = page.locator(".live-code").first
    code_box(cell).fill("first")
    button(cell, "Reset").click()
    page.reload()
    code_box(cell).fill("second")
    for code in ("first", "second", "first"):
        button(cell, "Undo").click()
        expect(code_box(cell)).to_have_value(code)


@pytest.mark.parametrize("is_asleep", [False, True])
def test_an_older_tab_does_not_overwrite_newer_edits(visit, is_asleep):
    newer = visit(FIRST)
    older = newer.context.new_page()
    older.route("**/tex-chtml.js", lambda route: route.fulfill(body=""))
    if is_asleep:
        older.add_init_script("addEventListener('storage', (e) => e.stopImmediatePropagation())")
    older.goto(newer.url)
    here, there = (page.locator(".live-code").first for page in (newer, older))
    code_box(here).fill("an hour's work")
    if is_asleep:
        older.wait_for_function("Object.values(localStorage).join().includes('hour')")
        code_box(there).fill("a stray key")
        button(there, "Undo").click()
    expect(code_box(there)).to_have_value("an hour's work")
    newer.reload()
    expect(code_box(here)).to_have_value("an hour's work")


def test_edits_of_version_1_2_show_and_say_where_the_book_has_moved_on(visit):
    page = visit(FIRST)
    page.evaluate("saved => Object.assign(localStorage, saved)", SAVED)
    for key, value in SAVED.items():
        path, anchor = key.removeprefix("five-queues:").split("#")
        page.goto(re.sub("/five-queues/.*", f"{path}.html", page.url))
        cell, has_changed = page.locator(f"#{anchor}"), anchor != "cell-on-hold"
        expect(code_box(cell)).to_have_value(json.loads(value)["code"])
        assert cell.get_by_text(CHANGED).is_visible() == has_changed
        expect(page.locator(".saved-edits")).to_contain_text("has since changed its code for")
    assert dict(stored(page)) == SAVED

    edit(cell, "0.8", "0.7")
    page.reload()
    expect(cell).to_contain_text(CHANGED)
    button(cell, "Reset").click()
    edit(cell, "0.9", "0.7")
    page.reload()
    expect(cell).not_to_contain_text(CHANGED)


def test_a_link_carries_the_edits_that_a_cell_needs(visit, carried, accessibility_faults):
    page = visit(FIRST)
    assert not page.get_by_role("button", name="Copy link").count()
    edit(page.locator("#cell-ratios"), "8, 10", "2, 2  # ρ <b>")
    edit(page.locator("#cell-erlang-b"), "(8, 10, 12, 14, 15)", "[c]")
    code_box(page.locator("#cell-on-hold")).fill("my homework")
    button(page.locator("#cell-erlang-b"), "Copy link").click()
    expect(page.locator("#cell-erlang-b .status")).to_contain_text("the code of cell 1, cell 3.")
    link = page.locator("#cell-erlang-b input").input_value()
    content = json.loads(zlib.decompress(base64.urlsafe_b64decode(link.split(".")[-1] + "==")))
    assert list(content) == ["cell-ratios", "cell-erlang-b"]

    student, asked = visit("chapters/index", phone=True, theme="dark"), []
    student.context.on("request", lambda request: asked.append(request.url))
    student.goto(link)
    panel, cell = student.locator(".link-panel"), student.locator("#cell-erlang-b")
    expect(panel).to_contain_text("has code for cell 1, cell 3. Whoever made the link wrote it")
    expect(panel).to_be_in_viewport()
    expect(cell).to_contain_text("This code came from a link")
    assert not stored(student) and not [url for url in asked if "worker" in url]
    assert not accessibility_faults(student, ".link-panel")
    assert run(cell) == "Done. It used the edits to cell 1."
    assert printed(cell) == " 2 lines lose 40.000%\n"

    edit(cell, "[c]", "[c, 3]")
    follow(student, "")
    expect(student.locator(".live-code.edited")).to_have_count(2)
    expect(cell).to_contain_text("This code came from a link")


def test_a_link_asks_before_it_replaces_saved_work(visit):
    page = visit(FIRST)
    cell, panel = page.locator("#cell-ratios"), page.locator(".link-panel")
    follow(page, LINK)
    expect(code_box(cell)).to_have_value(LINKED_CODE)
    button(panel, "Discard it").click()
    assert not page.locator(".live-code.edited").count() and not stored(page)

    code_box(cell).fill("mine")
    mine = stored(page)
    for choice, code in (("Keep my edits", "mine"), ("Use the link’s code", LINKED_CODE)):
        follow(page, LINK)
        expect(panel.locator("pre")).to_contain_text(LINKED_CODE)
        assert code_box(cell).input_value() == "mine" and stored(page) == mine
        button(panel, choice).click()
        expect(code_box(cell)).to_have_value(code)
    follow(page, "")
    button(cell, "Undo").click()
    expect(code_box(cell)).to_have_value("mine")


def test_a_link_that_cannot_be_used_says_why(visit):
    page = visit(FIRST)
    for fragment, said in [
        (LINK[:-8], "cut short"),
        (LINK.replace("=1.", "=2."), "later version"),
        ("#edits=1.%%%", "damaged"),
        (link_to({"cell-ratios": {"code": 5}}), "damaged"),
        (link_to(None), "damaged"),
        (link_to({"cell-ratios": {"code": "#" * 10**7}}), "damaged"),
        (link_to({"cell-<img src=x>": {"code": "1"}}), "only for cells that this page does not"),
    ]:
        page.evaluate("fragment => { location.hash = fragment }", fragment)
        expect(page.locator(".link-panel")).to_contain_text(said)
        assert not page.locator(".live-code.edited").count()
        page.locator(".link-panel").evaluate("panel => panel.remove()")


def test_a_link_opens_the_fold_of_its_cell(visit):
    page = visit("chapters/4-merged-streams")
    follow(page, link_to({"cell-by-squaring": {"code": "1"}, "cell-gone": {"code": "2"}}))
    expect(page.locator(".dropdown:not(.toggle-hidden) .link-panel")).to_be_in_viewport()
    expect(page.locator(".link-panel")).to_contain_text("a cell that this page no longer has")
