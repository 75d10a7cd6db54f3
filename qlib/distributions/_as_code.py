"""A value as the Python that makes it, in full, for the record of what a result was made from."""

from collections.abc import Mapping

import numpy as np

from qlib.distributions._law import Law
from qlib.distributions._phase_type import PhaseType
from qlib.distributions._scipy import describe


def as_code(value: object) -> str:
    match value:
        case PhaseType():
            return f"qlib.PhaseType({as_code(value.alpha.tolist())}, {as_code(value.T.tolist())})"
        case Law():
            return f"qlib.{value!r}"
        case np.ndarray():
            return f"np.array({value.tolist()})"
        case np.generic():
            return repr(value.item())
        case Mapping():
            return "{" + ", ".join(f"{as_code(k)}: {as_code(v)}" for k, v in value.items()) + "}"
        case list():
            return f"[{', '.join(map(as_code, value))}]"
        case tuple():
            return f"({', '.join(map(as_code, value))}{',' * (len(value) == 1)})"
    return describe(value) if hasattr(value, "support") else repr(value)
