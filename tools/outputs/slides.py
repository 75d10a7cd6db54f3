"""Write each deck as a reveal.js page, executing its code."""

import base64
import contextlib
import html
import inspect
import io
import re
import runpy
import shutil
from collections.abc import Iterable, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from qlib import book
from tools.source import templates
from tools.source.contents import module_name
from tools.source.deck import SLIDES, Deck, read_deck
from tools.source.package import COLOURS
from tools.source.page import Exercise, FigureOrTable, Page

_REVEAL = ("dist/reveal.js", "dist/reveal.css", "plugin/notes/notes.js", "LICENSE")
_MOST_PIXELS_TO_THE_INCH = 215  # beyond that, a small drawing's letters would dwarf the text
_VALUE = re.compile(r"<<(.+?)(?::([\d.,]*[a-z%]))?>>")
_SPECIAL = re.compile(r"^(@ [^\n]+|```python\n.*?\n```)$", re.M | re.S)


def _mathematics(tex: str, options: dict[str, bool]) -> str:
    tex = html.escape(tex, quote=False)
    return rf"\[{tex}\]" if options["display_mode"] else rf"\({tex}\)"


_MARKDOWN = MarkdownIt(options_update={"typographer": True}).enable(["smartquotes", "table"])
_MARKDOWN.use(dollarmath_plugin, renderer=_mathematics)


def write_decks(site: Path, chapters: Iterable[Page]) -> None:
    """The `chapters` have the outputs of the site's run, which hold their figures and answers."""
    assets = site / "slides/assets"
    shutil.copytree(SLIDES / "assets", assets, dirs_exist_ok=True)
    for name in _REVEAL:
        asset = files("sphinx_revealjs").joinpath("_static/revealjs", name)
        (assets / asset.name).write_bytes(asset.read_bytes())

    for chapter in chapters:
        deck = read_deck(SLIDES / f"{chapter.path.stem}.md")
        sections = Renderer(deck, chapter).sections()
        text = templates.text("deck.html", title=deck.slides[0].title, slides=sections)
        (site / f"slides/{chapter.path.stem}.html").write_text(text, encoding="utf-8")


class Renderer:
    """A deck as HTML, with the names of the module beside it and of the code shown."""

    def __init__(self, deck: Deck, chapter: Page) -> None:
        module = deck.path.with_name(f"{module_name(deck.path.stem)}.py")
        self._values: dict[str, Any] = {}
        if module.exists():
            self._values = runpy.run_path(str(module))
        self._shown: dict[str, Any] = {}  # apart, so that the code on the slides is complete
        self._deck = deck
        self._chapter = chapter

    def sections(self) -> str:
        sections = []
        start = 0
        for number, slide in enumerate(self._deck.slides, start=1):
            try:
                place = {"slide": slide, "number": number, "start": start}
                sections.append(templates.text("slide.html", **place, render=self._render))
            except Exception as error:
                raise ValueError(f"{self._deck.path.name}, slide {number}: {error!r}") from error
            start += slide.minutes
        return "\n".join(sections)

    def _render(self, markdown: str) -> str:
        rendered = ""
        for k, piece in enumerate(_SPECIAL.split(markdown)):
            if k % 2:  # the pieces are plain and special by turns
                rendered += self._special(piece)
            else:
                filled = _VALUE.sub(self._value, piece)
                rendered += _MARKDOWN.render(filled)
        return rendered

    def _value(self, match: re.Match[str]) -> str:
        return format(eval(match[1], self._values), match[2] or "")

    def _special(self, piece: str) -> str:
        match piece.split():
            case ["```python", *_]:
                return self._code(piece.removeprefix("```python\n").removesuffix("```"))
            case ["@", "draw", name]:
                return self._drawing(name)
            case ["@", "answers", label]:
                return self._answer_boxes(label)
            case ["@", label, *colours]:
                return self._figure(label, colours)
        raise ValueError(f"cannot read {piece!r}")

    def _code(self, code: str) -> str:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, self._shown)
        coloured = highlight(code, PythonLexer(), HtmlFormatter(nowrap=True))
        output = html.escape(printed.getvalue())
        if output:
            output = f'<pre class="output">{output}</pre>'
        return f'<div class="code"><pre>{coloured}</pre>{output}</div>'

    def _drawing(self, name: str) -> str:
        draw = self._values[name]
        image = io.BytesIO()
        with plt.rc_context():
            book.use_style()
            draw()
            plt.savefig(image, format="svg", bbox_inches="tight", metadata={"Date": None})
            widest = plt.gcf().get_figwidth() * _MOST_PIXELS_TO_THE_INCH
            plt.close()

        source = f"data:image/svg+xml;base64,{base64.b64encode(image.getvalue()).decode()}"
        alt = html.escape(inspect.cleandoc(draw.__doc__))
        return (
            f'<figure><img src="{source}" alt="{alt}" style="max-width: {widest:.0f}px"></figure>'
        )

    def _figure(self, label: str, colours: Sequence[str]) -> str:
        """Without its caption, which speaks of the page. A widget may get other `colours`."""
        if unknown := set(colours) - set(COLOURS):
            raise ValueError(f"{unknown.pop()!r} is not one of the colours {tuple(COLOURS)}")
        figure = self._chapter.find(label)
        if not isinstance(figure, FigureOrTable):
            raise ValueError(f"the chapter has no {label}")

        shown = self._chapter.shown([figure.cell])
        alt = html.escape("".join(block.options.get("alt", "") for block in shown))
        data = "".join(block.body for block in shown if block.name == "raw")
        style = "".join(f"--colour-{k}: var(--qlib-{name});" for k, name in enumerate(colours))
        image = f'<img alt="{alt}" src="../_images/{figure.name}.svg"/>'
        return f'<figure style="{style}">{image}{data}</figure>'

    def _answer_boxes(self, label: str) -> str:
        exercise = self._chapter.find(label)
        cells = exercise.cells if isinstance(exercise, Exercise) else ()
        code = (statement for k in cells for statement in self._chapter.code.get(k, []))
        if not any("book.answer" in statement.calls_within for statement in code):
            raise ValueError(f"the chapter has no {label} that calls book.answer")
        boxes = "".join(block.body for block in self._chapter.shown(cells) if block.name == "raw")
        return f'<div class="answers">{boxes}</div>'
