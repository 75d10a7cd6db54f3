"""What a student does, in Chromium, Firefox and WebKit."""

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from qlib import erlang_b
from tests.site.engines import ENGINES

TYPESET = """const all = (selector) => document.querySelectorAll(selector).length;
  return all(".math") > 100 && all(".math") === all(".math mjx-container") && !all("mjx-merror")"""


@pytest.mark.parametrize("engine", ENGINES)
def test_a_chapter_and_its_deck(engine, served, carried):
    with ENGINES[engine]() as browser:

        def until(condition):
            WebDriverWait(browser, 120, 0.2).until(lambda _: condition())

        def one(selector):
            element = browser.find_element(By.CSS_SELECTOR, selector)
            browser.execute_script("arguments[0].scrollIntoView({ block: 'center' })", element)
            return element

        browser.set_window_size(1200, 900)
        browser.get(f"{served}/chapters/1-erlang-loss.html")
        until(lambda: browser.execute_script(TYPESET))
        until(lambda: one(".running .chart .staircase"))

        editor = one("#cell-your-queue textarea")
        select = "arguments[0].focus(); arguments[0].setSelectionRange(6, 7)"  # the 8 of rho = 8
        browser.execute_script(select, editor)
        ActionChains(browser).send_keys("6").perform()
        one("#cell-your-queue .run").click()
        expected = f"blocking probability: {erlang_b(10, 6):#.5g}"
        until(lambda: expected in one("#cell-your-queue .printed").text)

        one("#check-1-1 + .exercise input").send_keys("4/19", Keys.ENTER)
        until(lambda: one("#check-1-1 + .exercise output").text == "Right.")

        browser.get(f"{served}/slides/1-erlang-loss.html")
        until(lambda: browser.execute_script("return Reveal.isReady()"))
        for _ in range(150):
            ActionChains(browser, duration=0).send_keys(Keys.PAGE_DOWN).perform()
            if browser.execute_script("return Reveal.isLastSlide()"):
                break
        assert browser.execute_script("return Reveal.isLastSlide() && Reveal.getIndices().h > 10")
        assert one("section.present h2").is_displayed()
