"""Move each explorer, and compare its sentence and its drawn curve with `qlib`."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.chapters import NAMES, expected


def read_off_the_plot(figure, series):
    """A curve's points in data units, by the labelled grid lines, as a reader would find them."""
    grid = figure.locator(".plot .grid").evaluate_all(
        """lines => lines.map(l => [l.x1, l.x2, l.y1].map(v => v.baseVal.value)
                                    .concat(Number(l.nextSibling.textContent)))""",
    )
    across = np.array([(x1, value) for x1, x2, _, value in grid if x1 == x2])
    up = np.array([(y, value) for x1, x2, y, value in grid if x1 != x2])
    log = up[:, 1].min() > 0
    points = figure.locator(f".plot .series.series-{series}").get_attribute("points")
    px, py = np.array([point.split(",") for point in points.split()], dtype=float).T
    x = np.polyval(np.polyfit(*across.T, 1), px)
    y = np.polyval(np.polyfit(up[:, 0], np.log(up[:, 1]) if log else up[:, 1], 1), py)
    return x.round(2), np.exp(y) if log else y, 0 if log else 1e-4


def assert_shows_qlib(page, expected):
    values = [float(text) for text in page.locator(".explorer label b").all_inner_texts()]
    words, series, curve = expected(*values)
    expect(page.locator(".sentence")).to_contain_text(words)
    x, y, pixel = read_off_the_plot(page.locator(".explorer"), series)
    np.testing.assert_allclose(y[::4], [curve(value) for value in x[::4]], rtol=3e-3, atol=pixel)
    return tuple(values)


@pytest.mark.parametrize("name", NAMES)
def test_by_keyboard(visit, name):
    page = visit(f"chapters/{name}", from_files=True)
    settings = [assert_shows_qlib(page, expected(name).explorer)]
    for slider, key in ((0, "ArrowRight"), (1, "ArrowLeft"), (0, "Home"), (1, "End")):
        page.locator(".explorer input").nth(slider).press(key)
        settings.append(assert_shows_qlib(page, expected(name).explorer))
    assert len(set(settings)) == 5
    dashes = page.eval_on_selector_all(
        ".explorer .plot .series",
        "curves => curves.map(curve => getComputedStyle(curve).strokeDasharray)",
    )
    assert len(set(dashes)) == len(dashes) > 1  # colour is not all that tells curves apart


@pytest.mark.parametrize("name", NAMES)
def test_by_touch(visit, name):
    page = visit(f"chapters/{name}", phone=True, theme="dark")
    before = assert_shows_qlib(page, expected(name).explorer)
    slider = page.locator(".explorer input").first
    box = slider.bounding_box()
    slider.tap(position={"x": box["width"] - 4, "y": box["height"] / 2})
    assert assert_shows_qlib(page, expected(name).explorer) != before
