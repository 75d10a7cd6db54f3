"""El-Sayed and Mostafa: the M[X]/PH/1 queue as a quasi-birth-death process."""

from __future__ import annotations

from collections.abc import Mapping
from importlib import resources
from typing import Any

import numpy as np
import pandas as pd

from qlib import _checks
from qlib._numerics import Array
from qlib.distributions import PhaseType
from qlib.distributions._as_code import as_code
from qlib.papers._elsayed_queue import Queue, Service, Sizes, service_time, size_probabilities

__all__ = ["Queue", "example", "group_sizes", "printed", "service", "table", "tables"]

_TABLES = ("1", "2.1", "2.2", "3.1", "3.2", "4.1", "4.2")
_LIMITS = range(10, 51, 10)
_DENSITIES = {
    "A": "always 6",
    "B": "uniform on 1 to 10",
    "C": "truncated geometric",
    "D": "3, 4, 5, 20 with 0.3, 0.4, 0.2, 0.1",
}
# The headings of the computed columns, and their names in `tables`.
_QUANTITIES = (
    {name: name for name in ("theta1", "theta2", "Lq", "W1", "W", "tau")}
    | {"Var(Lq)": "Var"}
    | {f"P(n < {x})": f"P{x}" for x in _LIMITS}
)


def service(queue: int) -> PhaseType:
    """The service-time distribution of the paper's queue 1, 2 or 3."""
    if queue == 1:
        return PhaseType([1, 0], [[-4.0, 2.8], [0.0, -3.0]])
    if queue == 2:
        return PhaseType.coxian([5, 5, 5, 5, 5], [1, 1, 0.6, 1])
    if queue == 3:
        T: list[list[float]] = [
            [-5, 0, 1.5, 2],
            [1.8, -3, 0, 1.2],
            [0, 2.7, -4, 0],
            [1.1, 0, 1.7, -5],
        ]
        return PhaseType([0.4, 0.25, 0.2, 0.15], T)
    raise ValueError(f"queue is {queue!r}; the paper has queues 1, 2 and 3")


def group_sizes(label: str) -> Array:
    """The probabilities of the sizes 1 to :math:`N` for input A, B, C or D of Table 1."""
    p = 0.124
    inputs = {
        "A": np.eye(6)[-1],
        "B": np.full(10, 0.1),
        "C": np.append(p * (1 - p) ** np.arange(9), (1 - p) ** 9),
        "D": np.array([0, 0, 0.3, 0.4, 0.2, *[0] * 14, 0.1]),
    }
    if label not in inputs:
        raise ValueError(f"label is {label!r}; the paper has inputs 'A', 'B', 'C' and 'D'")
    return inputs[label]


def example(queue: int, label: str, rho: float = 0.9) -> Queue:
    """One of the paper's twelve examples. It has them all at the utilization `rho` = 0.9."""
    return _at_load(rho, group_sizes(label), service(queue))


def _at_load(rho: float, theta: Array, law: PhaseType) -> Queue:
    if (rho := _checks.positive("rho", rho)) >= 1:
        raise ValueError(f"rho is {rho:g}, so the queue grows without end; lower it below 1")
    return Queue(rho / float(theta @ np.arange(1, len(theta) + 1) * law.mean()), theta, law)


