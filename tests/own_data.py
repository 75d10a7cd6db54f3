"""Run the first case of "Your own data" on another log, with only its first cell changed."""

import contextlib
import io
import json
from unittest import mock

import matplotlib.pyplot as plt

from qlib import book
from tools.source.contents import ROOT

PAGE = ROOT / "chapters/appendix/your-own-data.ipynb"


def run_page(**settings):
    """Its names, with the captions of its figures under `captions`."""
    cells = json.loads(PAGE.read_bytes())["cells"]
    cells = cells[: [cell["id"] for cell in cells].index("read-the-log")]
    first, *rest = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    names, captions = {}, []
    exec(first, names)
    names |= settings

    def figure(name, caption, **_):
        plt.gcf().draw_without_rendering()
        plt.close()
        captions.append(caption)

    with mock.patch.object(book, "figure", figure), contextlib.redirect_stdout(io.StringIO()):
        exec("\n".join(rest), names)
    return names | {"captions": " ".join(captions)}
