"""Which names a statement may change in place, as `np.fill_diagonal(Q, 0)` changes `Q`.

The code is followed, not run. A value is known only by where its memory may have been allocated,
so a change through one name reaches every view, alias and container of it.
"""

import ast
from dataclasses import dataclass
from functools import reduce
from operator import or_

import numpy as np

from tools.source.statements import Statement

# A call whose result is thrown away is taken to change its first argument, except for these.
_ONLY_SHOW = ("print", "display", "plt.", "warnings.", "np.testing.", "np.set_printoptions")
_DRAWS = {name for name in dir(np.random.RandomState) + dir(np.random.Generator) if name[0] != "_"}
_CHANGING_METHODS = _DRAWS | {"pop", "popleft", "popitem", "setdefault"}
_IN_PLACE = {"at", "copyto", "fill_diagonal", "place", "put", "put_along_axis", "putmask"}
_CHANGED_KEYWORDS = ("out", "rng", "random_state")
_ITERATORS = {"iter", "map", "filter", "zip", "enumerate", "reversed", "count", "cycle", "product"}
_VIEWS = {
    *("asarray", "atleast_1d", "atleast_2d", "einsum", "flip", "ravel", "reshape", "squeeze"),
    *("split", "swapaxes", "transpose", "view", "dict", "get", "items", "list", "values"),
}


@dataclass(frozen=True)
class _Value:
    own: frozenset[ast.AST] = frozenset()  # what it may be, or be a view of
    held: frozenset[ast.AST] = frozenset()  # what it may contain

    def __or__(self, other: "_Value") -> "_Value":
        return _Value(self.own | other.own, self.held | other.held)

    @property
    def part(self) -> "_Value":
        return _Value(self.own | self.held, self.held)

    @property
    def in_container(self) -> "_Value":
        return _Value(held=self.own | self.held)


class Changes:
    def __init__(self) -> None:
        self._names: dict[str, _Value] = {}
        self._functions: dict[str, ast.FunctionDef] = {}
        self._modules: dict[str, bool] = {}  # whether it is qlib's, which changes no argument
        self._iterators: set[ast.AST] = set()
        self._changed: set[ast.AST | str] = set()

    def by(self, statement: Statement) -> set[str]:
        """Call it for each statement, in order."""
        if statement.is_import:
            self._modules |= dict.fromkeys(statement.binds, "qlib" in ast.unparse(statement.node))
        self._changed = set()
        self._follow(statement.node)
        reached = {name for name, value in self._names.items() if value.part.own & self._changed}
        return reached | {name for name in self._changed if isinstance(name, str)}

    def _follow(self, *nodes: ast.AST) -> _Value:
        return reduce(or_, map(self._value, nodes), _Value())

    def _value(self, node: ast.AST) -> _Value:
        match node:
            case ast.FunctionDef(name):
                self._functions[name] = node
            case ast.Global(declared):
                self._changed.update(declared)
            case ast.Name(name) if name in self._functions:  # whoever is given it may call it
                return self._enter(name, [], {})
            case ast.Name(name):
                named = self._names.get(name, _Value())
                self._changed |= named.own & self._iterators
                return named
            case ast.Assign(targets, value):
                for target in targets:
                    self._bind(target, self._value(value))
            case ast.AnnAssign(target, _, value) | ast.NamedExpr(target, value) if value:
                self._bind(target, self._value(value))
            case ast.AugAssign(target, _, value):
                self._value(value)
                self._changed |= self._value(target).own
            case ast.For(target, value, body) | ast.comprehension(target, value, body):
                self._bind(target, self._value(value).part)
                return self._follow(*body, *getattr(node, "orelse", []))
            case ast.Subscript(inner) | ast.Attribute(inner) | ast.Starred(inner):
                self._follow(getattr(node, "slice", ast.Pass()))
                owner = self._value(inner)
                if isinstance(node.ctx, ast.Del):
                    self._changed |= owner.own
                return owner.part
            case ast.List() | ast.Tuple() | ast.Dict():
                return self._follow(*ast.iter_child_nodes(node)).in_container
            case (
                ast.ListComp(item, loops)
                | ast.GeneratorExp(item, loops)
                | ast.DictComp(_, item, loops)
            ):
                outer = dict(self._names)
                self._follow(*loops)
                items = self._value(item).in_container
                self._names = outer
                if isinstance(node, ast.GeneratorExp):
                    items |= self._iterator(node)
                return items
            case ast.Expr(ast.Call() as call):
                self._call(call, is_statement=True)
            case ast.Call():
                return self._call(node, is_statement=False)
            case ast.Return() | ast.If() | ast.IfExp() | ast.While() | ast.With() | ast.Try():
                return self._follow(*ast.iter_child_nodes(node))  # what a function may return
            case _:
                self._follow(*ast.iter_child_nodes(node))
        return _Value()

    def _bind(self, target: ast.expr, value: _Value) -> None:
        match target:
            case ast.Name(name):
                self._names[name] = value | _Value(frozenset({target}))
            case ast.Tuple(parts) | ast.List(parts):
                for part in parts:
                    self._bind(part, value.part)
            case ast.Subscript(owner) | ast.Attribute(owner):
                self._value(target)
                self._store(self._value(owner), value)

    def _store(self, owner: _Value, value: _Value) -> None:
        self._changed |= owner.own
        for name, holder in self._names.items():
            if holder.part.own & owner.own:
                self._names[name] |= value.in_container

    def _call(self, call: ast.Call, is_statement: bool) -> _Value:
        path = ast.unparse(call.func)
        root, _, _ = path.partition(".")
        _, _, last = path.rpartition(".")
        given = [self._value(argument) for argument in call.args]
        named = {str(keyword.arg): self._value(keyword.value) for keyword in call.keywords}
        for key in named.keys() & _CHANGED_KEYWORDS:
            self._changed |= named[key].own
        if path in self._functions:
            return self._enter(path, given, named)

        owner = self._value(call.func)
        arguments = reduce(or_, given, _Value())
        is_harmless = self._modules.get(root) or path.startswith(_ONLY_SHOW)
        if last == "shuffle":
            self._changed |= arguments.own
        if isinstance(call.func, ast.Attribute) and root not in self._modules:
            if is_statement or last in _CHANGING_METHODS:
                self._store(self._value(call.func.value), arguments)
        elif f".{path}".endswith(f".random.{last}") and last in _DRAWS:  # the global generator
            self._changed.add(root)
        elif (is_statement or last in _IN_PLACE) and not is_harmless:
            is_ufunc = isinstance(getattr(np, last, None), np.ufunc)  # its output comes last
            inputs = given or [*named.values()]
            if inputs:
                self._changed |= inputs[-1 if is_ufunc else 0].own
        elif last in _ITERATORS:
            return arguments.part.in_container | self._iterator(call)
        return (owner | arguments).part if last in _VIEWS else _Value()

    def _enter(self, name: str, given: list[_Value], named: dict[str, _Value]) -> _Value:
        function = self._functions.pop(name)  # so that a recursion ends
        outer = self._names
        self._names = dict(outer)
        for k, parameter in enumerate(function.args.args):
            self._names[parameter.arg] = given[k] if k < len(given) else _Value()
        self._names |= named

        returned = self._follow(*function.body)
        self._names = outer
        self._functions[name] = function

        # Each call makes its local arrays anew.
        local = set(ast.walk(function))
        self._changed -= local
        return _Value(returned.own - local, returned.held - local)

    def _iterator(self, node: ast.AST) -> _Value:
        """Whatever reads it uses it up."""
        self._iterators.add(node)
        return _Value(frozenset({node}))
