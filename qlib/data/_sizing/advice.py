"""From a log to a size, step by step."""

import datetime
from functools import partial

import numpy as np
import pandas as pd

from qlib.data._sizing import capping, customers, doubts, roster, shuffles, target, trends
from qlib.data._sizing.customers import Remarks
from qlib.data._sizing.opening import Opening
from qlib.data._sizing.result import Sizing
from qlib.data._sizing.trials import Trials
from qlib.data._words import counted, length, percent

_PATTERNS = {
    "steady": "at a steady rate",
    "daily": "in a daily cycle",
    "weekly": "in a weekly cycle",
}


def sizing(
    log: pd.DataFrame,
    *,
    blocking: float | None = None,
    service_level: float | None = None,
    within: datetime.timedelta | str | None = None,
) -> Sizing:
    """The number of servers that the demand in a log needs, with any reasons to doubt it.

    The size is the least that meets the target when the log is replayed. The replay begins with the
    log's own end, so it does not start empty, and a queue that waits always gets more servers than
    its load. If the arrivals are random, at a rate that is steady or repeats daily or weekly, the
    size rests on many shuffles of the log, which are less swayed by luck than the log itself. For
    steady arrivals who leave, it is Erlang B's size. A very short log gets at least the formula's.

    Closed hours and unobserved gaps do not count towards the load. A customer without a service is
    given one of the others', and a stay that is still open is completed by the Kaplan-Meier
    estimate. Warnings name a trend, a busy spell, a system that was capped, open stays, coarse
    timestamps, too little data, and rows that make no sense. The same log always gets the same
    advice.

    Parameters
    ----------
    log
        With the columns ``arrived`` and ``service``, as from `read_log`.
    blocking
        If customers who find every server busy leave: the largest share that may be lost.
    service_level, within
        If they wait: the least share who must start service within that time, such as
        ``"20 seconds"`` or a `pandas.Timedelta`.

    Examples
    --------
    Thirty patients come together each morning, and stay for two hours.

    >>> import pandas as pd
    >>> arrived = pd.date_range("2030-05-01 09:10:30", periods=28).repeat(30)
    >>> log = pd.DataFrame({"arrived": arrived, "service": pd.Timedelta(hours=2)})
    >>> advice = sizing(log, blocking=0.01)
    >>> advice.servers, advice.warnings
    (30, [])
    """
    goal = target.from_arguments(blocking, service_level, within)
    draw, remarks = np.random.default_rng(0), Remarks([], [])
    as_written = customers.from_log(log, draw, remarks)
    demand = customers.unrounded(as_written, goal.waiting, draw, remarks)
    opening = Opening(demand)
    trials = Trials(demand, opening, goal)
    formula = goal.formula_size(opening.load, demand.services.mean())

    servers, name, others = _least_size(trials, formula, draw)
    if doubts.is_short(trials):
        servers = max(servers, formula)
    if capped := capping.allow_for(as_written, trials, servers, draw, remarks):
        servers = capped
    remarks.warnings.extend(
        trends.trend(trials, servers)
        or trends.busy_spell(trials, servers)
        or doubts.too_little_data(trials, servers, bool(name))
    )
    _remark_on_opening(trials, servers, remarks)
    if goal.waiting and log.attrs.get("includes_waits"):
        remarks.notes.append(
            "The whole time from arrival to end counts as service. If customers in the log had "
            "to wait, pass started to read_log, or the size will be too large."
        )
    if str(demand.origin.tz) == "UTC":
        remarks.notes.append("The days and hours are in UTC. For local ones, give a timezone.")

    by_size = _by_size(trials, servers, formula)
    if others:
        by_size["shuffled"] = [_mean_share(others, size) for size in by_size.index]
    by_day = _by_day(trials, servers)
    busy_days = by_day[by_day.arrivals >= by_day.arrivals[by_day.arrivals > 0].median() / 2]
    worst = busy_days.failed.idxmax()
    hourly = roster.plan(trials, name, servers)
    return Sizing(
        servers=servers,
        warnings=remarks.warnings,
        notes=remarks.notes,
        summary=_summary(trials, servers, formula, None if capped else name, by_day, worst),
        formula_servers=formula,
        load=float(opening.load),
        by_size=by_size,
        by_day=by_day,
        worst_day=worst.date(),
        roster=hourly.table,
        roster_failures=hourly.replayed,
        days_pooled=hourly.days_pooled,
    )


