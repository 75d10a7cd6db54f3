"""Play each running queue, and compare what it draws with `qlib`."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.chapters import NAMES, expected

each_chapter = pytest.mark.parametrize("name", NAMES)
SEEDED = """() => {
  let state = 1;
  Math.random = () => (state = (state * 48271) % 2147483647) / 2147483647;
}"""


def read_off(page, selector, end):
    """Where the shapes end, in the units of the labelled axis, as a reader would find it."""
    labels = "labels => labels.map(l => [Number(l.getAttribute('x')), Number(l.textContent)])"
    axis = np.polyfit(*np.transpose(page.eval_on_selector_all(".chart .fraction", labels)), 1)
    ends = page.eval_on_selector_all(f".chart {selector}", f"shapes => shapes.map(s => {end})")
    return np.polyval(axis, ends)


def assert_settled(page, name):
    for k, exact in enumerate(expected(name).HISTOGRAMS):
        dots = read_off(page, f".exact-{k}", "s.cx.baseVal.value")
        bars = read_off(page, f".bar.fill-{k}", "s.x.baseVal.value + s.width.baseVal.value")
        np.testing.assert_allclose(dots, exact, atol=1e-5)
        # The two views of chapters 3 and 4 differ by 0.06 in a bar, so this tells them apart.
        np.testing.assert_allclose(bars, exact, atol=0.025)
        assert abs(bars - dots).max() > 0 and abs(bars.sum() - 1) < 1e-4


@each_chapter
def test_played_to_the_end_by_keyboard(visit, accessibility_faults, name):
    page = visit(f"chapters/{name}", from_files=True)
    page.clock.install()
    tally, play = page.locator(".tally"), page.locator(".running button").first
    page.clock.run_for(1000)
    expect(tally).to_contain_text("Press Play")
    assert page.locator(".staircase").get_attribute("d").count("V") > 10

    play.press("Enter")
    page.locator(".running select").press("ArrowDown")
    page.clock.run_for(100)
    for _ in range(12):
        page.clock.fast_forward(250)
    play.press("Space")
    paused = tally.inner_text()
    page.clock.run_for(1000)
    assert "arrived" in paused and tally.inner_text() == paused
    assert not accessibility_faults(page, ".running")

    page.locator(".running select").press("End")
    play.press("Enter")
    for _ in range(120):  # frames of a quarter of a second
        page.clock.fast_forward(250)
    expect(tally).to_contain_text("The run is over")
    assert_settled(page, name)


@each_chapter
def test_skipped_to_the_end_on_a_phone(visit, name):
    page = visit(f"chapters/{name}", phone=True, theme="dark")
    page.get_by_role("button", name="Skip to the end").tap()
    assert_settled(page, name)
    page.get_by_role("button", name="Restart").tap()
    expect(page.locator(".tally")).to_contain_text("empty")


@each_chapter
def test_restart_gives_a_new_run_of_the_same_queue(visit, name):
    page = visit(f"slides/{name}")
    page.evaluate("Reveal.slide(Reveal.getSlides().findIndex(s => s.querySelector('.running')))")
    page.evaluate(SEEDED)
    staircases, bars, runs = set(), [], 12
    for _ in range(runs):
        page.get_by_role("button", name="Restart").dispatch_event("click")
        expect(page.locator(".tally")).to_contain_text("empty")
        page.get_by_role("button", name="Skip to the end").dispatch_event("click")
        expect(page.locator(".chart .bar").first).to_be_attached()
        staircases.add(page.locator(".staircase").get_attribute("d"))
        bars.append(read_off(page, ".bar", "s.x.baseVal.value + s.width.baseVal.value"))
    assert len(staircases) == runs
    # One run is within 0.025, so the mean of twelve should be within 0.007.
    exact = np.concatenate(expected(name).HISTOGRAMS)
    np.testing.assert_allclose(np.mean(bars, axis=0), exact, atol=0.007)


def test_the_cut_is_crossed_as_often_as_its_flow_says(visit):
    page = visit("chapters/1-erlang-loss")
    page.get_by_role("button", name="Skip to the end").click()
    tally = page.locator(".tally").inner_text().replace(",", "")
    calls, up, down = map(int, re.search(r"(\d+) arrived.* (\d+) up (\d+) down", tally).groups())
    assert up - down in (0, 1)
    assert up / calls == pytest.approx(expected("1-erlang-loss").HISTOGRAMS[0][7], abs=0.025)
