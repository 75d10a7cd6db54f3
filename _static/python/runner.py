"""Run a page's cells in Pyodide, and report what happens as plain text."""

import ast
import io
import json
import linecache
import sys
import traceback
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from typing import Any, NoReturn

import numpy as np
import numpy.polynomial  # now, so that the first Run does not wait for it

MOST_LINES, MOST_CHARACTERS, LONGEST_ERROR = 500, 20_000, 3_000
Report = Callable[..., None]
# Code that uses one of these can change a module, which would outlast the run.
_REACHING_IN = {"setattr", "delattr", "vars", "__dict__", "exec", "eval", "sys", "builtins"}


class Output(io.TextIOBase):
    """Passes text on until there has been too much of it."""

    def __init__(self, report: Report) -> None:
        self.report, self.lines, self.characters, self.cut = report, 0, 0, False

    def write(self, text: str) -> int:
        if text and not self.cut:
            room = MOST_LINES - self.lines
            kept = "".join(text[: MOST_CHARACTERS - self.characters].splitlines(True)[:room])
            self.lines += kept.count("\n")
            self.characters += len(kept)
            self.cut = len(kept) < len(text)
            self.report("text", text=kept, cut=self.cut)
        return len(text)


def run(request: str, send: Callable[[str], None], prepare: Callable[[object], object]) -> bool:
    """Run the cells in order, from no names. Says whether this Python is fit for another run.

    A failed `assert` is a cell's refusal of its numbers. The run goes on, since a later cell may be
    the very cure, or have numbers of its own. Any other error ends the run.

    A cell that `draws` leaves plain data in `results`, which `prepare` makes ready for the page.
    """

    def report(kind: str, **details: object) -> None:
        send(json.dumps({"kind": kind, **details}))

    cells = json.loads(request)
    namespace: dict[str, Any] = {"__name__": "__main__", "input": no_input}
    shown = {cell["name"] for cell in cells if cell["shown"]}
    withheld: dict[str, BaseException] = {}  # the refusal that kept each name from being set
    with np.printoptions(), np.errstate(), warnings.catch_warnings():
        for cell in cells:
            report("cell", name=cell["name"])
            output: Any = Output(report)
            if cell.get("draws"):
                namespace.pop("results", None)  # a reader may have used the name in a step
            try:
                with redirect_stdout(output), redirect_stderr(output):
                    try:
                        execute(cell["name"], cell["code"], namespace)
                    finally:
                        add_missing_functions(cell.get("newer", ""), namespace)
                        if cell.get("draws") and "results" in namespace:
                            report("results", results=prepare(namespace["results"]))
            except BaseException as error:
                cause = withheld.get(str(error.name), error) if type(error) is NameError else error
                refused = isinstance(cause, AssertionError) and bool(cause.args)
                report("error", refused=refused, **describe(cause, shown, refused))
                if not refused:
                    break
                withheld |= dict.fromkeys(names_set_by(cell["code"]), cause)
    return not any(may_change_a_module(cell["code"]) for cell in cells)


def add_missing_functions(newer: str, namespace: dict[str, Any]) -> None:
    """A reader's edit of an older cell lacks the functions that the book has since added to it."""
    for node in ast.parse(newer).body:
        is_missing = isinstance(node, ast.FunctionDef) and node.name not in namespace
        if is_missing or isinstance(node, ast.ImportFrom):
            with suppress(NameError):  # in a default value; a later cell will say what it lacks
                exec(ast.unparse(node), namespace)


def names_set_by(code: str) -> set[str]:
    nodes = list(ast.walk(ast.parse(code)))
    variables = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    return variables | {n.name for n in nodes if isinstance(n, ast.FunctionDef)}


def may_change_a_module(code: str) -> bool:
    """As `np.array = list` does. A false alarm costs only a new start of Python."""
    try:
        nodes = list(ast.walk(ast.parse(code)))
    except (SyntaxError, ValueError, RecursionError):
        return False  # it never ran
    for node in nodes:
        match node:
            case ast.Attribute(owner, _, ast.Store() | ast.Del()) if ast.unparse(owner) != "self":
                return True
            case ast.Name(name) | ast.Attribute(_, name) | ast.alias(name) if name in _REACHING_IN:
                return True
    return False


def execute(name: str, code: str, namespace: dict[str, Any]) -> None:
    """As in Jupyter, a last line that is only a value shows that value."""
    linecache.cache[name] = len(code), None, code.splitlines(True), name
    tree = ast.parse(code, name)
    last = tree.body[-1] if tree.body else None
    value = last.value if isinstance(last, ast.Expr) else None
    if value:
        tree.body.pop()
    exec(compile(tree, name, "exec"), namespace)
    if value:
        result = eval(compile(ast.Expression(value), name, "eval"), namespace)
        if result is not None and not code.rstrip().endswith(";"):
            print(repr(result))


def describe(error: BaseException, shown: set[str], refused: bool) -> dict[str, object]:
    """The error, with those of its lines that are in cells the reader can see."""
    frames = traceback.extract_tb(error.__traceback__)
    places = [(frame.filename, frame.lineno or 1) for frame in frames]
    if isinstance(error, SyntaxError) and error.filename in shown:
        places.append((error.filename, error.lineno or 1))
        message = f"{type(error).__name__}: {error.msg}"
    elif isinstance(error, ModuleNotFoundError):
        message = (
            f"ModuleNotFoundError: No module named {error.name!r}\n"
            "The page has only NumPy and the standard library. For more, use the notebook."
        )
    else:
        message = "".join(traceback.format_exception_only(error)).strip()
    places = list(dict.fromkeys(place for place in reversed(places) if place[0] in shown))[::-1]
    if refused:
        where = "".join(f" (checked in {name.lower()}, line {line})" for name, line in places[-1:])
        return {"text": f"No result: {str(error)[:LONGEST_ERROR]}{where}.", "places": places}
    lines = [
        f"{name}, line {line}:\n    {linecache.getline(name, line).strip()[:200]}"
        for name, line in places[-8:]
    ]
    return {"text": "\n".join([*lines, message[:LONGEST_ERROR]]), "places": places}


def no_input(*_: object) -> NoReturn:
    raise RuntimeError("input() does not work in the page; put the value in the code")


sys.stdin = io.StringIO()