def _least_size(
    trials: Trials, formula: int, draw: np.random.Generator
) -> tuple[int, str | None, list[Trials]]:
    """The size, and the name and the shuffles of any pattern that it rests on."""
    opening, goal = trials.opening, trials.target
    if pattern := shuffles.find(trials.customers, opening, draw):
        others = [Trials(other, opening, goal) for other in pattern.shuffles]
        is_erlang = pattern.name == "steady" and not goal.waiting and opening.is_always
        servers = formula if is_erlang else trials.least(partial(_mean_share, others))
        if abs(servers - trials.size) <= 2 * target.tolerance(servers) + 1:  # or it is not luck
            return servers, pattern.name, others
    return trials.size, None, []


def _mean_share(trials: list[Trials], servers: int) -> float:
    return float(np.mean([trial.share(servers) for trial in trials]))


def _remark_on_opening(trials: Trials, servers: int, remarks: Remarks) -> None:
    opening = trials.opening
    if opening.time > 0.98 * opening.span:
        return
    remarks.notes.append(
        f"The system seems to have been open and observed for {opening.time / 3600:,.3g} hours in "
        f"{length(opening.span)}. The load and the roster are for those hours."
    )
    if servers == trials.fewest > 1 and trials.target.is_met(trials.share(servers - 1)):
        remarks.warnings.append(
            "Fewer servers than the load would do, if they go on working in the hours without "
            "arrivals. Try such a size with qlib.data.replay."
        )


def _by_size(trials: Trials, servers: int, formula: int) -> pd.DataFrame:
    around = np.linspace(min(formula, 0.8 * servers), max(formula, 1.2 * servers), 10).round()
    nearby = {*range(servers - 4, servers + 5), *around.astype(int).tolist(), formula}
    sizes = sorted(size for size in nearby if size >= trials.fewest)
    load, mean = trials.opening.load, trials.customers.services.mean()
    shares = [(trials.target.promise(size, load, mean), trials.share(size)) for size in sizes]
    return pd.DataFrame(shares, pd.Index(sizes, name="servers"), ["promised", "replayed"])


def _by_day(trials: Trials, servers: int) -> pd.DataFrame:
    opening = trials.opening
    days = opening.by_day(failed=opening.hourly(trials.customers, trials.failed(servers)))
    shares = {"load": days.work / days.open, "failed": days.failed / days.arrivals}
    return days[["arrivals"]].assign(**shares)


def _summary(
    trials: Trials,
    servers: int,
    formula: int,
    pattern: str | None,
    by_day: pd.DataFrame,
    worst: pd.Timestamp,
) -> str:
    goal, load = trials.target, trials.opening.load
    fate = "wait that long" if goal.within else goal.fate
    text = (
        f"Take {counted(servers, 'server')}, so that {goal} on average. In a replay of the log's "
        f"{counted(len(trials.customers.arrivals), 'customer')}, {percent(trials.share(servers))} "
        f"{fate}"
    )
    if len(by_day) > 1 and by_day.failed[worst] > trials.share(servers):
        day = "worst day" if by_day.failed[worst] == by_day.failed.max() else "worst busy day"
        text += f", and {percent(by_day.failed[worst])} on the {day}, {worst:%A %Y-%m-%d}"
    if pattern and not doubts.is_short(trials) and trials.size != servers:
        text += (
            f". On this log alone the least size that holds is {trials.size}, but "
            f"that is luck: the arrivals are random, {_PATTERNS[pattern]}"
        )
    text += (
        f". The mean service is {length(trials.customers.services.mean())}, and the mean load "
        f"{load:,.2f} erlangs. For that load, Erlang's {'C' if goal.waiting else 'B'} "
        f"formula {'also gives' if formula == servers else 'gives'} {formula:,}"
    )
    if formula != servers:
        text += f", with which {percent(trials.share(formula))} {fate} in the replay"
    return f"{text}."
