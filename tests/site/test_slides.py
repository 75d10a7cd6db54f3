"""Page through each deck, and use one as a speaker does."""

import base64
import json
import re

import pytest
from playwright.sync_api import expect

from tools.source.contents import CHAPTERS

each_deck = pytest.mark.parametrize("name", [chapter.stem for chapter in CHAPTERS])
FIRST = f"slides/{CHAPTERS[0].stem}"

STICKING_OUT = """() => {
  const frame = document.querySelector(".slides").getBoundingClientRect();
  const kinds = "p, li, img, table, pre, form, mjx-math, .widget";
  const parts = Reveal.getCurrentSlide().querySelectorAll(kinds);
  return [...parts].filter((part) => {
    const box = part.getBoundingClientRect();
    const over = [box.bottom - frame.bottom, box.right - frame.right, frame.left - box.left];
    if (part.tagName === "PRE") over.push(part.scrollWidth - part.clientWidth);
    return box.width && Math.max(...over) > 1;
  }).map((part) => part.outerHTML.slice(0, 80));
}"""

# In pixels of the slide. The lettering of a drawing is 11 points, and a point is 4/3 of a pixel.
SMALLEST_LABEL = """() => {
  const slide = Reveal.getCurrentSlide();
  const drawn = [...slide.querySelectorAll("img")].filter((i) => i.offsetWidth).map((i) =>
    11 * 4 / 3 * Math.min(i.offsetWidth / i.naturalWidth, i.offsetHeight / i.naturalHeight));
  const widget = slide.querySelector(".widget");
  const zoom = widget?.getBoundingClientRect().width / widget?.offsetWidth / Reveal.getScale();
  const moving = [...slide.querySelectorAll(".widget text")]
    .map((text) => zoom * parseFloat(getComputedStyle(text).fontSize));
  return Math.min(99, ...drawn, ...moving);
}"""


def go_to(page, selector):
    page.evaluate(
        "s => Reveal.slide(Reveal.getSlides().findIndex(slide => slide.querySelector(s)), 0, -1)",
        selector,
    )
    return page.locator("section.present")


def place(page):
    return page.evaluate("(({ h, f }) => [h, f ?? -1])(Reveal.getIndices())")


@each_deck
def test_every_slide_fits_and_is_legible(visit, accessibility_faults, name):
    page = visit(f"slides/{name}", from_files=True, typeset=True)
    page.add_style_tag(content="* { transition: none !important }")
    assert page.locator("mjx-merror, merror").count() == 0
    assert page.locator(".widget").count() == page.locator("script.widget-data").count()
    total = page.evaluate("Reveal.getTotalSlides()")
    for number in range(total):
        slide = page.locator("section.present")
        while page.evaluate("Reveal.availableFragments().next"):
            expect(slide.locator(".fragment:not(.visible) > *").last).to_be_hidden()
            page.keyboard.press("ArrowRight")
        assert place(page)[0] == number
        for chart in slide.locator(".widget :is(.plot, .chart)").all():
            expect(chart.locator("text").first).to_be_visible()
        assert not page.evaluate(STICKING_OUT), f"slide {number + 1} overflows"
        assert page.evaluate(SMALLEST_LABEL) >= 18, f"slide {number + 1} has tiny lettering"
        prose = " ".join(slide.locator(".sheet :is(h1, h2, p, li, td)").all_inner_texts())
        assert not re.search(r"\$|\\[a-z(]|@ |\. \. \.|\? \?|<<|\*\*", prose), number + 1
        assert all(image.evaluate("i => i.naturalWidth") for image in slide.locator("img").all())
        page.keyboard.press("ArrowRight")
    page.evaluate("document.documentElement.classList.add('pages')")  # all the slides at once
    page.add_style_tag(
        content=".pages .reveal :is(.answers, .player) { display: block !important }"
    )
    page.locator("section").evaluate_all(
        "all => all.forEach(s => { s.hidden = false; s.removeAttribute('aria-hidden') })"
    )
    page.locator("mjx-math, mjx-assistive-mml").evaluate_all(
        "all => all.map(m => m.innerHTML = '')"
    )
    assert not accessibility_faults(page)


@each_deck
def test_each_solution_gives_what_its_answer_box_accepts(visit, name):
    page = visit(f"slides/{name}")
    asked = page.locator("script.answer-data").evaluate_all(
        """boxes => boxes.map((box) => {
          const slide = box.closest("section");
          const solution = slide.querySelector(".solution") ?? slide.nextElementSibling;
          return [box.textContent, (solution.querySelector(".sheet") ?? solution).textContent];
        })"""
    )
    assert asked
    for data, solution in asked:
        value = json.loads(base64.b64decode(json.loads(data)["key"]))["value"]
        assert float(f"{value:.3g}") in [float(x) for x in re.findall(r"\d+(?:\.\d+)?", solution)]


