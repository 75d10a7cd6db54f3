"""Python in the page, on a site that is served from a subfolder."""

import re

import pytest
from playwright.sync_api import expect

from tests.live_cells import committed, source, tagged
from tests.site.cells import FIRST, PATIENCE, button, edit, ended, printed, run
from tools.source.contents import CHAPTERS


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_every_cell_gives_the_built_output_and_each_exercise_is_checked(visit, carried, chapter):
    page = visit(f"chapters/{chapter.stem}")
    page.get_by_role("switch", name="Open every dropdown").check()
    cells, built = page.locator(".live-code").all(), tagged(chapter, "live", "starter")
    for cell, original in reversed(list(zip(cells, built, strict=True))):  # any can be the first
        assert cell.get_by_role("textbox").input_value() == source(original)
        assert printed(cell).rstrip() == committed(original).rstrip()
        cell.locator(".printed").evaluate("output => output.textContent = 'not yet run'")
        assert run(cell) == ("Done." if committed(original) else "Done. It printed nothing.")
        assert printed(cell) == committed(original)
    solutions = [cell for cell in tagged(chapter, "solution") if "try_cases(" in source(cell)]
    for cell, solution in zip(page.locator(".live-code.tag_starter").all(), solutions, strict=True):
        assert printed(cell).startswith("Not yet. Case ")
        starter = cell.get_by_role("textbox").input_value()
        run(cell, starter.rpartition("try_cases(")[0] + source(solution))
        assert printed(cell).startswith("Right. All ")


def test_an_edit_flows_on_outdates_later_output_and_survives_a_reload(visit, carried):
    page = visit(FIRST)
    first, second, third = (page.locator(".live-code").nth(k) for k in range(3))
    built = printed(second)
    edit(first, "rho, c = 8, 10", "rho, c = 2, 2")
    expect(page.locator(".live-code:not(.outdated)")).to_have_count(0)

    second.get_by_role("textbox").press("Shift+Enter")
    expect(second.get_by_role("progressbar")).to_be_visible()
    assert ended(second) == "Done. It used your edits to cell 1."
    assert (printed(first), printed(second)) == ("[1. 2. 2.]\n", "[0.2 0.4 0.4]\n")
    assert [cell.get_by_text("Outdated").is_visible() for cell in (first, second, third)] == [
        *(False, False, True)
    ]

    page.reload()
    expect(first.get_by_role("textbox")).to_have_value(re.compile("rho, c = 2, 2"))
    expect(second.get_by_text("Outdated")).to_be_visible()
    button(first, "Reset").click()
    expect(page.locator(".outdated")).to_have_count(0)
    assert printed(second) == built and page.evaluate("Object.keys(localStorage)").count(KEY) == 0
    button(first, "Undo").click()
    expect(first.get_by_role("textbox")).to_have_value(re.compile("rho, c = 2, 2"))


# An edit as it was first stored. It must open in every later version.
KEY = "five-queues:/five-queues/chapters/1-erlang-loss#cell-ratios"
STORED_EDIT = '{"version":1,"code":"rho = 3  # Erlang\'s \\u03c1\\nprint(rho)"}'


def test_an_exercise_is_kept_when_the_method_is_restored(visit, carried):
    page = visit(FIRST)
    first, exercise = page.locator(".live-code").first, page.locator("#cell-on-hold")
    edit(first, "rho * ratio[r]", "0.5 * rho * ratio[r]")
    mine = "try_cases(ratios, {'two lines': ((2, 2), (1, 2, 2))})"
    assert run(exercise, mine).endswith("edits to cell 1, which can make right code fail.")
    expect(page.locator("#cell-lines-needed")).to_contain_text("From your edited code")
    button(exercise, "Restore the method").click()
    assert (run(exercise), printed(exercise)) == ("Done.", "Right. All 1 cases pass.\n")

    button(first, "Undo").click()
    page.reload()
    expect(page.locator(".saved-edits")).to_contain_text("edits to cell 1, cell 8.")
    button(page.locator(".saved-edits"), "Restore the method").click()
    expect(page.locator(".live-code.edited textarea")).to_have_value(mine)
    assert not printed(exercise)
    expect(page.locator(".tag_cross-check")).to_contain_text("does not follow your edits")


def test_a_stored_edit_opens_and_damaged_or_full_storage_does_no_harm(visit):
    page = visit(FIRST)
    first, second = (page.locator(".live-code").nth(k) for k in range(2))
    original = second.get_by_role("textbox").input_value()
    stored = {KEY: STORED_EDIT, KEY.replace("ratios", "distribution"): "{damaged"}
    page.evaluate("stored => Object.assign(localStorage, stored)", stored)
    page.reload()
    expect(first.get_by_role("textbox")).to_have_value("rho = 3  # Erlang's ρ\nprint(rho)")
    expect(second.get_by_role("textbox")).to_have_value(original)
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full') } }")
    second.get_by_role("textbox").fill("1")
    expect(second).to_contain_text("would not save")


