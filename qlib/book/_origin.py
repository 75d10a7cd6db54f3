"""What made an exported file: the version of `qlib`, and the parameters."""

from collections.abc import Mapping, Sequence
from types import ModuleType
from typing import Any

import qlib
from qlib.book._markup import one_line
from qlib.distributions._as_code import as_code

# While the book is built, this file beside the figures has the parameters of each one's script.
PARAMETERS = ".parameters.json"


def assignments(parameters: Mapping[str, Any]) -> list[str]:
    """As lines of Python. Modules, functions and private names are no parameters."""
    lines = [
        f"{name} = {as_code(value)}"
        for name, value in parameters.items()
        if not (str(name).startswith("_") or callable(value) or isinstance(value, ModuleType))
    ]
    return [line for line in lines if " at 0x" not in line]  # an address differs in every run


def lines(name: str, parameters: Sequence[str]) -> list[str]:
    first = f"{name}, made with qlib {qlib.full_version()} (Five Queues)"
    return [one_line(line) for line in (first, *parameters)]
