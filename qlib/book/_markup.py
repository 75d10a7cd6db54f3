"""A table's cell, for Markdown, LaTeX, a spreadsheet and the page.

A cell may hold `$mathematics$`, `**bold**`, code in backticks, and a link to `#an-anchor`. All else
is text. As in Pandoc, "$5 to $10" is text, since its second dollar sign follows a space.
"""

import re
import unicodedata
from collections.abc import Sequence
from string import punctuation
from typing import Any

_PIECE = re.compile(
    r"\$(?P<formula>[^$\s](?:[^$]*[^$\s])?)\$(?!\d)|\*\*(?P<bold>[^*\s](?:.*?\S)??)\*\*"
    r"|`(?P<code>[^`]+)`|\[(?P<link>[^\]]+)\]\((?P<anchor>#[\w-]+)\)|(?P<text>.)"
)
_ITALICS = re.compile(r"(?<!\S)\*(?![\s*])((?:\$[^$]*\$|[^*$])+)\*")
# What paper keeps of a caption is in the groups. A link that is a whole sentence goes.
_IN_A_CAPTION = re.compile(
    r"(\$[^$]+\$|`[^`]+`)|\\([^\w\s]|_)|\[[^\]]+\.\]\([^)]*\)|\[([^\]]+)\]\([^)]*\)"
)
_PLAIN_IN_MARKDOWN = "%(),-./:;=?+'\"!@"
_FORMULA = re.compile(r"[=@]|[+-](?![\d.]+(e[+-]?\d+)?$).")
_GREEK = {  # by LaTeX's names
    unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda"): letter
    for letter in "αβγδεζηθικλμνξπρστυφχψω"
}
_SIGNS = _GREEK | {"le": "≤", "ge": "≥", "Pr": "Pr"}
_IN_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"<": "$<$", ">": "$>$", "|": "$|$", "µ": "$\\mu$", "±": "$\\pm$", "≤": "$\\le$"}
    | {letter: f"$\\{name}$" for name, letter in _GREEK.items()}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
)


def markdown(cell: str) -> str:
    def convert(piece: re.Match[str]) -> str:
        if piece["bold"]:
            return f"**{markdown(piece['bold'])}**"
        if not (text := piece["text"]):
            return piece[0].replace("|", r"\|")
        return f"\\{text}" if text in punctuation and text not in _PLAIN_IN_MARKDOWN else text

    return _PIECE.sub(convert, one_line(cell))


def latex(cell: str) -> str:
    def convert(piece: re.Match[str]) -> str:
        if piece["bold"]:
            return rf"\textbf{{{latex(piece['bold'])}}}"
        if piece["formula"] or piece["link"]:
            return latex(piece["link"]) if piece["link"] else piece[0]
        return (piece["code"] or piece["text"]).translate(_IN_LATEX)

    # After the end of a row, LaTeX would take these for options.
    return re.sub(r"^(?=[\[*])", "{}", _PIECE.sub(convert, one_line(cell)))


def latex_table(
    rows: Sequence[Sequence[str]], numeric: Sequence[bool], caption: str = "", name: str = ""
) -> str:
    """The first row has the headings. With a `caption`, in Markdown, it is a floating table."""
    columns = "".join("r" if is_number else "l" for is_number in numeric)
    head, *body = (" & ".join(map(latex, row)) + r" \\" for row in rows)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *body, r"\hline"]
    lines.append(r"\end{tabular}")
    if caption:
        upright = _ITALICS.sub(r"\1", one_line(caption))
        words = _IN_A_CAPTION.sub(lambda piece: "".join(piece.groups("")), upright)
        label = re.sub(r"[^A-Za-z0-9]+", "-", name)
        above = [rf"\caption{{{latex(words).strip()}}}", rf"\label{{tab:{label}}}", r"\smallskip"]
        lines = [r"\begin{table}[htbp]", r"\centering", *above, *lines, r"\end{table}"]
    return "\n".join([*lines, ""])


def styled(cell: str) -> list[tuple[str, str]]:
    """Pieces of text, each "bold", "sub" or "". A formula keeps its letters and subscripts."""
    pieces: list[tuple[str, str]] = []
    for piece in _PIECE.finditer(one_line(cell)):
        if formula := piece["formula"]:
            formula = re.sub(r"\\mathrm|[{}]", "", formula)
            formula = re.sub(r"\\([a-z]+)", lambda name: _GREEK.get(name[1], name[0]), formula)
            parts = re.split(r"_(\w)", formula)
            pieces += [("sub" * (k % 2), part) for k, part in enumerate(parts)]
        else:
            pieces.append(("bold", piece["bold"]) if piece["bold"] else ("", piece[0]))
    return pieces


def plain(cell: str) -> str:
    """For a place too small for typeset mathematics."""

    def convert(piece: re.Match[str]) -> str:
        if not piece["formula"]:
            return piece[0]
        return re.sub(
            r"\\([A-Za-z]+)|[{}_^]", lambda sign: _SIGNS.get(sign[1], ""), piece["formula"]
        )

    return _PIECE.sub(convert, cell)


def not_a_formula(value: Any) -> Any:
    """A spreadsheet would execute text that begins like a formula."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def for_excel(csv: str) -> str:
    """Excel reads a file as UTF-8 only if it has a byte-order mark."""
    return csv if csv.isascii() else f"\N{BYTE ORDER MARK}{csv}"


def one_line(text: str) -> str:
    return " ".join(text.splitlines())
