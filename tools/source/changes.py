"""Which names a statement may change in place, as `np.fill_diagonal(Q, 0)` changes `Q`.

The code is followed, not run. A value is known only by where its memory may have been allocated,
so a change through one name reaches every view, alias and container of it.
"""

import ast
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from tools.source.statements import Statement

# A call whose result is thrown away is taken to change its first argument, except for these.
_ONLY_SHOW = ("print", "display", "plt.", "warnings.", "np.testing.", "np.set_printoptions")
_OF_GENERATORS = dir(np.random.RandomState) + dir(np.random.Generator)
_DRAWS = {name for name in _OF_GENERATORS if name[0] != "_"}
_CHANGING_METHODS = _DRAWS | {"pop", "popleft", "popitem", "setdefault"}
_IN_PLACE = {"at", "copyto", "fill_diagonal", "place", "put", "put_along_axis", "putmask"}
_CHANGED_KEYWORDS = ("out", "rng", "random_state")
_ITERATORS = {"iter", "map", "filter", "zip", "enumerate", "reversed", "count", "cycle", "product"}
_VIEWS = {
    *("asarray", "atleast_1d", "atleast_2d", "einsum", "flip", "ravel", "reshape", "squeeze"),
    *("split", "swapaxes", "transpose", "view", "dict", "get", "items", "list", "values"),
}

_Value = set[ast.AST]  # where the memory that it is, or is a view of, may have been allocated


class Changes:
    def __init__(self) -> None:
        self._names: dict[str, _Value] = {}
        self._contents: dict[ast.AST, _Value] = defaultdict(set)
        self._functions: dict[str, ast.FunctionDef] = {}
        self._modules: dict[str, bool] = {}  # whether it is qlib's, which changes no argument
        self._iterators: _Value = set()  # whatever reads one uses it up
        self._changed: set[ast.AST | str] = set()

    def by(self, statement: Statement) -> set[str]:
        """Call it for each statement, in order."""
        if statement.is_import:
            self._modules |= dict.fromkeys(statement.binds, "qlib" in ast.unparse(statement.node))
        self._changed = set()
        self._value(statement.node)
        changed = {name for name in self._changed if isinstance(name, str)}
        for name, value in self._names.items():
            if self._part(value) & self._changed:
                changed.add(name)
        return changed

    def _part(self, value: _Value) -> _Value:
        """A part of a value is a view of it, or anything that it contains at any depth."""
        wider = value.union(*(self._contents[place] for place in value))
        return value if wider == value else self._part(wider)

    def _follow(self, nodes: Iterable[ast.AST]) -> _Value:
        return {place for node in nodes for place in self._value(node)}

    def _value(self, node: ast.AST) -> _Value:
        children = ast.iter_child_nodes(node)
        match node:
            case ast.FunctionDef(name):
                self._functions[name] = node
            case ast.Global(declared):
                self._changed.update(declared)
            case ast.Name(name) if name in self._functions:  # whoever is given it may call it
                return self._enter(name, [], {})
            case ast.Name(name) if name in self._names:
                self._changed |= self._names[name] & self._iterators
                return self._names[name]
            case ast.Assign(targets, value):
                for target in targets:
                    self._bind(target, self._value(value))
            case ast.AnnAssign(target, _, value) | ast.NamedExpr(target, value) if value:
                self._bind(target, self._value(value))
            case ast.AugAssign(target, _, value):
                self._value(value)
                self._changed |= self._value(target)
            case ast.For(target, value) | ast.comprehension(target, value):
                self._bind(target, self._part(self._value(value)))
                return self._follow(child for child in children if child not in (target, value))
            case ast.Subscript() | ast.Attribute() | ast.Starred():
                owner = self._value(next(children))
                self._follow(children)
                if isinstance(node.ctx, ast.Del):
                    self._changed |= owner
                return self._part(owner)
            case ast.List() | ast.Tuple() | ast.Dict():
                self._contents[node] = self._follow(children)
                return {node}
            case (
                ast.ListComp(item, loops)
                | ast.GeneratorExp(item, loops)
                | ast.DictComp(_, item, loops)
            ):
                outer = dict(self._names)
                self._follow(loops)
                self._contents[node] = self._value(item)
                self._names = outer
                if isinstance(node, ast.GeneratorExp):
                    self._iterators.add(node)
                return {node}
            case ast.Expr(ast.Call() as call):
                self._call(call, is_statement=True)
            case ast.Call():
                return self._call(node, is_statement=False)
            case ast.Return() | ast.If() | ast.IfExp() | ast.While() | ast.With() | ast.Try():
                return self._follow(children)  # what a function may return
            case _:
                self._follow(children)
        return set()

    def _bind(self, target: ast.expr, value: _Value) -> None:
        match target:
            case ast.Name(name):
                self._names[name] = value | {target}
            case ast.Tuple(parts) | ast.List(parts):
                for part in parts:
                    self._bind(part, self._part(value))
            case ast.Subscript(owner) | ast.Attribute(owner):
                self._value(target)
                self._store(self._value(owner), value)

    def _store(self, owner: _Value, value: _Value) -> None:
        self._changed |= owner
        for place in owner:
            self._contents[place] = self._contents[place] | value

    def _call(self, call: ast.Call, is_statement: bool) -> _Value:
        path = ast.unparse(call.func)
        root, _, _ = path.partition(".")
        _, _, last = path.rpartition(".")
        given = [self._value(argument) for argument in call.args]
        named = {str(keyword.arg): self._value(keyword.value) for keyword in call.keywords}
        for key in named.keys() & _CHANGED_KEYWORDS:
            self._changed |= named[key]
        if path in self._functions:
            return self._enter(path, given, named)

        owner = self._value(call.func)
        arguments = set().union(*given)
        is_harmless = self._modules.get(root) or path.startswith(_ONLY_SHOW)
        if last == "shuffle":
            self._changed |= arguments
        if isinstance(call.func, ast.Attribute) and root not in self._modules:
            if is_statement or last in _CHANGING_METHODS:
                self._store(self._value(call.func.value), arguments)
        elif f".{path}".endswith(f".random.{last}") and last in _DRAWS:  # the global generator
            self._changed.add(root)
        elif (is_statement or last in _IN_PLACE) and not is_harmless:
            is_ufunc = isinstance(getattr(np, last, None), np.ufunc)  # its output comes last
            if inputs := given or [*named.values()]:
                self._changed |= inputs[-1 if is_ufunc else 0]
        elif last in _ITERATORS:
            self._iterators.add(call)
            self._contents[call] = arguments
            return {call}
        return self._part(owner | arguments) if last in _VIEWS else set()

    def _enter(self, name: str, given: list[_Value], named: dict[str, _Value]) -> _Value:
        function = self._functions.pop(name)  # so that a recursion ends
        outer = self._names
        self._names = dict(outer)
        for k, parameter in enumerate(function.args.args):
            self._names[parameter.arg] = given[k] if k < len(given) else set()
        self._names |= named

        returned = self._follow(function.body)
        self._names = outer
        self._functions[name] = function

        # Each call makes its local arrays anew.
        local = set(ast.walk(function))
        self._changed -= local
        return self._part(returned) - local
