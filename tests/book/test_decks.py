"""The decks' sources, against their chapters."""

import contextlib
import io
import re

import pytest
from matplotlib.figure import Figure

from tests import decimals
from tests.advice import advise
from tools.outputs.slides import Renderer
from tools.source.contents import CHAPTERS
from tools.source.deck import SLIDES, read_deck
from tools.source.page import read

each_chapter = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
CODE = re.compile(r"```python\n(.*?)```", re.S)
DECIMAL = r"\d+\.\d+(?:e-\d+)?"


def source(chapter):
    return SLIDES / f"{chapter.stem}.md"


def words(chapter):
    """Each slide's place, and what is typed on it and in its notes."""
    for number, slide in enumerate(read_deck(source(chapter)).slides, start=1):
        text = CODE.sub("", "\n".join([slide.shown, slide.solution, slide.notes]))
        yield (
            f"{source(chapter).name}, slide {number}",
            re.sub(r"<<.*?>>|^@ .*", "", text, flags=re.M),
        )


@each_chapter
def test_no_computed_number_is_typed(chapter):
    for place, text in words(chapter):
        remedy = "compute it, as in <<loss(10):.1%>>, so that it follows the chapter"
        assert not (typed := decimals.typed_in(text, places=1)), f"{place}: {typed}: {remedy}"
        for percent in set(re.findall(r"\d+%", text)) - {"0%", "100%"}:
            advise(place, f"if {percent} is a result, {remedy}")


@each_chapter
def test_a_deck_is_rendered_and_fits_its_class(chapter, monkeypatch):
    monkeypatch.setattr(Figure, "savefig", lambda *_, **__: None)
    deck = read_deck(source(chapter))
    assert Renderer(deck, read(chapter)).sections().count("<section") == len(deck.slides)
    if (minutes := sum(slide.minutes for slide in deck.slides)) > 90:
        advise(deck.path.name, f"it takes {minutes} minutes, and a class has 90; shorten a slide")
    for place, text in words(chapter):
        if cited := re.findall(r"\\tag|\s\(\d+\)|(?:Theorem|Check|Exercise|Figure) \d", text):
            advise(place, f"the room cannot see the chapter's {cited[0]}; show it on the slide")


@each_chapter
def test_the_code_runs_alone_and_ends_on_the_chapter_s_number(chapter):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec("\n".join(CODE.findall(source(chapter).read_text(encoding="utf-8"))), {})
    lines = printed.getvalue().splitlines()
    cells = read(chapter).cells
    live = [out.text for c in cells if "live" in c.metadata.get("tags", []) for out in c.outputs]
    numbers = [float(number) for number in re.findall(DECIMAL, "".join(live))]

    def is_the_chapter_s(text):
        style = f".{len(re.search(r'[.]([0-9]+)', text)[1])}{'e' if 'e' in text else 'f'}"
        return text in [format(number, style) for number in numbers]

    answers = [found[0] for line in lines if (found := re.findall(DECIMAL, line))]
    assert is_the_chapter_s(answers[-1]), "the deck's last code should print the chapter's answer"


def test_the_plan_comes_from_the_deck(tmp_path):
    (tmp_path / "deck.md").write_text(
        "---\nask first: how many?\n---\n# One\n\nNotes (5 min): a\n\n## Your turn: the cut\n\n"
        "Notes (7 min): This is the central step. **Leave to reading:** the rest. More.\n"
    )
    plan = read_deck(tmp_path / "deck.md").plan()
    assert plan == ["12", "How many?", "The cut (slide 2)", "The rest"]


def sections(tmp_path, text):
    (tmp_path / "1-some-queue.md").write_text(text, encoding="utf-8")
    (tmp_path / "some_queue.py").write_text("load = 0.75", encoding="utf-8")
    return Renderer(read_deck(tmp_path / "1-some-queue.md"), read(CHAPTERS[0])).sections()


def test_values_code_and_the_clock(tmp_path):
    html = sections(
        tmp_path,
        "# One\n\n<<load:.0%>> <<[1, 2, 3][1:]>>\n\nNotes (50 min): a\n\n"
        "## Two\n\n```python\n# not a title\nprint('<b>')\n```\n\nNotes (15 min): b\n",
    )
    assert html.count("<section") == 2 and "75% [2, 3]" in html and "0:50 to 1:05" in html
    assert '<pre class="output">&lt;b&gt;' in html


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("No notes", "end '# One' with a line like"),
        ("<<lode>>\nNotes (1 min): a", "slide 1: NameError.*lode"),
        ("@ figure-9\nNotes (1 min): a", "slide 1: .*has no figure-9"),
        ("@ figure-9 pink\nNotes (1 min): a", "'pink' is not one of the colours"),
        ("```python\nprint(load)\n```\nNotes (1 min): a", "slide 1: NameError.*load"),
    ],
)
def test_a_fault_names_its_slide(tmp_path, body, message):
    with pytest.raises(ValueError, match=message):
        sections(tmp_path, f"# One\n\n{body}\n")
