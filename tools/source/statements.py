"""A cell's code as statements, with the names that each reads and binds."""

import ast
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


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
                if isinstance(value := arguments(call, positional).get(name), ast.Constant):
                    return str(value.value)
        raise ValueError(f"{self.place}: give {self.calls} its {name} as a plain string")


def split(code: str, place: str = "") -> list[Statement]:
    try:
        lines, body = code.splitlines(), ast.parse(code).body
    except SyntaxError as error:
        raise ValueError(f"{place}: line {error.lineno} is not plain Python: {error.msg}") from None
    spans = pairwise([0, *(node.end_lineno for node in body)])
    # Statements that share a line cannot share its text.
    is_crowded = any(a.end_lineno == b.lineno for a, b in pairwise(body))
    texts = map(ast.unparse, body) if is_crowded else ("\n".join(lines[a:b]) for a, b in spans)
    return [Statement(text, n, place, *names([n])) for text, n in zip(texts, body, strict=True)]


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
        case ast.Name(name, context):
            return ({name}, set()) if isinstance(context, ast.Load) else (set(), {name})
        case ast.alias(name, alias):
            return set(), {alias or name.partition(".")[0]}
        case ast.arg(name):
            return set(), {name}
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
            branches = [names([node.test, *branch]) for branch in (node.body, node.orelse)]
            return branches[0][0] | branches[1][0], branches[0][1] | branches[1][1]
        case _ if isinstance(node, _COMPREHENSIONS):
            return names([*node.generators, *ast.iter_child_nodes(node)])[0], set()
    return names(ast.iter_child_nodes(node))
