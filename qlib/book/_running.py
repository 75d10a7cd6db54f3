"""A queue that the reader can watch, beside the distribution that its run settles on."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from qlib import BatchMPH1, MergedLoss, PhaseType, _checks
from qlib._numerics import Array
from qlib.book import _events, _fingerprint
from qlib.book._events import Kind, Model
from qlib.book._output import show_figure

_TICKS_PER_GAP = 1000  # times are sent as whole ticks, to keep the page small
_GAPS_IN_VIEW = 24  # the timeline's width, in mean gaps between customers
_MOST_CUSTOMERS = 50_000  # about 2 MB of events
_MOST_SERVERS = 12  # what fits across a phone
_MOST_PHASES = 5
_MOST_ROWS = 20  # of the histogram; the last row takes all larger numbers


class _View(NamedTuple):
    """A histogram: of "time", of what "departures" leave, or of what one stream finds."""

    label: str
    of: str | int
    exact: Array


def running_queue(
    model: Model,
    *,
    name: str,
    caption: str = "",
    alt: str = "",
    unit: str = "",
    streams: Sequence[str] | None = None,
    phases: Sequence[str] | None = None,
    cut: int | None = None,
    departures: bool = False,
    customers: int = 6000,
    seed: int = 0,
) -> None:
    """Play a seeded run of `model`, with a histogram beside its exact distribution.

    Restart makes a new run at random. Where scripts cannot run, as on paper, a still shows the
    start of the seeded run and its final histogram.

    Parameters
    ----------
    model
        With at most 12 servers, and times that are constant, phase-type or samples.
    unit
        The unit of time, for the labels.
    streams
        A name for the customers of each stream; for `MergedLoss`, the renewal stream first.
        Its histograms show what each stream finds; those of other models show fractions of time.
    phases
        A name for each phase of the service, up to five, to show them inside the server.
    cut
        Count the crossings between this number present and the next.
    departures
        Add a histogram of the number that departures leave behind; for `MMc` and `MG1`.
    """
    queue = _events.layout(model)
    _checks.within_limit("the number of servers in model", queue.servers, _MOST_SERVERS)
    customers = _checks.whole("customers", customers, least=10, limit=_MOST_CUSTOMERS)
    stream_names = _stream_names(streams, len(queue.streams))
    _check_phases(phases, queue)
    top = int(min(queue.capacity, _MOST_ROWS, max(model.system_size.ppf(0.995), queue.servers)))
    top = int(queue.capacity) if queue.capacity <= _MOST_ROWS else top
    cut = None if cut is None else _checks.whole("cut", cut, least=0, limit=top - 1)
    views = _views(model, stream_names, departures, top)

    events = pd.DataFrame(_events.run(queue, customers, _checks.whole("seed", seed, least=0)))
    gap = events.time.iloc[-1] / customers
    ticks = (events.time / gap * _TICKS_PER_GAP).round().astype(int)
    columns = [np.diff(ticks, prepend=0), events.kind, events.who, events.phase]
    data: dict[str, Any] = {
        "kind": "running",
        "events": np.column_stack(columns).ravel().tolist(),
        "queue": _events.describe(queue, customers),
        "tick": gap / _TICKS_PER_GAP,
        "gap": gap,
        "span": _GAPS_IN_VIEW * gap,
        "unit": unit,
        "servers": queue.servers,
        "places": None if math.isinf(queue.capacity) else queue.capacity - queue.servers,
        "streams": stream_names,
        "groups": isinstance(model, BatchMPH1),
        "phases": list(phases or []),
        "cut": cut,
        "lumped": top < queue.capacity,
        "views": [view._asdict() | {"exact": view.exact.round(6).tolist()} for view in views],
    }
    histograms = [_histogram(events, view.of, top) for view in views]
    _draw_still(events, data, views, histograms)
    numbers = np.arange(top + 1)
    legend = (
        "The timeline shows the start of a seeded run. The bars cover the whole run, of "
        f"{customers:,} customers. The dots are exact."
    )
    drawn = pd.DataFrame({"Number present": numbers})
    for view, histogram in zip(views, histograms, strict=True):
        drawn[f"{view.label}, in the run"], drawn[f"{view.label}, exact"] = histogram, view.exact
    show_figure(name, caption, alt, _fingerprint.of_figure(plt.gcf()), legend, data, drawn)


def _stream_names(names: Sequence[str] | None, count: int) -> list[str]:
    if names is None:
        return ["customers"] if count == 1 else ["renewal arrivals", "Poisson arrivals"]
    if isinstance(names, str) or len(names) != count:
        raise ValueError(f"streams is {names!r}; give a list with {count} name(s), one per stream")
    return list(names)


def _check_phases(names: Sequence[str] | None, queue: _events.Layout) -> None:
    if names is None:
        return
    count = len(queue.service.alpha) if isinstance(queue.service, PhaseType) else 0
    if queue.servers > 1 or not 0 < count <= _MOST_PHASES:
        raise ValueError(
            f"phases can be shown for one server with up to {_MOST_PHASES} phases; leave it out"
        )
    if isinstance(names, str) or len(names) != count:
        raise ValueError(f"phases is {names!r}; give a list with {count} name(s), one per phase")


def _views(model: Model, streams: list[str], departures: bool, top: int) -> list[_View]:
    def rows(distribution: Any) -> Array:
        return np.append(distribution.pmf(range(top)), distribution.sf(top - 1))

    in_time = rows(model.system_size)
    if departures and isinstance(model, MergedLoss | BatchMPH1):
        raise ValueError("departures is for MMc and MG1 only; leave it out")
    if isinstance(model, MergedLoss):
        seen = rows(model.seen_by_renewal), in_time
        return [_View(f"found by {name}", k, seen[k]) for k, name in enumerate(streams)]
    views = [_View("fraction of time", "time", in_time)]
    if departures:  # they leave what admitted arrivals find: any state but the full one
        left = np.append(in_time[:-1], max(in_time[-1] - model.loss_probability, 0))
        views.append(_View("left by departures", "departures", left / left.sum()))
    return views


def _histogram(events: pd.DataFrame, of: str | int, top: int) -> Array:
    before = events.present.shift(fill_value=0)
    if of == "time":
        numbers, weights = before, np.diff(events.time, prepend=0)
    elif of == "departures":
        numbers, weights = events.present, (events.kind == Kind.LEAVE).to_numpy()
    else:
        numbers, weights = before, (events.kind <= Kind.LOSE) & (events.who == of)
    counts = np.bincount(numbers.clip(upper=top), weights, minlength=top + 1)
    return counts / max(counts.sum(), 1e-300)


def _draw_still(
    events: pd.DataFrame, data: dict[str, Any], views: list[_View], histograms: list[Array]
) -> None:
    fig, (timeline, bars) = plt.subplots(1, 2, sharey=True, width_ratios=[3, 2])
    rows = np.arange(len(views[0].exact))
    span = 3 * data["span"]
    top = rows[-1]
    start = events.assign(present=events.present.clip(upper=top))[events.time <= span]
    times, present = [0, *start.time, span], [0, *start.present, *start.present.tail(1)]
    timeline.step(times[: len(present)], present, where="post", color="#333333", linewidth=1.2)
    lost = start[start.kind == Kind.LOSE]
    if len(lost):
        timeline.plot(lost.time, lost.present, "x", color="#8E4585", label="lost")
    if data["cut"] is not None:
        timeline.axhline(data["cut"] + 0.5, color="#777777", linestyle="--", label="the cut")
    timeline.set(
        xlabel=f"Time ({data['unit']})" if data["unit"] else "Time",
        ylabel="Number present",
        xlim=(0, span),
        ylim=(-0.6, top + 0.6),
    )
    timeline.locator_params(axis="y", integer=True)
    if data["lumped"]:
        below = [int(y) for y in timeline.get_yticks() if 0 <= y < top]
        timeline.set_yticks([*below, top], [*map(str, below), f"{top}+"])
    height = 0.8 / len(views)
    for k, (view, histogram) in enumerate(zip(views, histograms, strict=True)):
        y = rows + height * ((len(views) - 1) / 2 - k)
        paint: dict[str, Any] = {"color": ("#7fb8d8", "#f0b48c")[k], "hatch": ("", "///")[k]}
        bars.barh(y, histogram, height, label=view.label, edgecolor="white", **paint)
        bars.plot(view.exact, y, "ko", markersize=3.5, label=None if k else "exact")
    bars.set(xlabel="Fraction")
    bars.set_axisbelow(True)
    fig.legend(loc="outside upper center", ncols=2)
