"""Make the script of a figure or table from the cells that make it in the book."""

import ast
import copy
import json
import re
import subprocess
import sys
import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from tools.contents import ROOT
from tools.figures.statements import Statement, needed_by, split
from tools.site.source_zip import ZIP

# The parameters of each function that makes an exhibit, as far as they can be positional.
_MAKERS = {
    "book.figure": ("name", "caption", "alt"),
    "book.table": ("frame", "name", "caption", "formats"),
    "book.explorer": ("view", "sliders"),
    "book.running_queue": ("model",),
}
_WORDS = ("caption", "alt")  # they describe the book's numbers, and a script's may differ
_IN_A_PARAMETER = {"np", "qlib", "range"}
_STRICT_IMPORTS = "import warnings\nfrom qlib.papers import PrecisionWarning"
_STRICT = 'warnings.simplefilter("error", PrecisionWarning)  # write no wrong digits'
_DATA = """
if not Path({name!r}).exists():
    Path({name!r}).write_text({text!r}, encoding="utf-8")"""


def from_notebook(path: Path) -> dict[str, str]:
    """The code of each exhibit, by its name."""
    cells = json.loads(path.read_bytes())["cells"]
    statements = split("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    scripts = {}
    for k, statement in enumerate(statements):
        match statement.node:
            case ast.Expr(ast.Call() as call) if ast.unparse(call.func) in _MAKERS:
                name, last_line = _without_words(call)
                scripts[name] = _with_data(_script(statements, k, last_line), path.parent)
    return scripts


def from_rows(name: str, rows: Sequence[Sequence[str]]) -> str:
    """The code of a table that is typed in the book, and not computed."""
    return (
        "import pandas as pd\nfrom qlib import book\n\n"
        f"# This table is typed, not computed.\ncolumns = {rows[0]!r}\nrows = {rows[1:]!r}\n\n"
        f'book.save_in(".")\nbook.table(pd.DataFrame(rows, columns=columns), {name!r})'
    )


def write(folder: Path, scripts: Mapping[str, tuple[str, str]], url: str) -> None:
    """Write each of the `scripts`, given as its title and its code, under its name."""
    folder.mkdir(exist_ok=True)
    for stale in folder.glob("*.py"):
        stale.unlink()
    for name, (title, code) in scripts.items():
        header = "\n".join(f"# {line}" for line in _header(name, title, url))
        (folder / f"{name}.py").write_text(f"{header}\n\n{code}\n", encoding="utf-8")
    # Ruff drops the imports that a script does not use, and lays it out.
    options = ["--quiet", "--no-cache", "--config", str(ROOT / "chapters/ruff.toml")]
    for step in (["check", "--fix", "--select=I,F401,F811,F821"], ["format"]):
        command = [sys.executable, "-m", "ruff", *step, *options, *map(str, folder.glob("*.py"))]
        subprocess.run(command, check=True)


def _header(name: str, title: str, url: str) -> Iterator[str]:
    if url:
        yield f'Install: pip install "queueing-companion[notebooks] @ {url}/{ZIP}"'
    else:
        yield f'Install: pip install "./{ZIP}[notebooks]"'
        yield "         (the zip is on the book's page of figures and tables)"
    yield f"Run:     python {name}.py"
    yield ""
    yield from textwrap.wrap(f"Five Queues, {title}", 77)
    yield "It is written into the current folder."


def _without_words(call: ast.Call) -> tuple[str, Statement]:
    given = dict(zip(_MAKERS[ast.unparse(call.func)], call.args, strict=False))
    call = copy.copy(call)
    call.args = [value for key, value in given.items() if key not in (*_WORDS, "formats")]
    formats = [ast.keyword("formats", given["formats"])] if "formats" in given else []
    call.keywords = [*formats, *(word for word in call.keywords if word.arg not in _WORDS)]
    name = (given | {str(word.arg): word.value for word in call.keywords})["name"]
    return ast.literal_eval(name), split([ast.unparse(call)])[0]


def _script(statements: list[Statement], k: int, last: Statement) -> str:
    """Imports, then parameters, then the rest, less the book's checks of its own numbers."""
    before = statements[:k]
    wanted = [
        i
        for i, statement in enumerate(before)
        if statement.text.strip() == "book.use_style()"
        or (statement.cell == statements[k].cell and _draws(statement))
    ]
    *chosen, _ = needed_by([*before, last], [*wanted, k])
    *chosen, _ = needed_by([*before, last], [*wanted, *_refusals(before, chosen), k])
    imports = [statement for statement in chosen if statement.is_import]
    parameters = _parameters(chosen)
    rest = [statement for statement in chosen if statement not in (*imports, *parameters)]
    if last.text.startswith("book.table"):
        rest = [statement for statement in rest if "book.use_style()" not in statement.text]
    head = "\n".join(statement.text.strip() for statement in imports)
    body = _joined(rest)
    if "qlib.papers" in head:
        head, body = f"{head}\n{_STRICT_IMPORTS}", f"{_STRICT}\n{body}"
    return "\n\n".join(
        [
            head,
            "\n".join(statement.text.strip() for statement in parameters),
            body,
            f'book.save_in(".")\n{last.text}',
        ]
    )


def _refusals(statements: list[Statement], chosen: list[Statement]) -> Iterator[int]:
    """An assertion with a message refuses a reader's numbers, so it goes where they go."""
    for k, statement in enumerate(statements):
        if isinstance(statement.node, ast.Assert) and statement.node.msg:
            rests_on = [s for s in needed_by(statements, [k])[:-1] if not s.is_import]
            if rests_on and all(s in chosen for s in rests_on):
                yield k


def _draws(statement: Statement) -> bool:
    """Whether it may act on the figure, through no name that the last statement reads."""
    return not isinstance(statement.node, ast.Assert | ast.FunctionDef) and (
        not isinstance(statement.node, ast.Assign)
        or bool(statement.changes or statement.reads & {"book", "plt", "ax"})
    )


def _parameters(statements: list[Statement]) -> list[Statement]:
    """The plain values that are set once. Those of one line lead."""
    uses = Counter(name for s in statements for name in (*s.binds, *s.changes))
    found = [
        s
        for s in statements
        if isinstance(s.node, ast.Assign)
        and s.reads <= _IN_A_PARAMETER
        and all(uses[name] == 1 for name in s.binds)
    ]
    return sorted(found, key=lambda s: s.node.end_lineno != s.node.lineno)


def _joined(statements: list[Statement]) -> str:
    cells: dict[int, list[str]] = {}
    for statement in statements:
        cells.setdefault(statement.cell, []).append(statement.text)
    return "\n\n".join("\n".join(texts) for texts in cells.values())


def _with_data(code: str, folder: Path) -> str:
    """A script that reads one of the book's data files first writes it, if it is missing."""
    files = [folder / name for name in re.findall(r'"([\w-]+\.csv)"', code)]
    imports, parameters, rest = code.split("\n\n", 2)
    for file in filter(Path.exists, files):
        imports += "\nfrom pathlib import Path"
        parameters += "\n" + _DATA.format(name=file.name, text=file.read_text(encoding="utf-8"))
    return "\n\n".join([imports, parameters, rest])
