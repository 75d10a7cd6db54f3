"""Turn what users pass into floats, or say what is wrong with it."""

import datetime
import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from qlib._numerics import Array


def reals(name: str, value: Any) -> Array:
    """Real numbers in any container, of any sign, infinite ones included."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked (missing) values; drop or fill them first")
    if isinstance(value, Iterable) and not hasattr(value, "__array__"):
        value = value if isinstance(value, str | bytes | Mapping) else list(value)
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths; make them equal") from None
    if array.dtype.kind not in "iuf":
        for item in array.flat:
            _require_real(name, item)
    try:
        array = array.astype(float)
    except OverflowError:
        raise ValueError(f"{name} is past the limit of floating point, 1e308") from None
    if np.isnan(array).any():
        raise ValueError(f"{name} has a missing value (NaN); drop or fill it first")
    return array


def _require_real(name: str, item: Any) -> None:
    if item is None or item is pd.NA or item is pd.NaT:
        raise ValueError(f"{name} has a missing value ({item}); give a number in its place")
    if isinstance(item, datetime.timedelta | np.timedelta64):
        raise TypeError(
            f"{name} must be numeric, not a timedelta; "
            "choose a unit and divide by it, as in times / pd.Timedelta(hours=1)"
        )
    if isinstance(item, datetime.date | datetime.time | np.datetime64):
        raise TypeError(
            f"{name} must be numeric, not a date or time of day (datetime); "
            "take differences and divide by a unit, as in dates.diff() / pd.Timedelta(hours=1)"
        )
    if isinstance(item, str | bytes):
        raise TypeError(
            f"{name} must be numeric, not text such as {str(item)!r}; "
            "convert it to numbers with pd.to_numeric"
        )
    if isinstance(item, bool) or not isinstance(item, Real | Decimal):
        raise TypeError(f"{name} must be a real number, not {type(item).__name__}")


def finite(name: str, value: Any) -> Array:
    array = reals(name, value)
    if np.isinf(array).any():
        raise ValueError(f"{name} has an infinite value; it must be finite")
    return array


def nonnegative(name: str, value: Any) -> Array:
    array = finite(name, value)
    if (array < 0).any():
        raise ValueError(f"{name} has the negative value {array.min():g}; it must be 0 or more")
    return array


def vector(name: str, value: Any) -> Array:
    """A non-empty list of non-negative numbers; a table with one row or column counts as one."""
    array = nonnegative(name, value)
    if array.size == 0:
        raise ValueError(f"{name} is empty; give at least one number")
    if array.ndim == 0 or array.size != max(array.shape):
        raise ValueError(f"{name} has shape {array.shape}; give a one-dimensional list or column")
    return array.ravel()


def positive_vector(name: str, value: Any, length: int | None = None) -> Array:
    array = vector(name, value)
    if not array.all():
        raise ValueError(f"{name} has a zero; each must be positive")
    if length is not None and len(array) != length:
        raise ValueError(f"{name} has length {len(array)}; give one for each of {length} phases")
    return array


def probabilities(name: str, value: Any) -> Array:
    array = vector(name, value)
    total = math.fsum(array)
    single_precision = total < 2 and (array.astype(np.float32) == array).all()
    if abs(total - 1) > (2e-7 if single_precision else 1e-9):
        raise ValueError(
            f"{name} must sum to 1, but the probabilities sum to {total:.12g}; "
            "correct them or divide by their sum"
        )
    return array / total


def scalar(name: str, value: Any) -> float:
    array = nonnegative(name, value)
    if array.ndim:
        raise TypeError(f"{name} must be a single number, not {array.size}; loop over the values")
    return float(array)


def positive(name: str, value: Any) -> float:
    number = scalar(name, value)
    if number == 0:
        raise ValueError(f"{name} is 0; it must be positive")
    return number


def whole(name: str, value: Any, least: int = 1, limit: float = math.inf) -> int:
    number = scalar(name, value)
    if not number.is_integer() or number < least:
        raise ValueError(f"{name} is {number:.15g}; it must be a whole number, {least} or more")
    within_limit(name, number, limit)
    return int(number)


def within_limit(name: str, value: float, limit: float, advice: str = "lower it") -> None:
    if value > limit:
        raise ValueError(f"{name} is {value:,.15g}, past the limit of {limit:,.15g}; {advice}")


def stable(utilization: float | Fraction, advice: str) -> None:
    # The margin catches a utilization of 1 that rounding has nudged below it, as in 3 * (1 / 3).
    if utilization > 1 - 1e-14:
        raise ValueError(
            f"utilization is {float(utilization):.6g}, so an unlimited queue grows without end; "
            f"{advice}"
        )
