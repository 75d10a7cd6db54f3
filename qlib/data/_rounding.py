"""How finely a log's timestamps were recorded."""

import numpy as np
import pandas as pd

MINUTE, HOUR, DAY = 60.0, 3600.0, 86400.0
_TICKS = (DAY, HOUR, 1800, 900, 600, 300, MINUTE, 1, 1e-3)  # in seconds
_ROUND_SHARE = 0.9  # a few may have been typed in, or have come from another system


def tick(times: pd.Series | pd.Index) -> float:
    """The seconds to which these datetimes or lengths are rounded, or 0 if they are not."""
    index = pd.Index(times).dropna()
    if isinstance(index, pd.DatetimeIndex):
        index = index.tz_localize(None)
    nanoseconds = index.as_unit("ns").asi8
    for size in _TICKS:
        if len(index) and np.mean(nanoseconds % round(size * 1e9) == 0) >= _ROUND_SHARE:
            return size
    return 0.0


def time_of_day(times: pd.Series) -> pd.Series:
    """By the wall clock, since in some zones a day can have no midnight."""
    local = times.dt.tz_localize(None)
    return local - local.dt.normalize()
