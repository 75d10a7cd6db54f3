"""A cell's code as statements, with the names that each reads and binds."""

import ast
import dis
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from types import CodeType


@dataclass(frozen=True, eq=False)
class Statement:
    text: str  # with the blank lines and comments above it
    node: ast.stmt
    place: str  # its page and cell
    reads: set[str]
    binds: set[str]

    @property
    def is_import(self) -> bool:
        return isinstance(self.node, ast.Import | ast.ImportFrom)

    @property
    def calls(self) -> str:
        """The name of the function, if the statement is nothing but a call."""
        match self.node:
            case ast.Expr(ast.Call(function)):
                return ast.unparse(function)
        return ""

    @property
    def calls_within(self) -> set[str]:
        calls = (node for node in ast.walk(self.node) if isinstance(node, ast.Call))
        return {ast.unparse(call.func) for call in calls}

    def literal_argument(self, name: str, positional: Sequence[str]) -> str:
        match self.node:
            case ast.Expr(ast.Call() as call):
                value = arguments(call, positional).get(name)
                if isinstance(value, ast.Constant):
                    return str(value.value)
        raise ValueError(f"{self.place}: give {self.calls} its {name} as a plain string")


def split(code: str, place: str = "") -> list[Statement]:
    try:
        body = ast.parse(code).body
    except SyntaxError as error:
        raise ValueError(f"{place}: line {error.lineno} is not plain Python: {error.msg}") from None

    # Statements that share a line cannot share its text.
    is_crowded = any(a.end_lineno == b.lineno for a, b in pairwise(body))
    lines = code.splitlines()
    statements = []
    start: int | None = 0
    for node in body:
        text = ast.unparse(node) if is_crowded else "\n".join(lines[start : node.end_lineno])
        compiled = compile(ast.Module([node], []), place, "exec")
        statements.append(Statement(text, node, place, *_names(compiled)))
        start = node.end_lineno
    return statements


def arguments(call: ast.Call, positional: Sequence[str]) -> dict[str, ast.expr]:
    named = {str(keyword.arg): keyword.value for keyword in call.keywords}
    return dict(zip(positional, call.args, strict=False)) | named


def _names(code: CodeType) -> tuple[set[str], set[str]]:
    """What the code reads from outside, and what it binds. The compiler knows the scopes."""
    reads: set[str] = set()
    binds: set[str] = set()
    bound = {"__annotations__"}  # on the way to this step
    bound_at_jump: dict[int, set[str]] = {}
    for step in dis.get_instructions(code):
        bound = bound_at_jump.get(step.offset, bound)
        if step.opname.startswith("POP_JUMP"):  # an `else` cannot rely on what its `if` binds
            bound_at_jump[step.argval] = bound.copy()
        elif step.opname in ("STORE_NAME", "STORE_GLOBAL", "DELETE_NAME"):
            binds.add(step.argval)
            bound.add(step.argval)
        elif step.opname in ("LOAD_NAME", "LOAD_GLOBAL"):
            reads |= {step.argval} - bound
        elif isinstance(step.argval, CodeType):  # a function or a class
            reads |= _names(step.argval)[0] - bound
    return reads, binds
