"""The script of a figure or table: the call that shows it, and the statements that it needs.

Captions and assertions without a message are about the book's own numbers, so they are left out.
But a table keeps its caption while its cells are the book's, and always if a function makes it.
"""

import ast
import copy
import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby
from pathlib import Path
from typing import Any

from tools.source import templates
from tools.source.dependencies import Dependencies
from tools.source.execution import FIGURES
from tools.source.package import PARAMETERS, assignments, fingerprint
from tools.source.page import MAKERS, FigureOrTable, Page
from tools.source.statements import Statement, arguments, split
from tools.source.urls import ALL_SEVEN, ONE_OF_SEVEN

SAVE = 'book.save_in(".", parameters=globals())  # the files record the values above'
_WORDS = ("caption", "alt")
_STYLE = ("book.use_style", "plt.rc", "plt.style")  # these change every later figure
_IN_A_PARAMETER = {"np", "qlib", "range"}
_STRICT_IMPORTS = "import warnings\nfrom qlib.papers import PrecisionWarning"
_STRICT = 'warnings.simplefilter("error", PrecisionWarning)  # write no wrong digits'


def from_page(page: Page) -> dict[str, str]:
    """The code of each figure and table that the page computes, by its name."""
    calls = {}
    shortened = {}
    for part in page.all(FigureOrTable):
        if isinstance(part.made_by, Statement):
            shortened[part.made_by] = _without_words(part.made_by, _built_caption(part, page))
            calls[part.name] = [shortened[part.made_by]]
    together = [call for name, (call,) in calls.items() if name.startswith(ONE_OF_SEVEN)]
    if together:
        calls[ALL_SEVEN] = together

    statements = chain.from_iterable(page.code.values())
    code = Dependencies([shortened.get(s, s) for s in statements])
    return {name: _script(code, wanted, page.path.parent) for name, wanted in calls.items()}


def record_parameters(pages: Iterable[Page]) -> None:
    """For `qlib.book`, so that the book's files record the same parameters as their scripts do."""
    recorded = {}
    for page in pages:
        for name, code in from_page(page).items():
            values: dict[str, Any] = {}
            exec(code.partition(SAVE)[0], values)
            recorded[name] = assignments(values)
    (FIGURES / PARAMETERS).write_text(json.dumps(recorded), encoding="utf-8")


def from_rows(name: str, rows: Sequence[Sequence[str]], caption: str) -> str:
    """The code of a table that is typed in the book, and not computed."""
    return templates.text("script-of-typed-table.txt", name=name, rows=rows, caption=caption)


def _without_words(statement: Statement, built_caption: dict[str, ast.expr]) -> Statement:
    assert isinstance(statement.node, ast.Expr) and isinstance(statement.node.value, ast.Call)
    call = copy.copy(statement.node.value)
    positional = MAKERS[statement.calls]
    given = arguments(call, positional)
    kept = {key: value for key, value in given.items() if key not in _WORDS}
    if statement.calls == "book.table" and isinstance(given.get("caption"), ast.Call):
        kept["caption"] = given["caption"]
    else:
        kept |= built_caption

    by_position = positional[: len(call.args)]
    call.args = []
    for key in by_position:
        if key not in (*_WORDS, "formats"):  # the formats come after the caption, so need a name
            call.args.append(kept.pop(key))
    call.keywords = [ast.keyword(key, value) for key, value in kept.items()]
    return split(ast.unparse(call), statement.place)[0]


def _built_caption(part: FigureOrTable, page: Page) -> dict[str, ast.expr]:
    for table in page.shown([part.cell]):
        if table.options.get("name") == f"table-{part.name}":
            words = {"caption": table.title, "caption_for": fingerprint(table.body)}
            return {key: ast.Constant(value) for key, value in words.items()}
    return {}


def _script(code: Dependencies, calls: list[Statement], folder: Path) -> str:
    """Its imports, its parameters, and the rest."""
    chosen = _statements(code, calls)
    imports = [statement for statement in chosen if statement.is_import]
    parameters = _parameters(chosen, code)
    head = "\n".join(statement.text.strip() for statement in imports)
    top = "\n".join(statement.text.strip() for statement in parameters)

    rest = (statement for statement in chosen if statement not in (*imports, *parameters))
    cells = (cell for _, cell in groupby(rest, key=lambda statement: statement.place))
    body = "\n\n".join("\n".join(statement.text for statement in cell) for cell in cells)

    nodes = (node for statement in chosen for node in ast.walk(statement.node))
    constants = {node.value for node in nodes if isinstance(node, ast.Constant)}
    for file in sorted(folder.glob("*.csv")):
        if file.name in constants:
            head += "\nfrom pathlib import Path"
            body = templates.text("data-file.txt", file=file) + f"\n{body}"
    if "qlib.papers" in head:
        head = f"{head}\n{_STRICT_IMPORTS}"
        body = f"{_STRICT}\n{body}"
    return f"{head}\n\n{top}\n\n{SAVE}\n{body}"


def _statements(code: Dependencies, calls: list[Statement]) -> list[Statement]:
    last = calls[-1]
    before = code.statements[: code.statements.index(last)]
    wanted = [s for s in before if s.place == last.place and _draws(s, code)]
    if last.calls != "book.table":
        wanted += [s for s in before if ast.unparse(s.node).startswith(_STYLE)]
    chosen = code.needed_by([*wanted, *calls])
    return code.needed_by([*chosen, *_refusals(before, chosen, code)])


def _refusals(
    before: Sequence[Statement], chosen: list[Statement], code: Dependencies
) -> Iterator[Statement]:
    """An assertion with a message refuses a reader's numbers, so it goes where they go."""
    for statement in before:
        if isinstance(statement.node, ast.Assert) and statement.node.msg:
            rests_on = {s for s in code.needed_by([statement])[:-1] if not s.is_import}
            if rests_on and rests_on <= set(chosen):
                yield statement


def _draws(statement: Statement, code: Dependencies) -> bool:
    """Whether it may act on the figure, through no name that the last statement reads."""
    if isinstance(statement.node, ast.Assign):
        return bool(code.changes[statement] or statement.reads & {"book", "plt", "ax"})
    return not isinstance(statement.node, ast.Assert | ast.FunctionDef)


def _parameters(statements: list[Statement], code: Dependencies) -> list[Statement]:
    """The plain values that are set once. Those of one line lead."""
    fixed = {name for s in statements if _is_immutable(s) for name in s.binds}
    times_set: Counter[str] = Counter()
    for statement in statements:
        times_set.update(statement.binds)
        times_set.update(code.changes[statement] - fixed)

    found = []
    for statement in statements:
        is_plain = isinstance(statement.node, ast.Assign) and statement.reads <= _IN_A_PARAMETER
        names = statement.binds | statement.reads - {"range"}
        if is_plain and all(times_set[name] == 1 for name in names):
            found.append(statement)
    return sorted(found, key=lambda s: s.node.end_lineno != s.node.lineno)


def _is_immutable(statement: Statement) -> bool:
    plain = ast.Constant | ast.Tuple | ast.Load | ast.BinOp | ast.UnaryOp | ast.operator | ast.USub
    if not isinstance(statement.node, ast.Assign):
        return False
    return all(isinstance(node, plain) for node in ast.walk(statement.node.value))
