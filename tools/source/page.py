"""A page of the book, parsed once into the parts that the other tools need.

The notebooks must read well in any editor, so they use only plain boxes, `{admonition}`, with a
typed title such as "Theorem 4.1" or "Exercise 3.5 (proof)". An equation's number is its `\\tag`,
in `equation*`: in `$$`, a tag breaks the PDF, and JupyterLab adds numbers of its own.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

import nbformat
from docutils.nodes import make_id
from nbformat import NotebookNode

from tools.source import markdown, statements
from tools.source.contents import CHAPTERS
from tools.source.markdown import Directive
from tools.source.statements import Statement

LABEL = r"(?:Theorem|Algorithm|Exercise|Check) \d+\.\d+"
REFERENCE = re.compile(rf"(?<!\w)\((?P<equation>\d\d?(?:\.\d)?)\)|(?P<box>{LABEL})")
AT_THE_COMPUTER = ("computation", "design", "programming")
KINDS = ("by hand", "proof", *AT_THE_COMPUTER)
# The functions that show a figure or a table, with the parameters that can be positional.
MAKERS = {
    "book.figure": ("name", "caption", "alt"),
    "book.table": ("frame", "name", "caption", "formats"),
    "book.explorer": ("view", "sliders"),
    "book.running_queue": ("model",),
}
# A code cell with one of these tags goes into the box before it, which has this class.
BOX_FOR_TAG = {"solution": "solution", "folded": "dropdown"}


@dataclass(frozen=True)
class Part:
    anchor: str
    cell: int
    section: str  # the heading that it stands under


@dataclass(frozen=True)
class Section(Part):
    level: int


@dataclass(frozen=True)
class Equation(Part):
    tex: str


@dataclass(frozen=True)
class Box(Part):
    title: str
    label: str  # such as "Theorem 4.1", if it is numbered


@dataclass(frozen=True)
class Exercise(Box):
    kind: str  # one of KINDS; a check has none
    cells: range  # from the question to the last cell of its solution


class OwnQueue(Part):
    """The cell that solves a reader's own queue."""


@dataclass(frozen=True)
class FigureOrTable(Part):
    name: str
    made_by: Statement | Directive


_P = TypeVar("_P", bound=Part)


