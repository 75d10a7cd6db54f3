"""Logs made from a known demand, clean or with a defect, and how the advice on each turns out.

Each kind of log is a function of a random generator. `make bench-sizing` runs the whole study.
"""

import contextlib
import io
import re
import zlib
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from qlib import data
from tests.data.demand import DAY, HOUR, Demand, any_demand, failures, least_that_holds
from tests.data.files import opened, workbook

START = pd.Timestamp(2030, 5, 6)
KINDS = {}


@dataclass
class Case:
    demand: Demand  # that the size must meet
    rows: pd.DataFrame | bytes
    options: dict = field(default_factory=dict)


def kind(name, named_by=None):
    """`named_by` is a pattern that a warning or a refusal must have, to count as naming it."""
    return lambda make: KINDS.setdefault(name, (make, named_by))[0]


def ordinary(random, **sizes):
    demand = any_demand(random, **sizes)
    swing, weekend = random.uniform(0.2, 0.9), random.uniform(0.1, 0.7)
    cycles = [{}, {"swing": swing}, {"swing": swing, "weekend": weekend}]
    return replace(demand, **cycles[random.integers(3)])


def stamps(arrivals, services, rounded="s"):
    came, left = (START + pd.to_timedelta(t, "s") for t in (arrivals, arrivals + services))
    return pd.DataFrame({"came": came.floor(rounded), "left": left.floor(rounded)})


def logged(demand, random, rounded="s", **options):
    return Case(demand, stamps(*demand.draw(random, 0, demand.span), rounded), options)


def ward(random):
    """Stays of days."""
    demand = any_demand(random, customers=(600, 3000))
    stay = random.uniform(3, 10) * DAY
    within = demand.within and stay / 10
    return replace(demand, span=random.uniform(150, 330) * DAY, mean_service=stay, within=within)


def with_load(demand, low, high, random):
    mean = random.uniform(low, high) * demand.span / demand.customers
    return replace(demand, mean_service=mean, within=demand.within and round(mean / 5))


@kind("Clean, steady")
def steady(random):
    return logged(any_demand(random), random)


@kind("Clean, with a daily cycle")
def daily(random):
    return logged(replace(any_demand(random), swing=random.uniform(0.1, 1)), random)


@kind("Clean, with a weekly cycle")
def weekly(random):
    cycles = {"swing": random.uniform(0.1, 1), "weekend": random.uniform(0.05, 0.8)}
    return logged(replace(any_demand(random), **cycles), random)


@kind("Clean, in bunches")
def bunched(random):
    return logged(replace(ordinary(random, customers=(4000, 20_000)), bunch=1.5), random)


@kind("Services long beside the log", "too little data")
def long_services(random):
    demand = any_demand(random, customers=(150, 1500))
    return logged(with_load(demand, demand.customers / 20, demand.customers / 3, random), random)


@kind("Few customers", "too little data")
def few(random):
    return logged(any_demand(random, customers=(20, 200), loads=(0.5, 3)), random)


@kind("Timestamps rounded to the minute", "rounded")
def rounded(random):
    demand = any_demand(random)
    faster = random.uniform(15, 180) / demand.mean_service
    within = demand.within and round(demand.within * faster)
    times = {"span": demand.span * faster, "mean_service": demand.mean_service * faster}
    return logged(replace(demand, within=within, **times), random, "min")


@kind("Dates without times", "only dates")
def dates_only(random):
    return logged(replace(ward(random), swing=random.uniform(0, 0.9)), random, "D")


@kind("Day and month swapped in some ends", "swapped")
def swapped(random):
    case = logged(ward(random), random, errors="coerce")
    left = case.rows.left
    wrong = pd.to_datetime(left.dt.strftime("%Y-%d-%m %X"), format="%Y-%m-%d %X", errors="coerce")
    case.rows["left"] = wrong.fillna(left)
    return case


@kind("Capped by the real system", "capped")
def capped(random):
    demand = replace(ordinary(random), within=None, share=0.01)
    arrivals, services = demand.draw(random, 0, demand.span)
    servers = max(1, round(least_that_holds(demand) * random.uniform(0.4, 1)))
    served = ~failures(arrivals, services, servers, None)
    return Case(demand, stamps(arrivals[served], services[served]))


@kind("Closed at night and at weekends")
def closed(random):
    demand = any_demand(random)
    hours = int(random.integers(6, 10)), int(random.integers(12, 21))
    shorter = min(1 / 4, HOUR / 2 / demand.mean_service)
    times = {"mean_service": demand.mean_service * shorter}
    times["within"] = demand.within and max(1, round(demand.within * shorter))
    return logged(replace(demand, hours=hours, weekend=0, **times), random)


@kind("Observed in separate sessions", "too little data")
def sessions(random):
    length, count = random.uniform(0.5, 3) * HOUR, random.integers(2, 7)
    demand = replace(any_demand(random, customers=(150, 3000)), span=count * length)
    demand = with_load(demand, 1, 1 + demand.customers / 200, random)
    days = np.sort(random.choice(70, count, replace=False))
    starts = days * DAY + random.uniform(7, 16, count) * HOUR
    return Case(demand, pd.concat(stamps(*demand.draw(random, t, t + length)) for t in starts))


