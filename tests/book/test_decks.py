"""The decks' sources, against their chapters and the plan on the lecturers' page."""

import contextlib
import io
import re

import nbformat
import pytest

from tools.contents import CHAPTERS, ROOT
from tools.course import deck, slides
from tools.course.borrowing import Chapter

each_chapter = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
CODE = re.compile(r"```python\n(.*?)```", re.S)
DECIMAL = r"\d+\.\d+(?:e-\d+)?"


def source(chapter):
    return slides.SOURCES / f"{chapter.stem}.md"


def words(chapter):
    text = CODE.sub("", source(chapter).read_text(encoding="utf-8"))
    return re.sub(r"<<.*?>>|^@ .*", "", text, flags=re.M)


@each_chapter
def test_no_computed_number_is_typed(chapter):
    assert not re.findall(r"\d+\.\d+|\d%", words(chapter))


@each_chapter
def test_nothing_is_cited_by_a_number_of_the_chapter_s(chapter):
    assert not re.findall(r"\\tag|\s\(\d+\)|(?:Theorem|Check|Exercise|Figure) \d", words(chapter))


@each_chapter
def test_the_code_runs_alone_and_ends_on_the_chapter_s_number(chapter):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec("\n".join(CODE.findall(source(chapter).read_text(encoding="utf-8"))), {})
    last = re.findall(DECIMAL, printed.getvalue().splitlines()[-1])[0]
    cells = nbformat.read(chapter, 4).cells
    live = [out.text for c in cells if "live" in c.metadata.get("tags", []) for out in c.outputs]
    style = f".{len(re.search(r'[.]([0-9]+)', last)[1])}{'e' if 'e' in last else 'f'}"
    assert last in [format(float(number), style) for number in re.findall(DECIMAL, "".join(live))]


@each_chapter
def test_the_plan_agrees_with_the_notes(chapter):
    page = (ROOT / "chapters/appendix/lecturers.md").read_text(encoding="utf-8")
    [row] = re.findall(rf"^\| {CHAPTERS.index(chapter) + 1} \| (.*) \|$", page, re.M)
    minutes, question, central, reading = row.split(" | ")
    talk = deck.read(source(chapter))
    assert int(minutes) == sum(slide.minutes for slide in talk) < 90
    assert question.removesuffix("?") in talk[0].shown
    [(number, asked)] = [
        (k, slide)
        for k, slide in enumerate(talk, start=1)
        if "central step" in slide.notes and "@ answers" in slide.shown
    ]
    assert central.lower() == f"{asked.title.removeprefix('Your turn: ')} (slide {number})".lower()
    assert f"**leave to reading:** {reading.lower()}." in talk[-2].notes.lower()
    assert all("**Wrong answers.**" in slide.notes for slide in talk if "@ answers" in slide.shown)


def sections(tmp_path, text):
    (tmp_path / "1-some-queue.md").write_text(text, encoding="utf-8")
    (tmp_path / "some_queue.py").write_text("load = 0.75", encoding="utf-8")
    return deck.Deck(tmp_path / "1-some-queue.md", Chapter("<article></article>")).sections()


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
