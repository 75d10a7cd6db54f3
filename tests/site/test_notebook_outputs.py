"""A widget as a notebook's output, put on the page in the way of each program."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import qlib
from qlib import book
from qlib.book import _output

# The HTML goes in inert. Each script is then swapped for a copy, which runs in its place.
JUPYTERLAB = """(output, html) => {
  output.innerHTML = html;
  for (const inert of output.querySelectorAll("script")) {
    inert.replaceWith(Object.assign(document.createElement("script"), { text: inert.text }));
  }
}"""
# The HTML goes into a wrapper. A copy of each script runs at the wrapper's end, and is taken out.
VS_CODE = """(output, html) => {
  const wrapper = Object.assign(document.createElement("div"), { innerHTML: html });
  output.replaceChildren(wrapper);
  for (const inert of wrapper.querySelectorAll("script")) {
    const copy = Object.assign(document.createElement("script"), { text: inert.text });
    wrapper.append(copy);
    copy.remove();
  }
}"""
# Colab's source is not public. Its outputs are in frames, so this parses one as a frame's page.
COLAB = """(output, html) => new Promise((loaded) => {
  const frame = Object.assign(document.createElement("iframe"), { srcdoc: html, onload: loaded });
  output.replaceChildren(Object.assign(frame, { width: 900, height: 600 }));
})"""


def view(slope):
    return book.View(pd.DataFrame({"line": [0.0, slope]}), f"The slope is {slope}.")


@pytest.fixture(scope="module")
def widgets():
    """The HTML of an explorer and of a running queue, as a kernel sends it."""
    shown = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_output, "display", lambda bundle, **_: shown.append(bundle))
        axes = {"xlabel": "x", "ylabel": "y", "ylim": (0, 2)}
        book.explorer(view, [book.Slider("Slope", [1, 2], 1)], name="line", **axes)
        book.running_queue(qlib.MMc(1, 2, servers=1), name="queue", customers=20)
    return [bundle["text/html"] for bundle in shown if "text/html" in bundle]


@pytest.mark.parametrize("render", [JUPYTERLAB, VS_CODE, COLAB], ids=["lab", "code", "colab"])
def test_each_output_shows_its_widget_once(browser, widgets, render):
    explorer, running = widgets
    errors = []
    with browser.new_context() as context:
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.set_content("<section></section>" * 3)
        outputs = page.locator("section").all()
        # The same widget twice, another between them, and then the first rendered again.
        for k, html in [(0, explorer), (1, running), (2, explorer), (0, explorer)]:
            outputs[k].evaluate(render, html)
        if render == COLAB:
            outputs = [output.frame_locator("iframe") for output in outputs]
        for output, kind in zip(outputs, ("explorer", "running", "explorer"), strict=True):
            expect(output.locator(".widget")).to_have_count(1)
            expect(output.locator(f".widget.{kind}")).to_be_visible()
            assert not output.locator("img").is_visible()

        # The twins move apart, and the notebook does not hear the key.
        page.evaluate("addEventListener('keydown', () => { window.heard = true })")
        first, twin = outputs[0], outputs[2]
        before = twin.locator(".sentence").inner_text()
        first.locator("input").first.press("ArrowRight")
        expect(first.locator(".sentence")).not_to_have_text(before)
        assert twin.locator(".sentence").inner_text() == before
        assert not page.evaluate("window.heard")
    assert not errors
