"""A few numbers that change when a figure's data do. nbval compares them, and not the picture."""

from collections.abc import Iterable, Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from numpy.typing import ArrayLike


def of_figure(fig: Figure) -> str:
    series: list[ArrayLike] = []
    for ax in fig.axes:
        for points in _shapes(ax):
            for values, scale in zip(points.T, (ax.get_xscale(), ax.get_yscale()), strict=True):
                series.append(np.log(values[values > 0]) if scale == "log" else values)
        coloured = (part.get_array() for part in (*ax.images, *ax.collections))
        series += [values for values in coloured if values is not None]
    return of_series(series)


def of_series(series: Iterable[ArrayLike]) -> str:
    finite = (np.ma.masked_invalid(values).compressed() for values in series)
    # The uneven weights tell a distribution from any other with the same total.
    means = (np.average(y, weights=np.sqrt(1 + np.arange(y.size))) for y in finite if y.size)
    return " ".join(f"{mean:.6g}" for mean in means)


def _shapes(ax: Axes) -> Iterator[np.ndarray]:
    """The points of each curve, of each set of dots, lines or areas, and of all the bars."""
    yield from (np.asarray(line.get_xydata()) for line in ax.lines)
    for collection in ax.collections:
        if isinstance(collection, PathCollection):
            yield np.asarray(collection.get_offsets())
        elif isinstance(collection, QuadMesh):
            yield np.asarray(collection.get_coordinates()).reshape(-1, 2)
        elif paths := collection.get_paths():
            yield np.vstack([path.vertices for path in paths])
    # An arrow's outline depends on the layout.
    if patches := [patch for patch in ax.patches if not isinstance(patch, FancyArrowPatch)]:
        yield np.vstack([p.get_patch_transform().transform(p.get_path().vertices) for p in patches])
