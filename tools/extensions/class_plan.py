"""The directive `{class-plan}`: a table of the classes, made from their decks."""

from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from tools.source.contents import CHAPTERS
from tools.source.deck import SLIDES, read_deck

_HEAD = """\
| Class | Minutes | Ask first | The central question to the room | Leave to reading |
| :-- | --: | :-- | :-- | :-- |
"""


class ClassPlan(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        table = _HEAD
        for number, chapter in enumerate(CHAPTERS, start=1):
            deck = read_deck(SLIDES / f"{chapter.stem}.md")
            self.env.note_dependency(str(deck.path))
            table += f"| {number} | {' | '.join(deck.plan())} |\n"
        return self.parse_text_to_nodes(table)
