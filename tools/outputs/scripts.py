"""The script of a figure or table: the call that shows it, and the statements that it needs.

Captions and assertions without a message are about the book's own numbers, so they are left out.
"""

import ast
import copy
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path

from tools.source import templates, urls
from tools.source.contents import ROOT
from tools.source.dependencies import Dependencies
from tools.source.page import MAKERS, FigureOrTable, Page
from tools.source.statements import Statement, arguments, split

_WORDS = ("caption", "alt")
_STYLE = ("book.use_style", "plt.rc", "plt.style")  # these change every later figure
_IN_A_PARAMETER = {"np", "qlib", "range"}
_STRICT_IMPORTS = "import warnings\nfrom qlib.papers import PrecisionWarning"
_STRICT = 'warnings.simplefilter("error", PrecisionWarning)  # write no wrong digits'


def from_page(page: Page) -> dict[str, str]:
    """The code of each figure and table that the page computes, by its name."""
    made = {p.made_by: p.name for p in page.all(FigureOrTable) if isinstance(p.made_by, Statement)}
    calls = {statement: _without_words(statement) for statement in made}
    code = Dependencies([calls.get(s, s) for cell in page.code.values() for s in cell])
    return {name: _script(code, calls[s], page.path.parent) for s, name in made.items()}


def from_rows(name: str, rows: Sequence[Sequence[str]]) -> str:
    """The code of a table that is typed in the book, and not computed."""
    return templates.text("script-of-typed-table.txt", name=name, rows=rows)


def write(folder: Path, scripts: Mapping[str, tuple[str, str]], url: str) -> None:
    """Write each of the `scripts`, given as its title and its code, under its name."""
    folder.mkdir(exist_ok=True)
    for stale in folder.glob("*.py"):
        stale.unlink()
    for name, (title, code) in scripts.items():
        script = templates.text("script.txt", name=name, title=title, code=code, url=url, urls=urls)
        (folder / f"{name}.py").write_text(script, encoding="utf-8")
    # Ruff drops the imports that a script does not use, and lays it out.
    options = ["--quiet", "--no-cache", "--config", str(ROOT / "chapters/ruff.toml")]
    for step in (["check", "--fix", "--select=I,F401,F811,F821"], ["format"]):
        command = [sys.executable, "-m", "ruff", *step, *options, *map(str, folder.glob("*.py"))]
        subprocess.run(command, check=True)


def _without_words(statement: Statement) -> Statement:
    assert isinstance(statement.node, ast.Expr) and isinstance(statement.node.value, ast.Call)
    call, positional = copy.copy(statement.node.value), MAKERS[statement.calls]
    kept = {key: v for key, v in arguments(call, positional).items() if key not in _WORDS}
    call.args = [
        kept.pop(key) for key in positional[: len(call.args)] if key not in (*_WORDS, "formats")
    ]
    call.keywords = [ast.keyword(key, value) for key, value in kept.items()]
    return split(ast.unparse(call), statement.place)[0]


def _script(code: Dependencies, last: Statement, folder: Path) -> str:
    """Imports, then parameters, then the rest."""
    before = code.statements[: code.statements.index(last)]
    wanted = [s for s in before if s.place == last.place and _draws(s, code)]
    if last.calls != "book.table":
        wanted += [s for s in before if ast.unparse(s.node).startswith(_STYLE)]
    chosen = code.needed_by([*wanted, last])
    *chosen, _ = code.needed_by([*chosen, *_refusals(before, chosen, code)])
    imports = [statement for statement in chosen if statement.is_import]
    parameters = _parameters(chosen, code)
    rest = (statement for statement in chosen if statement not in (*imports, *parameters))
    head, top = ("\n".join(s.text.strip() for s in part) for part in (imports, parameters))
    cells = (cell for _, cell in groupby(rest, key=lambda statement: statement.place))
    body = "\n\n".join("\n".join(statement.text for statement in cell) for cell in cells)
    if "qlib.papers" in head:
        head, body = f"{head}\n{_STRICT_IMPORTS}", f"{_STRICT}\n{body}"
    values = {n.value for s in chosen for n in ast.walk(s.node) if isinstance(n, ast.Constant)}
    for file in (file for file in sorted(folder.glob("*.csv")) if file.name in values):
        head += "\nfrom pathlib import Path"
        top += "\n" + templates.text("data-file.txt", file=file)
    return "\n\n".join([head, top, body, f'book.save_in(".")\n{last.text}'])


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
    return not isinstance(statement.node, ast.Assert | ast.FunctionDef) and (
        not isinstance(statement.node, ast.Assign)
        or bool(code.changes[statement] or statement.reads & {"book", "plt", "ax"})
    )


def _parameters(statements: list[Statement], code: Dependencies) -> list[Statement]:
    """The plain values that are set once. Those of one line lead."""
    uses = Counter(name for s in statements for name in (*s.binds, *code.changes[s]))
    found = [
        s
        for s in statements
        if isinstance(s.node, ast.Assign)
        and s.reads <= _IN_A_PARAMETER
        and all(uses[name] == 1 for name in s.binds | s.reads - {"range"})
    ]
    return sorted(found, key=lambda s: s.node.end_lineno != s.node.lineno)
