"""Prose, figures and tables as cell outputs.

In a notebook they are plain Markdown and images. While the book is built, QLIB_BOOK_ROOT is set;
they are then saved as files and shown through directives, which number them in HTML and PDF alike.
After `save_in`, as in a script, they are saved and not shown.
"""

import io
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import display
from numpy.typing import ArrayLike

from qlib.book import _export, _fingerprint, _markup, _origin, _tables, _widgets
from qlib.book._drawing import PLOTTED

FILES = "_build/figures"
_chosen_folder: Path | None = None
_chosen_parameters: list[str] = []


def save_in(
    folder: str | os.PathLike[str] | None, parameters: Mapping[str, Any] | None = None
) -> None:
    """From now on, write each figure and table to files in `folder`, in place of showing it.

    A figure gives SVG, PDF and PNG; a table gives LaTeX; and each gives its data as CSV. With
    `None`, they are shown again.

    All but the CSV files record the version of `qlib`, and the `parameters` by their names, with
    the values that they have now. Modules and functions are left out, so a script can pass
    ``globals()`` after its first assignments.
    """
    global _chosen_folder
    if not isinstance(parameters, Mapping | None):
        raise TypeError('parameters must give each name its value, as in {"rho": 0.8}')
    _chosen_parameters[:] = _origin.assignments(parameters or {})
    if folder is not None:
        Path(folder).mkdir(parents=True, exist_ok=True)
    _chosen_folder = None if folder is None else Path(folder).resolve()


def saving() -> bool:
    return _chosen_folder is not None


def say(text: str) -> None:
    """Show Markdown prose, so that an f-string can quote computed numbers."""
    display({"text/markdown": text}, raw=True)


def agreement(one: ArrayLike, other: ArrayLike, digits: int = 10) -> None:
    """Print that two results share `digits` digits, or raise; rounding residues vary by machine."""
    np.testing.assert_allclose(
        np.asarray(one), np.asarray(other), rtol=10.0**-digits, equal_nan=False
    )
    print(f"The two agree to at least {digits} digits.")


def figure(
    name: str,
    caption: str = "",
    alt: str = "",
    reproducible: bool = True,
    data: pd.DataFrame | None = None,
) -> None:
    """Show the current Matplotlib figure, and close it.

    Its CSV file holds `data`, or else the curves that `plot` drew. The output also lists means of
    all that is drawn, so that nbval notices a change. Pass `reproducible=False` for a plot of
    rounding errors, which differ between machines.
    """
    fingerprint = _fingerprint.of_figure(plt.gcf()) if reproducible else ""
    show_figure(name, caption, alt, fingerprint, data=data)


def show_figure(
    name: str,
    caption: str,
    alt: str,
    fingerprint: str,
    legend: str = "",
    widget: Mapping[str, Any] | None = None,
    data: pd.DataFrame | None = None,
) -> None:
    """With `widget` data, the figure and its `legend` are only the still of a widget."""
    fig = plt.gcf()
    plt.close(fig)
    if folder := _folder():
        files = _export.write_figure(fig, folder / name, _parameters(folder, name))
        if (data := PLOTTED.get(fig) if data is None else data) is not None:
            files.append(_export.write_csv(data, folder / name))
        element = (
            f"```{{raw}} html\n{_widgets.data_element(widget, 'widget-data')}\n```"
            if widget
            else ""
        )
        body = "\n\n".join([caption, legend, element])
        options = f":name: figure-{name}\n:alt: {alt}"
        _announce(files, f"~~~~{{figure}} /{FILES}/{name}.*\n{options}\n\n{body}\n~~~~")
        return
    image = io.BytesIO()
    fig.savefig(image, format="png", dpi=110, metadata={"Software": None})
    bundle = {"image/png": image.getvalue(), "text/plain": f"{alt}\n{fingerprint}"}
    if widget:
        bundle["text/html"] = _widgets.notebook_html(widget, image.getvalue(), alt)
    display(bundle, metadata={"image/png": {"alt": alt}}, raw=True)
    say(_labelled("Figure", caption))


def table(
    frame: pd.DataFrame,
    name: str,
    caption: str = "",
    formats: str | Mapping[str, str] = "",
    data: pd.DataFrame | None = None,
    *,
    caption_for: str = "",
) -> None:
    """Show a table, with one format for its floats or one for each column.

    Without `formats`, a column has the same decimals all the way down, and at least four digits. A
    named index becomes the first column. The CSV file holds `data`, or else `frame` unrounded. With
    a caption, the LaTeX file is a floating table, and without one a bare ``tabular``. A cell is
    plain text, except that Markdown's mathematics, bold type, code and links to anchors work.

    The book's scripts give `caption_for`, a fingerprint of the cells that the caption describes. If
    the table has other cells, the caption is left out.
    """
    made_by = [frame.attrs["made_by"]] if "made_by" in frame.attrs else []
    frame = frame.reset_index() if all(frame.index.names) else frame
    rows, numeric = _tables.cells(frame, formats)
    if caption_for and caption_for != _tables.fingerprint(_tables.markdown(rows, numeric)):
        print("The book's caption is left out, since these are other numbers.")
        print("To write your own, change caption, and remove caption_for.")
        caption = ""
    show_table(rows, numeric, name, caption, frame if data is None else data, made_by)


def show_table(
    rows: Sequence[Sequence[str]],
    numeric: list[bool],
    name: str,
    caption: str,
    data: pd.DataFrame,
    made_by: Sequence[str] = (),
) -> None:
    """The first of the `rows` has the headings."""
    body, caption = _tables.markdown(rows, numeric), _markup.one_line(caption)
    if folder := _folder():
        origin = [*_parameters(folder, name), *(f"Data: {call}" for call in made_by)]
        files = [
            _export.write_csv(data, folder / name),
            _export.write_latex(rows, numeric, folder / name, caption, origin),
        ]
        if saving():
            print(pd.DataFrame(rows[1:], columns=rows[0]).to_string(index=False))
        _announce(files, f"~~~~{{table}} {caption}\n:name: table-{name}\n\n{body}\n~~~~")
    else:
        say(f"{_labelled('Table', caption)}\n\n{body}")


def _parameters(folder: Path, name: str) -> list[str]:
    if saving() or not (file := folder / _origin.PARAMETERS).exists():
        return _chosen_parameters
    return json.loads(file.read_text(encoding="utf-8")).get(name, [])


def _labelled(kind: str, caption: str) -> str:
    """A source's own figure or table brings its label, in bold."""
    return caption if caption.startswith("**") else f"**{kind}.** {caption}"


def _announce(files: list[Path], directive: str) -> None:
    if saving():
        print("Wrote", ", ".join(file.name for file in files))
    else:
        say(directive)


def building() -> bool:
    return bool(os.environ.get("QLIB_BOOK_ROOT"))


def _folder() -> Path | None:
    return _chosen_folder or (Path(os.environ["QLIB_BOOK_ROOT"], FILES) if building() else None)
