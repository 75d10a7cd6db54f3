"""A cell's code as statements, with the names that each reads and binds."""

import ast
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise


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
        return {ast.unparse(n.func) for n in ast.walk(self.node) if isinstance(n, ast.Call)}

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
        statements.append(Statement(text, node, place, *names([node])))
        start = node.end_lineno
    return statements


def arguments(call: ast.Call, positional: Sequence[str]) -> dict[str, ast.expr]:
    named = {str(keyword.arg): keyword.value for keyword in call.keywords}
    return dict(zip(positional, call.args, strict=False)) | named


def names(nodes: Iterable[ast.AST]) -> tuple[set[str], set[str]]:
    """What the nodes, run in order, read from outside, and what they bind."""
    reads: set[str] = set()
    binds: set[str] = set()
    for node in nodes:
        read, bound = _names_in(node)
        reads |= read - binds
        binds |= bound
    return reads, binds


def _names_in(node: ast.AST) -> tuple[set[str], set[str]]:
    match node:
        case ast.Name(name, ast.Load()):
            return {name}, set()
        case ast.Name(name) | ast.arg(name):
            return set(), {name}
        case ast.alias(name, alias):
            return set(), {alias or name.partition(".")[0]}
        case ast.ExceptHandler(name=str(name)) | ast.MatchAs(name=str(name)):
            reads, binds = names(ast.iter_child_nodes(node))
            return reads - {name}, binds | {name}
        case ast.FunctionDef():
            return names([*node.decorator_list, node.args, *node.body])[0], {node.name}
        case ast.ClassDef():
            return names(ast.iter_child_nodes(node))[0], {node.name}
        case ast.Lambda():
            return names([node.args, node.body])[0], set()
        case ast.arguments():
            return names([*node.defaults, *ast.iter_child_nodes(node)])
        case ast.Assign() | ast.AnnAssign() | ast.NamedExpr() if node.value:
            return names([node.value, *ast.iter_child_nodes(node)])
        case ast.AugAssign(ast.Name(name)):
            return names([node.value])[0] | {name}, {name}
        case ast.For() | ast.comprehension():
            return names([node.iter, *ast.iter_child_nodes(node)])
        case ast.If():
            reads, binds = names([node.test, *node.body])
            other_reads, other_binds = names([node.test, *node.orelse])
            return reads | other_reads, binds | other_binds
        case ast.ListComp() | ast.SetComp() | ast.DictComp() | ast.GeneratorExp():
            return names([*node.generators, *ast.iter_child_nodes(node)])[0], set()
    return names(ast.iter_child_nodes(node))
