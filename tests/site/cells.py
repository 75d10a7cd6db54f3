"""What a reader does to a live cell in the page."""

import re

from playwright.sync_api import expect

FIRST = "chapters/1-erlang-loss"
PATIENCE = 120_000


def button(cell, name):
    return cell.get_by_role("button", name=name, exact=True)


def code_box(cell):
    return cell.locator("textarea")


def ended(cell):
    expect(cell).not_to_have_class(re.compile("busy"), timeout=PATIENCE)
    return cell.get_by_role("status").text_content()


def run(cell, code=None):
    if code is not None:
        code_box(cell).fill(code)
    button(cell, "Run").click()
    return ended(cell)


def printed(cell):
    return cell.locator(".printed").text_content()


def edit(cell, old, new):
    box = code_box(cell)
    assert old in box.input_value()
    box.fill(box.input_value().replace(old, new))
