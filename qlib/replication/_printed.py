"""El-Sayed and Mostafa's tables, which have the only computed numbers in the five sources."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from qlib.models import BatchMPH1
from qlib.papers import elsayed

# Chapter 5 gives the evidence for these causes, and for that of the variances.
_CAUSES = {
    ("2.1", "B", "Lq"): "Misprint",
    ("2.1", "C", "W1"): "Misprint",
    ("2.1", "C", "tau"): "Misprint",
    ("2.1", "B", "Var"): "Probable misprint",
    ("4.2", "D", "P40"): "Probable misprint",
}


def printed_cells() -> pd.DataFrame:
    r"""El-Sayed and Mostafa's 128 cells, indexed by table, input and quantity.

    "printed" is the text of our copy, "computed" is by their method, and "independent" is by
    `qlib.BatchMPH1`. "kind" is "Match" if the computed value rounds to the printed one, and
    otherwise the cause of the difference. These read :math:`P(n < x)` as :math:`P(n \le x)`, and
    "literally" says whether the cell matches without that reading.

    >>> int((printed_cells().kind == "Match").sum())
    109
    """
    cells = pd.concat([elsayed.printed(), elsayed.tables()], axis=1)
    cells["independent"] = pd.Series(dict(_by_the_model()))
    printed, scale = cells.printed.astype(float), 10.0 ** cells.printed.map(decimals)
    units = (cells.computed - printed) * scale
    named = [_CAUSES.get(cell, "") for cell in cells.index]
    is_variance = cells.index.get_level_values("quantity") == "Var"
    cells["kind"] = np.select(
        [units.round() == 0, np.floor(units) == 0, np.array(named) != "", is_variance],
        ["Match", "Chopped", np.array(named), "Sum cut short"],
        "No cause found",
    )
    cells["literally"] = ((elsayed.tables(n="present") - printed) * scale).round() == 0
    return cells


def decimals(text: str) -> int:
    return len(text.partition(".")[2])


def model_of(paper: elsayed.Queue) -> BatchMPH1:
    return BatchMPH1(paper.lam, dict(enumerate(paper.theta, 1)), paper.service)


def _by_the_model() -> Iterator[tuple[tuple[str, str, str], float]]:
    for label in "ABCD":
        sizes = elsayed.group_sizes(label)
        for power in (1, 2):
            moment = sum(size**power * share for size, share in enumerate(sizes, 1))
            yield ("1", label, f"theta{power}"), moment
        for queue in (1, 2, 3):
            model = model_of(elsayed.example(queue, label))
            means = {
                "Lq": model.queue_length.mean(),
                "Var": model.queue_length.var(),
                "W1": model.first_wait.mean(),
                "W": model.wait.mean(),
                "tau": model.decay_rate,
            }
            for quantity, value in means.items():
                yield (f"{queue + 1}.1", label, quantity), value
            for x in range(10, 51, 10):
                yield (f"{queue + 1}.2", label, f"P{x}"), float(model.system_size.cdf(x))
