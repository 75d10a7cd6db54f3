"""A deck's Markdown, read into slides. `course/slides/README.md` describes the form."""

import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import yaml

from tools.source.contents import ROOT
from tools.source.markdown import PARSER

SLIDES = ROOT / "course/slides"


@dataclass(frozen=True)
class Slide:
    """Its Markdown. The `solution` is never printed for students."""

    shown: str
    solution: str
    minutes: int
    notes: str

    @property
    def title(self) -> str:
        return self.shown.partition("\n")[0].lstrip("# ")


@dataclass(frozen=True)
class Deck:
    path: Path
    slides: list[Slide]
    settings: dict[str, str]  # its front matter

    def plan(self) -> list[str]:
        """Its minutes, first question, central question and reading, for the lecturers' page."""
        central = reading = ""
        for number, slide in enumerate(self.slides, start=1):
            if "This is the central step" in slide.notes:
                central = f"{slide.title.removeprefix('Your turn: ')} (slide {number})"
            _, _, left = slide.notes.partition("**Leave to reading:** ")
            reading += left.partition(".")[0]

        minutes = sum(slide.minutes for slide in self.slides)
        row = [str(minutes), self.settings.get("ask first", ""), central, reading]
        return [text[:1].upper() + text[1:] for text in row]


def read_deck(path: Path) -> Deck:
    text = path.read_text(encoding="utf-8")
    lines = text.splitlines(keepends=True)
    tokens = PARSER.parse(text)

    slides = []
    headings = [token for token in tokens if token.markup in ("#", "##")]
    starts = [heading.map[0] for heading in headings if heading.map]
    for start, end in pairwise([*starts, len(lines)]):
        part = "".join(lines[start:end])
        found = re.fullmatch(r"(.*)\nNotes \((\d+) min\): (.*)", part, re.S)
        if not found:
            title = part.partition("\n")[0]
            raise ValueError(f"{path.name}: end {title!r} with a line like 'Notes (3 min): ...'")
        body, minutes, notes = found.groups()
        shown, _, solution = body.partition("\n? ? ?\n")
        slides.append(Slide(shown, solution, int(minutes), notes))

    settings = {}
    if tokens[0].type == "front_matter":
        settings = yaml.safe_load(tokens[0].content)
    return Deck(path, slides, settings)
