"""A number of servers for each open hour of the week."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from qlib import models
from qlib.data._rounding import DAY, HOUR
from qlib.data._sizing.trials import Trials

_DAYS = np.array(["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"])
_MARGIN_STEP = 0.2  # in square roots of the load, which is how its fluctuations grow


class Roster(NamedTuple):
    table: pd.DataFrame
    replayed: float
    days_pooled: bool


def plan(trials: Trials, pattern: str | None, servers: int) -> Roster:
    """The formula's size for each hour's load, with the least margin that holds in the replay.

    That load is the mean number in service, so a long service also counts in the hours after it.
    """
    hours = trials.opening.by_hour()
    slots = 24 * hours.index.day_of_week + hours.index.hour
    week = hours.groupby(slots).sum()
    week = week[(week.arrivals > 0) | (week.open > HOUR / 2)]
    days_pooled = week.index.to_series().floordiv(24).nunique() > 1 and (
        pattern in ("steady", "daily") or trials.opening.span < 13 * DAY
    )
    pooled = week.groupby(week.index % 24).transform("sum") if days_pooled else week
    load = (pooled.work / pooled.open).fillna(0)
    by_formula = trials.target.formula_size(load, trials.customers.services.mean()).clip(1)

    def with_margin(steps: int) -> pd.Series:
        return by_formula + (steps * _MARGIN_STEP * np.sqrt(load.clip(1))).round().astype(int)

    def replayed(sizes: pd.Series) -> float:
        # At closing time, the last hour's servers stay for those who are still waiting.
        on_duty = pd.Series(slots).map(sizes).ffill().bfill().astype(int).tolist()
        changes = (HOUR * np.arange(len(hours))).tolist()
        return float(trials.failed_with(changes, [servers, *on_duty]).mean())

    if pattern == "steady" or trials.customers.tick >= DAY:  # no hour is known to differ
        sizes = pd.Series(servers, week.index)
    else:
        least = models.smallest(lambda k: trials.target.is_met(replayed(with_margin(k - 1))))
        sizes = with_margin(least - 1)
    table = {
        "day": _DAYS[week.index // 24],
        "hour": week.index % 24,
        "load": load,
        "servers": sizes,
    }
    return Roster(pd.DataFrame(table).reset_index(drop=True), replayed(sizes), bool(days_pooled))
