"""Which earlier statements a statement needs, for a figure's script or a worksheet.

It needs those that bind its names, and those that may change their values in place. That errs on
the side of keeping a statement. No reading of code can see every change, so `make check` also runs
each script, and compares its result with the notebook's.
"""

import ast
import builtins
from collections.abc import Iterable, Sequence
from functools import cache

from tools.source.changes import Changes
from tools.source.statements import Statement

_OPAQUE = {"exec", "eval", "globals", "get_ipython"}


class Dependencies:
    def __init__(self, statements: Sequence[Statement]) -> None:
        self.statements = statements
        changes = Changes()
        self.changes = {statement: changes.by(statement) for statement in statements}

    def needed_by(self, wanted: Iterable[Statement]) -> list[Statement]:
        """The `wanted` statements, and all that they need, in the notebook's order."""
        chosen = set(wanted)

        @cache
        def supply(name: str, before: int, place: str) -> None:
            is_found = hasattr(builtins, name)
            for k, earlier in reversed(list(enumerate(self.statements[:before]))):
                imports_all = earlier.is_import and not earlier.binds
                if _OPAQUE & earlier.reads or imports_all:
                    reason = "exec, eval, globals and import * hide the names that they set"
                    raise ValueError(f"{earlier.place}: {reason}; write those names out")
                if name in earlier.binds or name in self.changes[earlier]:
                    chosen.add(earlier)
                    read_at = before if _reads_when_called(earlier) else k
                    for read in earlier.reads:
                        supply(read, read_at, earlier.place)
                    is_found |= name in earlier.binds
                    if name in earlier.binds and not _may_skip(earlier):
                        return
            if not is_found:
                raise ValueError(
                    f"{place}: it needs {name}, which no earlier cell that it may use sets"
                )

        for statement in list(chosen):
            for name in statement.reads:
                supply(name, self.statements.index(statement), statement.place)
        return [statement for statement in self.statements if statement in chosen]


def _reads_when_called(statement: Statement) -> bool:
    value = getattr(statement.node, "value", statement.node)
    return isinstance(value, ast.FunctionDef | ast.ClassDef | ast.Lambda)


def _may_skip(statement: Statement) -> bool:
    """Whether a name that it binds may keep its earlier value."""
    if _reads_when_called(statement):
        return False
    branching = ast.If | ast.Try | ast.While
    return any(isinstance(node, branching) for node in ast.walk(statement.node))