def table(
    name: str,
    *,
    rho: float = 0.9,
    n: str = "waiting",
    service: Service | None = None,
    groups: Mapping[Any, Sizes] | None = None,
) -> pd.DataFrame:
    r"""One of the paper's tables, computed anew, with its columns and a row for each input.

    Parameters
    ----------
    name
        "1", "2.1", "2.2", "3.1", "3.2", "4.1" or "4.2".
    rho
        The utilization.
    n
        Whom :math:`n` counts in the columns :math:`P(n < x)`. The paper's printed values are
        :math:`P(n \le x)` for those present, which is :math:`P(n < x)` for those "waiting". With
        "present", the heading is taken literally.
    service
        A phase-type service time, or its pair :math:`(\alpha, T)`, in place of the paper's. The
        column "Queue" then only says which of the paper's queues it replaces.
    groups
        Inputs in place of A to D, as ``{label: {size: probability}}``.

    Examples
    --------
    >>> table("2.1").round(3)  # doctest: +ELLIPSIS
           Queue      Lq   Var(Lq)      W1       W    tau
    Input...
    A          1  29.386  1031.573  14.573  15.782  0.969
    B          1  33.886  1382.574  16.748  18.198  0.974
    C          1  37.835  1717.385  18.657  20.319  0.976
    D          1  46.650  2740.196  22.917  25.053  0.981
    >>> mine = qlib.PhaseType.exponential(mean=1)
    >>> table("2.1", rho=0.8, service=mine, groups={"singly": {1: 1}}).W.round(10).tolist()
    [4.0]
    """
    if not isinstance(name, str) or name not in _TABLES:
        raise ValueError(f"name is {name!r}; the paper has Tables {', '.join(map(repr, _TABLES))}")
    if n not in ("waiting", "present"):
        raise ValueError(f"n is {n!r}; it counts those 'waiting', or all those 'present'")
    number = max(int(name[0]) - 1, 1)  # Table 1 is the same for every queue
    law = _SERVICE_OF(number) if service is None else service_time(service)
    inputs = _inputs(groups)
    rows = {k: _row(name, number, _at_load(rho, theta, law), n) for k, theta in inputs.items()}
    frame = pd.DataFrame(
        list(rows.values()), pd.Index(list(rows), name="Input", tupleize_cols=False)
    )
    given: dict[str, Any] = {"rho": rho, "n": n} | ({} if service is None else {"service": law})
    if groups is not None:
        given["groups"] = {
            label: {size: p for size, p in enumerate(theta, 1) if p}
            for label, theta in inputs.items()
        }
    arguments = ", ".join(f"{key}={as_code(value)}" for key, value in given.items())
    call = f"qlib.papers.elsayed.table({name!r}, {arguments})"
    frame.attrs["made_by"] = f"import qlib.papers; table = {call}"  # `book.table` records it
    return frame


_SERVICE_OF = service  # whose name the argument of `table` hides


def _inputs(groups: Mapping[Any, Sizes] | None) -> dict[Any, Array]:
    if groups is None:
        return {label: group_sizes(label) for label in _DENSITIES}
    if not (isinstance(groups, Mapping) and groups and all(map(np.iterable, groups.values()))):
        raise ValueError(
            f"groups is {groups!r}; give each row a label and its sizes, "
            'as in {"mine": {1: 0.5, 8: 0.5}}'
        )
    return {
        label: size_probabilities(f"groups[{label!r}]", sizes) for label, sizes in groups.items()
    }


def _density(theta: Array) -> str:
    for label, words in _DENSITIES.items():
        if np.array_equal(theta, group_sizes(label)):
            return words
    sizes, shares = np.flatnonzero(theta) + 1, theta[theta > 0]
    if len(sizes) == 1:
        return f"always {sizes[0]}"
    if len(sizes) <= 4:
        return f"{', '.join(map(str, sizes))} with {', '.join(f'{p:.3g}' for p in shares)}"
    is_uniform = np.ptp(sizes) + 1 == len(sizes) and np.ptp(shares) < 1e-12
    return f"{'uniform on' if is_uniform else f'{len(sizes)} sizes from'} {sizes[0]} to {sizes[-1]}"


def _row(name: str, number: int, q: Queue, n: str) -> dict[str, float | str]:
    if name == "1":
        return {"N": q.N, "Density": _density(q.theta), "theta1": q.theta1, "theta2": q.theta2}
    if name.endswith(".1"):
        means = {"Lq": q.Lq, "Var(Lq)": q.Lq2 - q.Lq**2, "W1": q.W1, "W": q.W, "tau": q.tau}
        return {"Queue": number, **means}
    at_most = q.probabilities(_LIMITS[-1] + 1).cumsum()
    in_service = 1 if n == "waiting" else 0
    return {"Queue": number} | {f"P(n < {x})": at_most[x - 1 + in_service] for x in _LIMITS}


def tables(*, n: str = "waiting") -> pd.Series:
    """The 128 computed cells of all seven tables, indexed by table, input and quantity.

    `n` is as for `table`.
    """
    cells = {
        (name, label, _QUANTITIES[heading]): value
        for name in _TABLES
        for label, row in table(name, n=n).to_dict("index").items()
        for heading, value in row.items()
        if heading in _QUANTITIES
    }
    return pd.Series(cells, name="computed").rename_axis(["table", "input", "quantity"])


def printed() -> pd.Series:
    """The cells of `tables`, as our copy prints them. They are text, to keep their precision."""
    with resources.files("qlib.papers").joinpath("elsayed-printed.csv").open() as file:
        return pd.read_csv(file, dtype=str).set_index(["table", "input", "quantity"])["printed"]