def test_the_keys_advance_after_any_click(visit):
    page = visit(FIRST)
    controls = [".explorer input", ".running button", ".running select", ".answer input"]
    for control in [*controls, ".answer button", ".running .chart"]:
        for key in ("ArrowRight", "ArrowDown", "Space", "PageDown"):
            target = go_to(page, control).locator(control).first
            before = place(page)
            target.click()
            if "select" in control:
                target.select_option("4")
                page.keyboard.press("Escape")  # closes the list, as choosing from it would
            page.keyboard.press(key)
            after = place(page)
            assert after in ([before[0] + 1, -1], [before[0], 0]), (control, key)
            page.keyboard.press("PageUp")
            assert place(page) == before, (control, key)


def test_an_answer_can_be_typed_and_the_clicker_still_works(visit):
    page = visit(FIRST)
    slide = go_to(page, ".answer")
    before = place(page)
    slide.locator("input").click()
    page.keyboard.type("4 / 9")
    page.keyboard.press("ArrowLeft")
    page.keyboard.type("1")
    page.keyboard.press("Enter")
    expect(slide.locator("output")).to_have_text("Right.")
    assert place(page) == before
    page.keyboard.press("Space")
    expect(slide.locator(".solution")).to_be_visible()
    slide.locator("input").click()
    page.keyboard.type("5")
    page.keyboard.press("PageDown")
    assert place(page)[0] == before[0] + 1


def test_a_control_that_tab_reached_keeps_its_keys(visit):
    page = visit(FIRST)
    go_to(page, ".running")
    before = place(page)
    page.keyboard.press("Tab")
    page.keyboard.press("Space")
    expect(page.locator(".tally")).to_contain_text("arrived")
    assert place(page) == before
    page.keyboard.press("PageDown")
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowRight")
    expect(page.locator(".sentence")).to_contain_text("a pool of 6")


def test_the_speaker_s_window_has_the_clock_and_the_mathematics(visit):
    page = visit(FIRST, typeset=True)
    with page.expect_popup() as popup:
        page.keyboard.press("s")
    notes = popup.value.locator(".speaker-controls-notes")
    expect(notes).to_contain_text("0:00 to 0:04", timeout=20_000)
    expect(notes.locator("math").first).to_be_visible()


def test_the_talk_leads_and_the_speaker_s_window_follows(visit):
    page = visit(FIRST)
    with page.expect_popup() as popup:
        page.keyboard.press("s")
    speaker = popup.value
    copy = speaker.frame_locator("#current-slide iframe")
    expect(speaker.locator(".speaker-controls-notes")).to_contain_text("0:00", timeout=20_000)
    expect(copy.locator(".reveal.ready")).to_be_attached(timeout=20_000)
    page.evaluate(
        "addEventListener('message', ({ data }) => (window.echoed ||= data.includes('setState')))"
    )
    for _ in range(10):
        page.keyboard.press("PageDown")
        page.wait_for_timeout(210)  # just longer than the speaker's window waits
    reached = place(page)
    page.wait_for_timeout(1500)
    assert place(page) == reached and not page.evaluate("window.echoed")

    slide = go_to(page, ".running")
    copy.locator("section.present .running button", has_text="Skip").click()
    expect(slide.locator(".tally")).to_contain_text("The run is over")
    before = page.evaluate("location.hash")
    speaker.keyboard.press("PageDown")
    page.wait_for_function("hash => location.hash !== hash", arg=before)


@pytest.mark.parametrize("control", [".explorer input", ".answer input"])
def test_the_commands_work_after_a_click(visit, control):
    page = visit(FIRST)
    for key, state in (("b", "isPaused"), ("Escape", "isOverview")):
        go_to(page, control).locator(control).first.click()
        page.keyboard.press(key)
        assert page.evaluate(f"Reveal.{state}()")
        page.keyboard.press(key)


def test_an_arrow_in_a_box_that_has_text_shows_no_solution(visit):
    page = visit(FIRST)
    box = go_to(page, ".answer").locator("input")
    box.fill("4/9")
    before = place(page)
    box.click()
    page.keyboard.press("ArrowRight")
    assert place(page) == before


def test_a_bar_that_is_longer_than_its_axis_is_marked(visit):
    page = visit("slides/3-constant-service")
    chart = go_to(page, ".running").locator(".chart")
    expect(chart.locator(".beyond").first).to_be_visible()
    page.get_by_role("button", name="Skip to the end").click()
    expect(chart.locator(".beyond")).to_have_count(0)
