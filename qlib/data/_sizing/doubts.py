"""Reasons why a size that suits this log may not suit the demand to come."""

import numpy as np
import pandas as pd
from scipy import stats

from qlib.data._sizing.customers import Customers
from qlib.data._sizing.opening import Opening
from qlib.data._sizing.target import tolerance
from qlib.data._sizing.trials import Trials
from qlib.data._words import counted, length, percent

_LEVEL = 0.002  # for each test, so that few sound logs get a warning
_LEAST_TREND = 0.1  # from the middle of the log to its end
_FEWEST_CUSTOMERS, _FEWEST_SERVICES, _FEWEST_FAILURES = 100, 10, 5
_RECENT_CUSTOMERS = 500  # enough to size from
_STRETCHES = 16


def trend(trials: Trials, servers: int) -> list[str]:
    customers, opening = trials.customers, trials.opening
    stretches = _stretches(customers, opening)
    slopes = {
        "The rate of arrivals": _relative_slope(stretches.arrivals / stretches.open),
        "The load": _relative_slope(stretches.work / stretches.open),
    }
    what, slope = max(slopes.items(), key=lambda pair: abs(pair[1]))
    if abs(slope) < 2 * _LEAST_TREND:
        return []
    part = np.clip(_RECENT_CUSTOMERS / len(customers.arrivals), 0.08, 0.25)
    elapsed = opening.elapsed(customers.arrivals) / opening.time
    early, late = elapsed <= part, elapsed >= 1 - part
    amounts = customers.services if what == "The load" else np.ones(len(elapsed))
    ratio = amounts[late].sum() / max(amounts[early].sum(), amounts.mean())
    return [
        f"There is a trend: demand {'grows' if slope > 0 else 'falls'} during the log. {what} in "
        f"the last {length(part * opening.span)} is {float(f'{ratio:.2g}'):g} times that in the "
        f"first. In that last part {percent(trials.failed(servers)[late].mean())} "
        f"{trials.target.fate}, and the size that holds is "
        f"{trials.least(lambda size: trials.failed(size)[late].mean())}."
    ]


def is_short(trials: Trials) -> bool:
    """Whether the log is too short to have shown the crowds that chance will bring."""
    services = trials.customers.services
    return (
        len(services) < _FEWEST_CUSTOMERS
        or trials.opening.span < _FEWEST_SERVICES * services.mean()
    )


def too_little_data(trials: Trials, servers: int, has_pattern: bool) -> list[str]:
    services, opening = trials.customers.services, trials.opening
    count, mean = len(services), services.mean()
    if opening.span < _FEWEST_SERVICES * mean:
        reason = (
            f"it covers {length(opening.span)}, and a service lasts {length(mean)}. The size "
            "assumes that arrivals go on at this rate"
        )
    elif count < _FEWEST_CUSTOMERS:
        reason = f"it has only {counted(count, 'customer')}"
    elif not has_pattern and count * trials.target.share < _FEWEST_FAILURES:
        reason = f"the target allows fewer than {_FEWEST_FAILURES} of its customers to fail"
    elif (error := _load_error(trials)) * (opening.load + servers) > 2 * tolerance(servers) + 1:
        reason = f"its load is known only to within about {error:.0%}"
    elif not has_pattern and _is_swayed_by_luck(trials, servers):
        reason = "a few busy periods decide the size"
    else:
        return []
    return [f"The log has too little data: {reason}. Another log could call for another size."]


def _load_error(trials: Trials) -> float:
    """Two standard errors of a sum of Poisson arrivals' services, as a share of it."""
    services = trials.customers.services
    return 2 * float(np.linalg.norm(services)) / services.sum()


def _is_swayed_by_luck(trials: Trials, servers: int) -> bool:
    """Whether a size beyond the tolerance is within chance of being the least that holds."""

    def margin(size: int) -> float:
        shares = [part.mean() for part in np.array_split(trials.failed(size), _STRETCHES)]
        return abs(trials.share(size) - trials.target.share) - 1.5 * stats.sem(shares)

    sizes = servers - tolerance(servers) - 1, servers + tolerance(servers)
    return any(margin(size) < 0 for size in sizes if size >= trials.fewest)


def _stretches(customers: Customers, opening: Opening) -> pd.DataFrame:
    """Whole days if there are enough, and else equal parts. Those of one `kind` should be alike."""
    days = opening.by_day(work=opening.hourly(customers, customers.services))
    days = days[days.open > 0.6 * days.open[days.open > 0].median()]
    if len(days) >= 5:
        place = (days.index - days.index[0]).days
        kind = days.index.day_of_week if len(days) >= 14 else np.zeros(len(days))
        return days.set_axis(pd.MultiIndex.from_arrays([kind, place], names=["kind", "place"]))
    part = (opening.elapsed(customers.arrivals) / opening.time * _STRETCHES).astype(int)
    part = part.clip(max=_STRETCHES - 1)
    sums = [np.bincount(part, weights, _STRETCHES) for weights in (None, customers.services)]
    index = pd.MultiIndex.from_product([[0], range(_STRETCHES)], names=["kind", "place"])
    return pd.DataFrame({"arrivals": sums[0], "work": sums[1], "open": 1.0}, index)


def _relative_slope(rates: pd.Series) -> float:
    """The fitted change over the whole log, as a share of the mean; or 0 if it may be chance."""
    kind, place = rates.index.get_level_values("kind"), rates.index.get_level_values("place")
    table = pd.DataFrame({"x": place / place.max(), "y": rates.to_numpy()})
    usual = table.groupby(kind).transform("mean")
    # A quiet weekend's rates say little, and a busy day's say much.
    weight = np.sqrt(usual.y / table.y.mean())
    x = (table.x - usual.x) * weight
    y = (table.y / usual.y - 1).fillna(0) * weight
    slope = x @ y / (x @ x)
    freedom = len(table) - kind.nunique() - 1
    error = np.sqrt(((y - slope * x) ** 2).sum() / freedom / (x @ x))
    return slope if abs(slope) > stats.t.isf(_LEVEL / 2, freedom) * error else 0.0
