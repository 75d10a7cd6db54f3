"""The directive `{class-plan}`: a table of the classes, made from their decks."""

from docutils import nodes
from sphinx.util.docutils import SphinxDirective

from tools.source import templates
from tools.source.contents import CHAPTERS
from tools.source.deck import SLIDES, read_deck


class ClassPlan(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        decks = [read_deck(SLIDES / f"{chapter.stem}.md") for chapter in CHAPTERS]
        for deck in decks:
            self.env.note_dependency(str(deck.path))
        return self.parse_text_to_nodes(templates.text("class-plan.md", decks=decks))
