"""At a phone's width, nothing is beyond reach."""

import pytest
from playwright.sync_api import expect

# Shows each preview in turn, and lists those with a part that no scrolling brings into sight.
CLIPPED_PREVIEWS = """async () => {
  const link = document.querySelector("article p a[href*='#eq-']"), clipped = [];
  for (const key of Object.keys(previews).filter((key) => !key.startsWith("term-"))) {
    link.blur();
    link.hash = key;
    link.focus();
    while (!link.hasAttribute("aria-describedby")) await new Promise((go) => setTimeout(go));
    const box = document.getElementById("preview"), frame = box.getBoundingClientRect();
    const isLost = (part) => {
      const scroller = part.closest("div.math") ?? box;
      scroller.scrollLeft = 0;
      const left = part.getBoundingClientRect().left;
      scroller.scrollLeft = 1e4;
      return left < frame.left || part.getBoundingClientRect().right > frame.right + 1;
    };
    const parts = [...box.querySelectorAll("mjx-math, mjx-itable, mjx-labels")];
    if (frame.left < 0 || frame.right > 390 || parts.some(isLost)) clipped.push(key);
  }
  return clipped;
}"""


def test_no_preview_is_clipped(visit, site):
    page = visit("chapters/appendix/replication", phone=True, typeset=True)
    page.add_script_tag(path=site / "_static/previews.data.js")
    assert page.evaluate("Object.keys(previews).filter((key) => key.startsWith('eq-')).length") > 90
    assert page.evaluate(CLIPPED_PREVIEWS) == []


def test_a_wide_equation_shrinks_to_fit_or_shows_that_it_goes_on(visit):
    page = visit("chapters/4-merged-streams", phone=True, typeset=True)
    page.locator(".fold-switch input").check()
    page.wait_for_function("""() => [...document.querySelectorAll("article div.math")].every(
      (box) => box.matches(".has-more") === (box.scrollWidth - box.clientWidth > 2))""")
    expect(page.locator("div.math[style*=shrink]:not(.has-more)").first).to_be_visible()
    widest = page.locator("div.math.has-more").first.element_handle()
    widest.evaluate("box => box.scrollLeft = 1e4")
    page.wait_for_function("box => !box.matches('.has-more')", arg=widest)


@pytest.mark.parametrize(
    ("name", "table"),
    [("appendix/replication", "table-report-gupta"), ("2-mixed-erlang", "table-2-source-map")],
)
def test_a_table_of_words_shows_all_of_a_row(visit, name, table):
    row = visit(f"chapters/{name}", phone=True).locator(f"#{table} tbody tr").last
    row.scroll_into_view_if_needed()
    for cell in row.locator("td:visible").all():
        expect(cell).to_be_in_viewport(ratio=1)
    expect(row.locator("td").nth(2)).to_have_attribute(
        "data-heading", "Quantity" if "report" in table else "Status"
    )


def test_a_table_of_numbers_keeps_a_row_s_name_in_sight(visit):
    page = visit("chapters/5-group-arrivals", phone=True)
    cells = page.locator("#table-5-elsayed-table-2-1 tbody tr").first.locator("td")
    cells.last.scroll_into_view_if_needed()
    expect(cells.last).to_be_in_viewport(ratio=0.9)
    expect(cells.first).to_be_in_viewport(ratio=0.9)


def test_no_box_for_typing_makes_the_page_zoom(visit):
    page = visit("chapters/1-erlang-loss", phone=True)
    expect(page.locator("textarea").first).to_be_attached()
    boxes = page.locator("textarea, select, input:not([type=range], [type=checkbox])")
    assert (
        min(boxes.evaluate_all("all => all.map(b => parseFloat(getComputedStyle(b).fontSize))"))
        >= 16
    )
