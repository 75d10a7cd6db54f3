"""What all the models share."""

import math
from collections.abc import Callable
from dataclasses import fields
from fractions import Fraction
from functools import cached_property, wraps
from numbers import Real
from typing import Any, ClassVar, TypeVar

import pandas as pd

from qlib import _checks
from qlib.models._results import Distribution

MAX_PLACES = 10**6

_Result = TypeVar("_Result", bound=Distribution)


def result(build: Callable[[Any], _Result]) -> cached_property[_Result]:
    """A lazily built distribution that remembers its model, for its repr and for pickling."""

    @wraps(build)
    def labelled(model: Any) -> _Result:
        distribution = build(model)
        distribution._origin = model, build.__name__
        return distribution

    return cached_property(labelled)


class Queue:
    __dataclass_fields__: ClassVar[dict[str, Any]]

    def summary(self) -> "pd.Series[float]":
        """The numeric parameters and the main results, as one row of a sweep."""
        parameters = {field.name: getattr(self, field.name) for field in fields(self)}
        row = {
            name: math.inf if value is None else value
            for name, value in parameters.items()
            if value is None or isinstance(value, Real)
        }
        losses = ("loss_probability", "renewal_loss_probability", "poisson_loss_probability")
        for name in ("utilization", "throughput", *losses):
            if hasattr(type(self), name):
                row[name] = getattr(self, name)
        for name in ("system_size", "queue_length", "first_wait", "wait", "system_time"):
            if hasattr(type(self), name):
                row[f"mean_{name}"] = getattr(self, name).mean()
        return pd.Series(row, dtype=float)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))

    def _set(self, **checked: Any) -> None:
        for name, value in checked.items():
            object.__setattr__(self, name, value)


def checked_capacity(capacity: Any) -> int | None:
    if capacity is None or _checks.reals("capacity", capacity).tolist() == math.inf:
        return None
    return _checks.whole("capacity", capacity)


def check_load(name: str, load: Fraction) -> None:
    if not 1e-50 <= load <= 1e50:
        raise ValueError(
            f"the load from {name} is outside the limits of 1e-50 to 1e50; "
            "check that all rates and times use the same unit"
        )


def check_stable(load: Fraction, arrival_rate: float, remedy: str = " or set capacity") -> None:
    _checks.stable(load, f"lower arrival_rate below {arrival_rate / float(load):.6g}{remedy}")
