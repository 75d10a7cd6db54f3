"""Run the first case of "Your own data" on another log, with only its first cell changed."""

import contextlib
import io
import json
from unittest import mock

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from qlib import book
from tools.source.contents import ROOT

PAGE = ROOT / "chapters/appendix/your-own-data.ipynb"


def run_page(**settings):
    """Its names, with what it has said under `said`."""
    cells = json.loads(PAGE.read_bytes())["cells"]
    cells = cells[: 1 + [cell["id"] for cell in cells].index("decision")]
    first, *rest = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    names, said = {}, []
    exec(first, names)
    names |= settings
    shown = {"say": said.append, "figure": lambda *_, **__: plt.close(), "table": mock.Mock()}
    with mock.patch.multiple(book, **shown), contextlib.redirect_stdout(io.StringIO()):
        exec("\n".join(rest), names)
    return names | {"said": " ".join(said)}


def steady_log(seed, services=None):
    """Four weeks of five arrivals an hour, who stay for two hours on average."""
    draw = np.random.default_rng(seed)
    hours = np.sort(draw.uniform(0, 28 * 24, draw.poisson(5 * 28 * 24)))
    came = pd.Timestamp(2030, 5, 6) + pd.to_timedelta(hours, "h")
    left = came + pd.to_timedelta(services or draw.exponential(2, len(came)), "h")
    return io.StringIO(pd.DataFrame({"came": came.round("s"), "left": left.round("s")}).to_csv())
