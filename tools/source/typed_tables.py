"""The files of a table that is typed in a page. A cell writes those of a table that it computes."""

import re
from pathlib import Path

import pandas as pd
from docutils import nodes

from tools.source.package import cells, write_csv, write_latex


def rows_of(table: nodes.table) -> list[list[str]]:
    """As Markdown. A spreadsheet would read a bare "(1)" as a negative number."""
    rows = [[_markdown(cell) for cell in row] for row in table.findall(nodes.row)]
    return [[re.sub(r"^(?=\([\d.]+\))", "Eq. ", cell) for cell in row] for row in rows]


def write(rows: list[list[str]], stem: Path, caption: str) -> None:
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    write_csv(frame, stem)
    write_latex(*cells(frame, ""), stem, caption)


def _markdown(node: nodes.Node) -> str:
    if isinstance(node, nodes.math):
        return f"${node.astext()}$"
    if isinstance(node, nodes.Text):
        return node.astext()
    return "".join(map(_markdown, node.children))
