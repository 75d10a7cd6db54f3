"""What the notebooks use to read, draw, tabulate and simulate. It needs the `notebooks` extra."""

from qlib.book._answers import answer, checker
from qlib.book._drawing import plot, state_diagram, use_style
from qlib.book._explorer import Slider, View, explorer
from qlib.book._output import agreement, figure, save_in, say, table
from qlib.book._running import running_queue
from qlib.book._show import show
from qlib.book._simulation import simulate
from qlib.data import read_times

__all__ = [
    "Slider",
    "View",
    "agreement",
    "answer",
    "checker",
    "explorer",
    "figure",
    "plot",
    "read_times",
    "running_queue",
    "save_in",
    "say",
    "show",
    "simulate",
    "state_diagram",
    "table",
    "use_style",
]