def test_no_code_hurts_the_page(visit, carried, accessibility_faults):
    """One test, since each start of Python takes seconds."""
    page = visit(FIRST, phone=True, theme="dark")
    first, second = (page.locator(".live-code").nth(k) for k in range(2))
    fault = second.locator(".fault")

    assert run(second, "x = 1\nratios('8', 2)") == "The run failed; see below."
    assert fault.text_content() == (
        "Cell 2, line 2:\n    ratios('8', 2)\nCell 1, line 9:\n    validate(rho, c)\n"
        'Cell 1, line 18:\n    assert 0 <= rho < np.inf, "the load rho must be a number, 0 or more"'
        "\nTypeError: '<=' not supported between instances of 'int' and 'str'"
    )
    assert run(second, "ratios(8, 2.5)") == "The cell stopped; the reason is below."
    assert (
        fault.text_content()
        == "No result: c must be an integer, 0 or more (checked in cell 1, line 19)."
    )
    for code, said in {
        "x": "NameError",  # nothing is left from the run before
        "a = 1\nif a\n  pass": "Cell 2, line 2:\n    if a\nSyntaxError: expected ':'",
        "import scipy": "only NumPy and the standard library",
        "import qlib": "use the notebook",
        "input()": "put the value in the code",
        "raise SystemExit(3)": "SystemExit: 3",
        "def f(): f()\nf()": "RecursionError",
        "np.ones(10**10)": "Error",
        "raise ValueError('<img src=x onerror=alert(1)>' * 10**5)": "ValueError: <img",
    }.items():
        run(second, code)
        assert said in fault.text_content() and len(fault.text_content()) < 4000
    run(second, "np.set_printoptions(precision=1)\nprint('<b>bold</b> \\\\(x\\\\)')")
    assert (
        printed(second) == "<b>bold</b> \\(x\\)\n"
        and not page.locator(".live-code b, .live-code img").count()
    )
    run(second, "np.array([1 / 3])")
    assert printed(second) == "array([0.3333])\n"

    second.get_by_role("textbox").fill("while True:\n    print('more' * 30)")
    button(second, "Run").tap()
    expect(second.get_by_text("too long")).to_be_visible()
    assert len(printed(second)) == 20_000
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert not accessibility_faults(page, ".live-code")
    button(second, "Stop").tap()
    assert ended(second) == "Stopped."

    first.get_by_role("textbox").fill("while True: pass")
    button(second, "Run").tap()
    expect(second.get_by_role("status")).to_have_text("Running cell 1 first…", timeout=PATIENCE)
    edit(first, "while True: pass", "1 / 0")
    assert run(second).startswith("The run failed in cell 1")  # which ends the loop, with no Stop
    assert "ZeroDivisionError" in fault.text_content()
    assert not accessibility_faults(page, ".live-code")


def test_the_keyboard(visit):
    page = visit(FIRST)
    cell = page.locator(".live-code").first
    box = cell.get_by_role("textbox")
    box.fill("")
    page.keyboard.type("if x:  # so\ny\n")
    page.keyboard.press("Backspace")
    page.keyboard.type("z")
    expect(box).to_have_value("if x:  # so\n    y\nz")
    for keys, last_line in (("Control+]", "    z"), ("Control+z", "z"), ("Control+[", "z")):
        page.keyboard.press(keys)
        expect(box).to_have_value(f"if x:  # so\n    y\n{last_line}")
    expect(cell.locator(".cell_input pre")).to_have_text("if x: # so y z")
    page.keyboard.press("ArrowRight")  # the theme turns the page on this key, outside a text box
    page.keyboard.press("Tab")
    expect(box).not_to_be_focused()
    assert page.url.endswith(f"{FIRST}.html")


COLOURS = """pre => [...pre.childNodes].flatMap((node) => [...node.textContent.replace(/\\s/g, "")]
  .map(() => getComputedStyle(node.nodeType === 1 ? node : pre).color))"""


def test_edited_code_keeps_its_colours(visit):
    for cell in visit("chapters/5-group-arrivals").locator(".live-code:not(.tag_folded)").all():
        box, pre = cell.get_by_role("textbox"), cell.locator(".cell_input pre")
        built = pre.evaluate(COLOURS)
        box.fill(box.input_value() + "\n")
        same = [a == b for a, b in zip(built, pre.evaluate(COLOURS), strict=True)]
        assert len(set(built)) > 3 and sum(same) > 0.95 * len(same)
        assert box.bounding_box() == pre.bounding_box()


def test_from_the_files_run_says_to_serve(visit):
    assert "make serve" in run(visit(FIRST, from_files=True).locator(".live-code").first)


def test_without_scripts_a_cell_is_its_code_and_output(visit):
    cell = visit(FIRST, scripts=False).locator(".live-code").first
    expect(cell.locator(".cell_input")).to_contain_text("def ratios")
    expect(cell.locator(".cell_output")).to_contain_text("416.1")
    assert cell.locator("button, textarea").count() == 0