class Page:
    def __init__(self, path: Path, notebook: NotebookNode | None = None) -> None:
        self.path = path
        self.notebook = notebook or read_notebook(path)
        self.cells: list[NotebookNode] = self.notebook.cells
        prefix = path.name.partition("-")[0]
        self.number = int(prefix) if prefix.isdigit() else None
        # The book's short name for a chapter's source.
        self.source_name: str = self.notebook.metadata.get("source", "")
        if self.number and not self.source_name:
            raise ValueError(f'{path.name}: add "source": "<its authors>" to its metadata')

        self.code = {
            k: statements.split(cell.source, self.where(k))
            for k, cell in enumerate(self.cells)
            if cell.cell_type == "code"
        }

        self.parts: list[Part] = []
        for k in range(len(self.cells)):
            for part in self._in_code(k) if k in self.code else self._in_markdown(k):
                if not isinstance(part, Section) and self.find(part.anchor):
                    raise self.error(k, f"{part.anchor} is taken; choose another name or number")
                self.parts.append(part)

    def all(self, kind: type[_P]) -> list[_P]:
        return [part for part in self.parts if isinstance(part, kind)]

    def find(self, anchor: str) -> Part | None:
        """A numbered or named part. A section is found by its heading."""
        for part in self.parts:
            if anchor and part.anchor == anchor and not isinstance(part, Section):
                return part
        return None

    def cells_under(self, heading: str) -> range:
        sections = [section for section in self.all(Section) if section.level == 2]
        ends = [section.cell for section in sections[1:]] + [len(self.cells)]
        for section, end in zip(sections, ends, strict=True):
            if section.section == heading:
                return range(section.cell, end)
        raise ValueError(f"{self.path.name}: it needs a section '## {heading}'")

    def tagged(self, k: int, *tags: str) -> bool:
        present = self.cells[k].metadata.get("tags", [])
        return any(tag in present for tag in tags)

    def shown(self, cells: Iterable[int]) -> list[Directive]:
        """The figures, tables and answer boxes that these cells show while the book is built."""
        found = []
        for k in cells:
            for output in self.cells[k].get("outputs", []):
                found += markdown.directives(output.get("data", {}).get("text/markdown", ""))
        return found

    def where(self, k: int) -> str:
        return f"{self.path.name}, cell {k + 1} (id {self.cells[k].get('id')})"

    def error(self, k: int, message: str) -> ValueError:
        return ValueError(f"{self.where(k)}: {message}")

    @property
    def _section(self) -> str:
        return self.parts[-1].section if self.parts else ""

    def _in_markdown(self, k: int) -> Iterator[Part]:
        blocks = markdown.walk(self.cells[k].source)
        for block, after in pairwise([*blocks, None]):
            match block:
                case Directive("admonition"):
                    yield self._box(k, block)
                case Directive("table" | "csv-table", _, {"name": anchor}):
                    name = anchor.removeprefix("table-")
                    yield FigureOrTable(anchor, k, self._section, name, block)
                case Directive("table" | "csv-table"):
                    raise self.error(k, "give the table a line like ':name: table-3-sizes'")
                case markdown.Token(type="heading_open") if isinstance(after, markdown.Token):
                    heading = after.content
                    yield Section(make_id(heading), k, heading, level=int(block.tag[1]))
                case markdown.Token(type="amsmath" | "math_block", content=tex):
                    if tag := re.search(r"\\tag\{(.+?)\}", tex):
                        if block.type == "math_block":
                            raise self.error(k, r"put \tag in \begin{equation*}, and not in $$")
                        for number in tag_numbers(tag[1]):
                            anchor = make_id(f"eq-{self.number}-{number}")
                            yield Equation(anchor, k, self._section, tex)

    def _box(self, k: int, box: Directive) -> Box:
        numbered = re.match(rf"({LABEL})(?: \((.+)\))?", box.title)
        label, kind = numbered.groups("") if numbered else ("", "")
        anchor = make_id(label or box.options.get("name", ""))
        fields = anchor, k, self._section, box.title, label
        if "solution" in box.classes and not self.tagged(k, "solution"):
            raise self.error(k, "give a Solution box its own cell, with the tag 'solution'")
        if "exercise" not in box.classes:
            return Box(*fields)
        if not (kind in KINDS or label.startswith("Check")):
            raise self.error(k, f"title it like 'Exercise 3.5 (proof)', with a kind from {KINDS}")

        end = k + 1
        while end < len(self.cells) and self._last_classes(end) != ["exercise"]:
            end += 1
        solution = [i for i in range(k + 1, end) if self.tagged(i, "solution")]
        if not solution:
            raise self.error(k, f"follow {label} with a Solution box, in a cell tagged 'solution'")
        return Exercise(*fields, kind, range(k, solution[-1] + 1))

    def _last_classes(self, k: int) -> list[str]:
        """The classes of the box that ends a cell, if one does."""
        if k not in self.code:
            match list(markdown.blocks(self.cells[k].source)):
                case [*_, Directive() as box]:
                    return box.classes
        return []

    def _in_code(self, k: int) -> Iterator[Part]:
        for tag, box in BOX_FOR_TAG.items():
            goes_on = k - 1 in self.code and self.tagged(k - 1, tag)
            follows_box = box in self._last_classes(k - 1)
            if self.tagged(k, tag) and not (goes_on or follows_box):
                raise self.error(k, f"a cell tagged '{tag}' must follow a box of class '{box}'")

        if self.cells[k].get("id") == "your-queue":
            yield OwnQueue(f"your-queue-{self.number}", k, self._section)
        for statement in self.code[k]:
            maker = statement.calls
            if maker in MAKERS:
                name = statement.literal_argument("name", MAKERS[maker])
                kind = "table" if maker == "book.table" else "figure"
                yield FigureOrTable(f"{kind}-{name}", k, self._section, name, statement)
            elif statement.calls_within & MAKERS.keys():
                raise self.error(k, "show a figure or table outside any loop or function")


def tag_numbers(tag: str) -> list[str]:
    """The equations that a tag stands for: one number, a list or a range."""
    first, _, last = tag.partition("–")
    if last:
        return [str(n) for n in range(int(first), int(last) + 1)]
    return tag.split(", ")


def chapter_of_source(titles: Iterable[str]) -> int | None:
    """The number of the chapter whose source has one of these names."""
    numbers = {read(chapter).source_name: read(chapter).number for chapter in CHAPTERS}
    return next((numbers[title] for title in titles if title in numbers), None)


def read_notebook(path: Path) -> NotebookNode:
    if path.suffix == ".ipynb":
        return nbformat.read(path, as_version=4)
    text = nbformat.v4.new_markdown_cell(path.read_text(encoding="utf-8"), id=path.stem)
    return nbformat.v4.new_notebook(cells=[text])


@cache
def read(path: Path) -> Page:
    """Every tool shares the one result, so copy a cell before changing it."""
    return Page(path)
