"""What the tests expect of each chapter, in a module named as the chapter is, less its number.

PAPER       Its module in `qlib.papers`.
ANSWERS     Words that its live cells print, in answer to the opening problem.
NUMBERED    All that the source numbers, for which its map needs a row.
HISTOGRAMS  The exact distributions beside its running queue.
QUOTED      By a cell's id: the values of the decimals in its prose, in order. It is needed only
            where the code cells beside it lack them, or have other numbers very like them.
explorer    From the sliders' values: words of the sentence, which curve to read, and its function.

Each programming exercise has a function of its own name, which gives the right result by a route
that its solution does not take.
"""

from importlib import import_module

import numpy as np
from scipy import linalg

from tools.source.contents import CHAPTERS, module_name

NAMES = [chapter.stem for chapter in CHAPTERS]


def expected(name):
    return import_module(f"{__name__}.{module_name(name)}")


def equations(last):
    return {f"({n})" for n in range(1, last + 1)}


def theorems(last):
    return {f"Theorem {n}" for n in range(1, last + 1)}


def stationary(rates):
    """The stationary distribution of a chain with these rates between different states."""
    (p,) = linalg.null_space((rates - np.diag(rates.sum(axis=1))).T).T
    return p / p.sum()