@kind("Growing demand", "trend")
def growing(random):
    """The size must hold at the demand that the log ends with."""
    demand = ordinary(random)
    demand = replace(demand, span=max(demand.span, 28 * DAY))
    arrivals, services = demand.draw(random, 0, demand.span)
    start = 1 / random.uniform(1.2, 5)
    kept = random.random(len(arrivals)) < start + (1 - start) * arrivals / demand.span
    return Case(demand, stamps(arrivals[kept], services[kept]))


@kind("A rise in the last few days", "trend|busy spell")
def recent_rise(random):
    """The size must hold at the new demand."""
    demand = ordinary(random, customers=(5000, 20_000))
    demand = replace(demand, span=max(demand.span, 28 * DAY))
    arrivals, services = demand.draw(random, 0, demand.span)
    is_recent = arrivals > demand.span - random.integers(4, 11) * DAY
    kept = is_recent | (random.random(len(arrivals)) < 1 / random.uniform(1.5, 3))
    return Case(demand, stamps(arrivals[kept], services[kept]))


@kind("Stays still open", "still open")
def open_stays(random):
    demand, days = ward(random), random.uniform(25, 120)
    count = round(days * random.uniform(5, 15))
    case = logged(replace(demand, span=days * DAY, customers=count), random)
    case.rows["left"] = case.rows.left.where(case.rows.left < case.rows.came.max())
    return case


@kind("Ends in 2099, or a year late", "far longer")
def late_ends(random):
    case = logged(ordinary(random), random)
    rows = random.choice(len(case.rows), random.integers(1, 40))
    late = case.rows.left[rows[0]] + pd.Timedelta(days=365)
    case.rows.loc[rows, "left"] = late if random.random() < 0.5 else pd.Timestamp(2099, 12, 31)
    return case


@kind("An arrival in 1970", "far from all the others")
def stray_date(random):
    case = logged(ordinary(random), random)
    case.rows.loc[random.integers(len(case.rows)), "came"] = pd.Timestamp(0)
    return case


@kind("Arrivals piled up at midnight", "piled up")
def piled(random):
    case = logged(ordinary(random), random)
    unknown = random.random(len(case.rows)) < random.uniform(0.03, 0.5)
    shift = (case.rows.came - case.rows.came.dt.normalize()) * unknown.astype(int)
    return Case(case.demand, case.rows.sub(shift, axis=0))


@kind("Rows without an arrival", "no time of arrival")
def no_arrival(random):
    case = logged(ordinary(random), random, errors="coerce")
    unknown = random.random(len(case.rows)) < random.uniform(0, 0.08)
    case.rows["came"] = case.rows.came.mask(unknown)
    return case


@kind("No services", "zero or blank")
def no_services(random):
    case = logged(ordinary(random), random)
    case.rows["left"] = case.rows.came.where(random.random(len(case.rows)) < 0.9)
    return case


@kind("Years such as 0030", "year 0030")
def early_years(random):
    case = logged(ordinary(random), random)
    return Case(case.demand, case.rows.astype(str).replace("^20", "00", regex=True))


@kind("Unix milliseconds")
def milliseconds(random):
    demand = ordinary(random)
    arrivals, services = demand.draw(random, START.timestamp(), START.timestamp() + demand.span)
    rows = pd.DataFrame({"came": arrivals * 1000, "took": services * 1000}).round().astype(int)
    return Case(demand, rows, {"ended": None, "duration": "took", "unit": "ms"})


@kind("A workbook with a legend")
def with_legend(random):
    case = logged(ordinary(random, customers=(1500, 3000)), random)
    legend = [["came", "When they came"], ["left", "When they left"]]
    return Case(case.demand, workbook(legend=legend, visits=_cells(case.rows)))


@kind("A workbook with a sheet for each week")
def sheet_a_week(random):
    """As the reader's refusal advises."""
    case = logged(ordinary(random, customers=(1500, 3000)), random)
    weeks = case.rows.groupby((case.rows.came - START).dt.days // 7)
    file = opened(workbook(**{f"week {k}": _cells(rows) for k, rows in weeks}))
    sheets = pd.read_excel(file, sheet_name=None, engine="calamine")
    return Case(case.demand, pd.concat(sheet for sheet in sheets.values() if len(sheet)))


def _cells(rows):
    return [list(rows), *rows.astype(object).to_numpy().tolist()]


def outcome(name, seed):
    """Whether the size was close to the least that holds, and what was said against it."""
    make, named_by = KINDS[name]
    case = make(np.random.default_rng([seed, zlib.crc32(name.encode())]))
    demand, file = case.demand, case.rows
    if make is not sheet_a_week:
        file = opened(file if isinstance(file, bytes) else file.to_csv(index=False))
    target = {"blocking": demand.share}
    if demand.within is not None:
        target = {"service_level": 1 - demand.share, "within": f"{demand.within:.0f}s"}
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            log = data.read_log(file, **{"arrived": "came", "ended": "left"} | case.options)
        advice = data.sizing(log, **target)
        servers, least, said = advice.servers, least_that_holds(demand), advice.warnings
    except ValueError as refusal:
        servers, least, said = None, None, [str(refusal)]
    close = servers is not None and abs(servers - least) <= max(1, least / 10)
    named = bool(named_by and re.search(named_by, " ".join(said)))
    return {"kind": name, "seed": seed, "servers": servers, "least": least, "said": said} | {
        "close": close,
        "named": named,
        "sound": close or named,
    }
