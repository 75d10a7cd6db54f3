"""MyST Markdown, read by the parser that Jupyter Book uses."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import takewhile

from markdown_it.renderer import RendererHTML
from markdown_it.token import Token
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.mdit import create_md_parser

EXTENSIONS = ["amsmath", "dollarmath"]  # as in _config.yml
PARSER = create_md_parser(MdParserConfig(enable_extensions=set(EXTENSIONS)), RendererHTML)


@dataclass(frozen=True)
class Directive:
    name: str
    title: str
    options: dict[str, str]
    body: str
    lines: slice  # of the text around it

    @property
    def classes(self) -> list[str]:
        return self.options.get("class", "").split()


def blocks(text: str) -> Iterator[Token | Directive]:
    for token in PARSER.parse(text):
        if token.type == "fence" and token.info.startswith("{") and token.map:
            name, _, title = token.info.removeprefix("{").partition("}")
            lines = token.content.splitlines()
            heads = [line[1:].partition(":") for line in takewhile(_is_option, lines)]
            options = {key: value.strip() for key, _, value in heads}
            body = "\n".join(lines[len(heads) :]).strip()
            yield Directive(name, title.strip(), options, body, slice(*token.map))
        else:
            yield token


def walk(text: str) -> Iterator[Token | Directive]:
    """Each block, and after a box, figure or table also the blocks inside it."""
    for block in blocks(text):
        yield block
        if isinstance(block, Directive) and block.name in ("admonition", "figure", "table"):
            yield from walk(block.body)


def directives(text: str) -> list[Directive]:
    return [block for block in walk(text) if isinstance(block, Directive)]


def replace_directives(text: str, replacement: Callable[[Directive], str]) -> str:
    lines = text.split("\n")
    for block in reversed(list(blocks(text))):
        if isinstance(block, Directive):
            lines[block.lines] = [replacement(block)]
    return "\n".join(lines)


def _is_option(line: str) -> bool:
    return line.startswith(":")
