"""Time the built site in Chromium: `make bench-site`."""

import statistics
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, Locator, Page, sync_playwright

from benchmarks.measure import report, seconds
from tools.outputs.browser import launch
from tools.site.serve import server
from tools.source.contents import CHAPTERS, ROOT

REPEATS = 5
_RECOMPUTING = "Recomputing the source"

# Notes the first frame after each formula on the screen is typeset, and after all of them are.
_WATCH = """
window.typeset = {};
(function watch() {
  const note = (name) => requestAnimationFrame(() => typeset[name] ??= performance.now() / 1000);
  const begun = document.querySelector("mjx-container");
  const raw = begun && [...document.querySelectorAll(".math")].find((m) => !m.firstElementChild);
  const isSeen = () => raw.getBoundingClientRect().top < innerHeight;
  if (begun && !typeset.screen && !(raw && isSeen())) note("screen");
  if (begun && !raw) note("page");
  else requestAnimationFrame(watch);
})()
"""
_RUN = """cell => new Promise((done) => {
  const start = performance.now();
  cell.querySelector("button.run").click();
  const look = () => cell.classList.contains("busy") || done((performance.now() - start) / 1000);
  new MutationObserver(look).observe(cell, { attributes: true });
})"""


@contextmanager
def opened(browser: Browser, name: str) -> Iterator[Page]:
    """With an empty cache, once all of its mathematics is typeset."""
    with server(ROOT / "_build/html") as listening, browser.new_context() as context:
        threading.Thread(target=listening.serve_forever, daemon=True).start()
        page = context.new_page()
        page.add_init_script(_WATCH)
        page.goto(f"http://127.0.0.1:{listening.server_port}/chapters/{name}.html")
        page.wait_for_function("typeset.page", polling=500, timeout=120_000)
        yield page
        listening.shutdown()


def run_time(cell: Locator) -> float:
    time: float = cell.evaluate(_RUN)
    assert str(cell.locator(".status").text_content()).startswith("Done.")
    return time


def run_after_typing(page: Page) -> float:
    """The reader's first Run, ten seconds after their first key."""
    cell = page.locator("#cell-your-queue")
    cell.get_by_role("textbox").press("Enter")
    page.wait_for_timeout(10_000)
    return run_time(cell)


def measure(browser: Browser, name: str) -> dict[str, float]:
    with opened(browser, name) as page:
        after_typing = run_after_typing(page)
    with opened(browser, name) as page:
        now, cells = page.evaluate("typeset"), page.locator(".live-code").all()
        times = {
            "First screen": now["screen"],
            "Whole page": now["page"],
            "First Run": run_time(cells[0]),
            "First Run after typing": after_typing,
            "Slowest later Run": max(map(run_time, cells)),
        }
        for cell in page.locator("[id^=cell-recompute]").all():
            times[_RECOMPUTING] = run_time(cell)
        return times


def main() -> None:
    rows = []
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for number, chapter in enumerate(CHAPTERS, start=1):
            runs = [measure(browser, chapter.stem) for _ in range(REPEATS)]
            medians = {what: statistics.median(run[what] for run in runs) for what in runs[0]}
            row = {"Chapter": str(number)} | {k: seconds(v) for k, v in medians.items()}
            rows.append(row | {_RECOMPUTING: row.get(_RECOMPUTING, "")})
    report("site", rows)


if __name__ == "__main__":
    main()
