import re
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

from tests.serving import serve
from tools.outputs import browser as chromium
from tools.outputs import runtime

SITE = Path(__file__).parents[2] / "_build" / "html"
# Measuring contrast is most of axe's work, so it measures only a few texts of each appearance.
RUN_AXE = """async ([within, rules]) => {
  const backdrop = (node) => {
    if (!node) return "";
    const { backgroundColor, backgroundImage, opacity } = getComputedStyle(node);
    return backdrop(node.parentElement) + [backgroundColor, backgroundImage, opacity];
  };
  const rule = axe._audit.getRule("color-contrast"), hasText = (rule.hasText ??= rule.matches);
  const seen = new Map();
  rule.matches = (node, ...others) => {
    const { color, fontSize, fontWeight } = getComputedStyle(node);
    const look = [node.tagName, color, fontSize, fontWeight, backdrop(node)].join();
    if (seen.get(look) >= 2 || !hasText(node, ...others)) return false;
    return Boolean(seen.set(look, (seen.get(look) ?? 0) + 1));
  };
  const options = { runOnly: rules, resultTypes: ["violations"], preload: false };
  const { violations } = await axe.run(within ?? document, options);
  return violations.flatMap(({ id, nodes }) => nodes.map((node) => [id, node.html.slice(0, 120)]));
}"""


@pytest.fixture(scope="session")
def site():
    if not (SITE / "chapters/index.html").exists():
        pytest.skip("the site is not built; run make book")
    return SITE


@pytest.fixture(scope="session")
def carried(site):
    folder = site / "_static/python" / runtime.FOLDER
    if not folder.exists():
        pytest.skip("this site was built without its own Python")
    return folder


@pytest.fixture(scope="session")
def served(site, tmp_path_factory):
    """From a subfolder, as GitHub Pages serves it."""
    host = tmp_path_factory.mktemp("host")
    (host / "five-queues").symlink_to(site)
    with serve(host) as url:
        yield f"{url}/five-queues"


@pytest.fixture(scope="session")
def browser():
    if not chromium.PATH:
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield chromium.launch(playwright)


@pytest.fixture(scope="session")
def accessibility_faults():
    """What axe-core finds against WCAG AA on a page as it now stands."""
    axe, tags = Axe(), ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]

    def faults(page, within=None, only=None):
        if not page.evaluate("'axe' in window"):
            page.evaluate(axe.axe_script)
        found = page.evaluate(RUN_AXE, [within, only or tags])
        if any(rule == "scrollable-region-focusable" for rule, _ in found):
            page.wait_for_timeout(1000)  # the theme gives new output its tab stop after a delay
            found = page.evaluate(RUN_AXE, [within, only or tags])
        return found

    return faults


@pytest.fixture
def visit(browser, served, site):
    """Opens a page, and afterwards fails the test on any script error or outside request."""
    problems, contexts = [], []

    outside = re.compile(f"^(?!{re.escape(served)}/|{re.escape(site.as_uri())})")

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    def open_page(name, phone=False, theme="light", from_files=False, typeset=False, scripts=True):
        size = {"width": 390 if phone else 1400, "height": 850}
        device = {"viewport": size, "color_scheme": theme, "has_touch": phone}
        contexts.append(browser.new_context(**device, java_script_enabled=scripts))
        contexts[-1].route(outside, refuse)
        page = contexts[-1].new_page()
        if not typeset:  # MathJax takes most of a page's loading time
            page.route("**/tex-chtml.js", lambda route: route.fulfill(body=""))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda entry: entry.type == "error" and problems.append(entry.text))
        page.goto(f"{site.as_uri() if from_files else served}/{name}.html")
        if typeset:
            page.evaluate("async () => { await MathJax.startup.promise }")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not problems
