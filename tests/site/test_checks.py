"""The boxes under the exercises."""

import pytest
from playwright.sync_api import expect

from qlib.book._answers import MIME, encode, reading, verdict
from qlib.book._widgets import data_element
from tests.answer_cases import CASES, QUARTER, READINGS
from tools.source.contents import CHAPTERS
from tools.source.page import read

SUBMIT_ALL = """(forms, texts) => forms.map((form, k) => {
  form.querySelector("input").value = texts[k];
  form.requestSubmit();
  return form.querySelector("output").textContent;
})"""


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_each_answer_has_a_box_under_its_question(visit, chapter):
    outputs = (out for cell in read(chapter).cells for out in cell.get("outputs", []))
    keys = [out.data[MIME] for out in outputs if MIME in out.get("data", {})]
    page = visit(f"chapters/{chapter.stem}", from_files=True)
    forms = page.locator(".exercise form")
    expect(forms.locator("label")).to_have_text([f"{key['what']} ({key['rule']})" for key in keys])
    mistakes = [
        key["mistakes"][0] if key["mistakes"] else (-1e9, "Check your working.") for key in keys
    ]
    said = forms.evaluate_all(SUBMIT_ALL, [f"{wrong:.4g}" for wrong, _ in mistakes])
    assert said == [f"Not yet. {advice}" for _, advice in mistakes]
    right = [format(key["value"], ".3g" if key["tolerance"] else "g") for key in keys]
    assert forms.evaluate_all(SUBMIT_ALL, right) == ["Right."] * len(keys)


def test_an_answer_worked_by_hand_on_a_phone(visit, accessibility_faults):
    page = visit("chapters/1-erlang-loss", phone=True)
    form = page.locator(".exercise form").first
    for text, expected in (("2/5", "Not yet"), ("4/19", "Right.")):
        form.locator("input").fill(text)
        form.get_by_role("button", name="Check").tap()
        expect(form.locator("output")).to_contain_text(expected)
    form.locator("input").fill("2^2/19")
    form.locator("input").press("Enter")
    expect(form.locator("output")).to_have_text("Right.")
    assert not accessibility_faults(page, ".exercise")


def test_the_browser_says_what_python_says(browser, site):
    page = browser.new_page()
    boxes = "".join(data_element({"key": encode(key)}, "answer-data") for key, _, _ in CASES)
    files = (site / f"_static/{name}.js" for name in ("arithmetic", "answers"))
    script = "".join(file.read_text(encoding="utf-8") for file in files)
    page.set_content(f"<body>{boxes}<script>{script}</script>")
    said = page.locator("form").evaluate_all(SUBMIT_ALL, [text for _, text, _ in CASES])
    assert said == [verdict(key, text) for key, text, _ in CASES]
    form = page.locator("form").first
    for text, shown in READINGS.items():
        form.locator("input").fill(text)
        assert form.locator("small").text_content() == shown == reading(QUARTER, text)
    page.close()


def test_typed_answers_outlast_a_reload_and_reach_other_tabs(visit):
    page = visit("chapters/1-erlang-loss")
    other = page.context.new_page()
    other.goto(page.url)
    boxes = page.locator(".exercise input")
    typed = [f"{k}/19" for k in range(boxes.count())]
    for box, text in zip(boxes.all(), typed, strict=True):
        box.fill(text)
    expect(other.locator(".exercise input").last).to_have_value(typed[-1])
    page.reload()
    assert [box.input_value() for box in boxes.all()] == typed
    # As it was first stored.
    key = "five-queues:/five-queues/chapters/1-erlang-loss#answer-check-1-1-1"
    page.evaluate('key => localStorage[key] = \'{"version":1,"text":"4/19"}\'', key)
    page.reload()
    expect(page.locator(".exercise small").first).to_have_text("Read as 4/19 = 0.210526.")
