"""Changes of demand during a log: a steady trend, or a spell of busy days."""

import numpy as np
import pandas as pd
from scipy import stats

from qlib.data._sizing.customers import Customers
from qlib.data._sizing.opening import Opening
from qlib.data._sizing.target import tolerance
from qlib.data._sizing.trials import Trials
from qlib.data._words import length, percent

_LEVEL = 0.002  # so that few steady logs get a warning
_LEAST_TREND = 0.1  # from the middle of the log to its end
_RECENT_CUSTOMERS = 500  # enough to size from
_STRETCHES = 16
_LONGEST_SPELL = 14  # days
_SPELL_DEVIATIONS = 5  # it is the best of many runs of days, so chance alone reaches 3 or 4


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


def busy_spell(trials: Trials, servers: int) -> list[str]:
    """A surge, or a rise too recent to make a trend, if the other days need another size."""
    customers = trials.customers
    spell = _busiest_run(_whole_days(customers, trials.opening))
    if spell.empty:
        return []
    dates = customers.at(customers.arrivals).tz_localize(None).normalize()
    inside = dates.isin(spell.index)
    needed = trials.least(lambda size: trials.failed(size)[inside].mean())
    otherwise = trials.least(lambda size: trials.failed(size)[~inside].mean())
    if max(needed - servers, servers - otherwise) <= tolerance(servers):
        return []

    first, last = spell.index[0].date(), spell.index[-1].date()
    when = f"on {first}" if first == last else f"from {first} to {last}"
    ratio = spell.arrivals.sum() / spell.usual.sum()
    warning = (
        f"There is a busy spell: {when}, the rate of arrivals is {ratio:.2g} times the usual one. "
        f"The size that holds then is {needed}, and on the other days it is {otherwise}."
    )
    if (dates[-1].date() - last).days <= 1:
        warning += " The spell ends the log, so demand may have risen for good."
    return [warning]


def _busiest_run(days: pd.DataFrame) -> pd.DataFrame:
    """The run of days that most exceeds the usual for those weekdays; none if it may be chance."""
    if len(days) < 14:
        return days[:0]
    rates = (days.arrivals / days.open).groupby(days.index.day_of_week)
    days = days.assign(usual=(rates.transform("median") * days.open).clip(1))
    excess = days.arrivals - days.usual
    # Bunches and the weather make days vary more than a Poisson count does.
    deviations = (excess / np.sqrt(days.usual))[excess != 0]
    spread = max(1, deviations.abs().median() / stats.norm.ppf(0.75))

    best, run = _SPELL_DEVIATIONS * spread, days[:0]
    for width in range(1, min(_LONGEST_SPELL, len(days) // 3) + 1):
        scores = excess.rolling(width).sum() / np.sqrt(days.usual.rolling(width).sum())
        if scores.max() > best:
            best, run = scores.max(), days.loc[: scores.idxmax()].tail(width)
    return run


def _whole_days(customers: Customers, opening: Opening) -> pd.DataFrame:
    days = opening.by_day(work=opening.hourly(customers, customers.services))
    return days[days.open > 0.6 * days.open[days.open > 0].median()]


def _stretches(customers: Customers, opening: Opening) -> pd.DataFrame:
    """Whole days if there are enough, and else equal parts. Those of one `kind` should be alike."""
    days = _whole_days(customers, opening)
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
