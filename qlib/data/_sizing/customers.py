"""A log's customers as arrays of seconds, each with a service that can be believed."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from qlib._numerics import Array, Mask
from qlib.data import _plausibility, _rounding
from qlib.data._replay import check_columns
from qlib.data._rounding import DAY, MINUTE
from qlib.data._sheet import rows_in_words
from qlib.data._words import counted, length, percent

_SECOND = pd.Timedelta(seconds=1)


class Remarks(NamedTuple):
    warnings: list[str]  # reasons to doubt the size
    notes: list[str]  # what was assumed


class Customers(NamedTuple):
    """In the order of arrival."""

    origin: pd.Timestamp  # the start of the first one's hour
    arrivals: Array
    services: Array
    known: Mask  # which services are the log's own
    tick: float  # to which the arrivals are rounded

    def at(self, seconds: Array) -> pd.DatetimeIndex:
        return self.origin + pd.to_timedelta(seconds, "s")


def from_log(log: pd.DataFrame, draw: np.random.Generator, remarks: Remarks) -> Customers:
    log = _believable(log, remarks).sort_values("arrived", kind="stable")
    services = (log["service"] / _SECOND).to_numpy(float)
    if not (services > 0).any():
        raise ValueError(
            "every service in log is zero or blank, so there is no load; check that ended or "
            "duration in read_log names the right column"
        )
    first = log["arrived"].iloc[0]
    if first == log["arrived"].iloc[-1]:
        raise ValueError(f"every customer in log arrives at {first}; a size needs a longer log")
    origin = first - (first.tz_localize(None) - first.tz_localize(None).floor("h"))
    arrivals = ((log["arrived"] - origin) / _SECOND).to_numpy(float)
    known = ~np.isnan(services)
    if known.all() and _has_only_finished(arrivals, services):
        remarks.warnings.append(
            "Everyone has left soon after the last arrival, so the log seems to lack the stays "
            "that were still open. The demand is then larger. Add those rows, with blank ends. "
            "If the rows were chosen by their ends, the log will also show a false trend."
        )
    services = _filled(arrivals, services, draw, remarks)
    return Customers(origin, arrivals, services, known, _rounding.tick(log["arrived"]))


def unrounded(
    customers: Customers, waiting: bool, draw: np.random.Generator, remarks: Remarks
) -> Customers:
    """Rounding makes bunches of customers who came one by one, so this spreads them out again.

    Times on the quarter hour, say, may be real appointments. They stay, which is the safe side.
    """
    tick, mean = customers.tick, customers.services.mean()
    if tick > MINUTE and 5 * tick > mean:
        cause = f"The arrivals are rounded to {length(tick)}, and a service lasts {length(mean)}."
        if tick < DAY:
            advice = "Unless those are real appointments, fewer servers may do."
        else:
            advice = "The log has only dates, so a rush within the day could need more servers."
        remarks.warnings.append(f"{cause} {advice}")
    elif waiting and tick > mean and not (customers.services % tick).any():
        remarks.warnings.append(
            f"The timestamps are rounded to {length(tick)}, which is longer than the mean service, "
            "so the waits cannot be measured well. Use finer timestamps."
        )
    if MINUTE < tick < DAY or (tick < DAY and 20 * tick < mean):
        return customers
    arrivals = customers.arrivals + tick * draw.random(len(customers.arrivals))
    order = np.argsort(arrivals)
    services, known = customers.services[order], customers.known[order]
    return customers._replace(arrivals=arrivals[order], services=services, known=known)


def _believable(log: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    check_columns(log)
    if log.empty or log["arrived"].isna().any():
        raise ValueError(
            f"log has {log['arrived'].count():,} times of arrival in {counted(len(log), 'row')}; "
            "pass arrived to read_log, or leave out the others with log.dropna(subset='arrived')"
        )
    if (negative := (log["service"] < pd.Timedelta(0)).to_numpy()).any():
        rows = rows_in_words(_plausibility.row_numbers(log)[negative])
        raise ValueError(f"log has a negative service in {rows}; correct it, or make it NaT")
    found = _plausibility.examine(log)
    remarks.warnings.extend([*log.attrs.get("warnings", []), *found.sentences])
    if found.stray.any():
        remarks.notes.append("The rows with far-off dates are left out.")
    if found.unknown.any():
        remarks.notes.append("The services that cannot be real count as unknown.")
    if found.overlong.any():
        remarks.notes.append("The very long services may be real, so the size allows for them.")
    return log.assign(service=log["service"].mask(found.unknown))[~found.stray]


def _filled(arrivals: Array, services: Array, draw: np.random.Generator, remarks: Remarks) -> Array:
    """Whoever has no service still came, and would have needed a server."""
    missing = np.isnan(services)
    if not missing.any():
        return services
    services = services.copy()
    ages = max(arrivals[-1], np.nanmax(arrivals + services)) - arrivals  # when the log was saved
    is_open = _still_open(ages, services)
    if is_open.any():
        finished = services[~missing].mean()
        services[is_open] = _completed(ages[is_open], services[~missing], draw)
        mean = float(np.nanmean(services))
        matters = mean > 1.02 * finished or is_open.mean() > 0.05
        (remarks.warnings if matters else remarks.notes).append(
            f"{counted(is_open.sum(), 'stay')} seem to be still open at the end of the log. Open "
            f"stays tend to be long, so the mean is estimated at {length(mean)}, "
            f"where the finished ones average {length(finished)}."
        )
    if (unserved := missing & ~is_open).any():
        services[unserved] = draw.choice(services[~unserved], unserved.sum())
        (remarks.warnings if unserved.mean() > 0.2 else remarks.notes).append(
            f"{percent(unserved.mean())} of the services are missing or zero, so each is drawn "
            "from the others. If those customers need no server, leave out their rows."
        )
    return services


def _has_only_finished(arrivals: Array, services: Array) -> bool:
    """Whether a busy system with long services empties far too soon after its last arrival."""
    span, mean = arrivals[-1] - arrivals[0], services.mean()
    matters = mean > 0.01 * span and services.sum() > 10 * span
    return bool(matters and (arrivals + services).max() < arrivals[-1] + 0.7 * mean)


def _still_open(ages: Array, services: Array) -> Mask:
    """Blank services are open stays if they crowd into the end of the log."""
    missing = np.isnan(services)
    recent = ages < 2 * np.nanmean(services)
    if stats.binom.sf((missing & recent).sum() - 1, missing.sum(), recent.mean()) > 1e-3:
        return np.zeros(len(ages), bool)
    return missing & (ages < 2 * np.nanmax(services))


def _completed(ages: Array, finished: Array, draw: np.random.Generator) -> Array:
    """Whole stays for those that have lasted so long, from the Kaplan-Meier estimate.

    Beyond the longest finished stay, its tail is continued as an exponential one.
    """
    survival = stats.ecdf(stats.CensoredData(finished, right=ages)).sf
    chances = survival.evaluate(ages) * draw.random(len(ages))
    k = np.searchsorted(-survival.probabilities, -chances)
    mean = (finished.sum() + ages.sum()) / len(finished)
    beyond = np.maximum(ages, finished.max()) + draw.exponential(mean, len(ages))
    stays = np.append(survival.quantiles, np.nan)[k]
    return np.where(stays > ages, stays, beyond)
