"""Dates in the usual spellings. The order of day, month and year is found, or asked for."""

import re

import pandas as pd

_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? *|(?<=\d)(st|nd|rd|th)\b", re.I)
_ORDERS = {"yearfirst=True": "ymd", "dayfirst=True": "dmy", "dayfirst=False": "mdy"}
_EARLIEST, _LATEST = pd.Timestamp(1900, 1, 1), pd.Timestamp(2200, 1, 1)

_UNSURE_DAYS = pd.Timedelta(days=16)  # the first 12 of a month, and a weekend or two


class OrderInDoubt(Exception):
    """Has a date that can be read in several ways, and the arguments that would choose one."""


def parse(texts: pd.Index, dayfirst: bool | None, yearfirst: bool) -> pd.Series:
    """The dates of distinct `texts`, indexed by them; NaT for one that is not a date."""
    tidy = pd.Series(texts, texts, dtype=object).str.replace(_WEEKDAY, "", regex=True)
    tidy = tidy.str.replace(r"[-/.,\s年月日]+", " ", regex=True).str.strip()
    named = tidy.str.fullmatch(r"\d+ ?[^\W\d]{3,} ?\d+|[^\W\d]{3,} \d+ \d+")
    by_name = pd.to_datetime(tidy[named], format="mixed", dayfirst=True, errors="coerce")
    if yearfirst:
        by_name = _as(tidy[named], "%y %b %d").fillna(_as(tidy[named], "%y %B %d")).fillna(by_name)
    readings = {argument: _in_order(tidy[~named], order) for argument, order in _ORDERS.items()}
    if yearfirst or dayfirst is not None:
        chosen = readings["yearfirst=True" if yearfirst else f"dayfirst={bool(dayfirst)}"]
        readings = {"": chosen}
    most = max(dates.count() for dates in readings.values())
    best = pd.DataFrame({key: dates for key, dates in readings.items() if dates.count() == most})
    if (differing := best.nunique(axis=1) > 1).any():
        raise OrderInDoubt(differing.idxmax(), " or ".join(best))
    return pd.concat([_in_range(by_name), best.iloc[:, 0]]).reindex(texts)


def maybe_swapped(dates: pd.Series, arrivals: pd.Index) -> pd.Index:
    """The texts, among those of `parse`, whose day and month seem to have changed places.

    A date after the 12th can be read in only one way, so those show when the log was kept.
    """
    dates = dates[~dates.index.str.contains(r"[^\W\d]{3}")].dropna()
    is_sure, is_iso = dates.dt.day > 12, dates.index.str.match(r"\d{4}\D")
    if is_iso.all() or not is_sure.any():
        return dates.index[:0]
    # A spreadsheet converts the dates that fit its own order, and leaves the others as text.
    if (is_iso != is_sure).all():
        return dates.index[is_iso & (dates.dt.day != dates.dt.month)]
    during = dates[is_sure].min() - _UNSURE_DAYS, dates[is_sure].max() + _UNSURE_DAYS
    dates = dates[dates.index.isin(arrivals)]  # a long stay may end at any time
    swapped = _as(dates.dt.strftime("%Y %d %m"), "%Y %m %d")
    is_odd = ~dates.between(*during) & swapped.between(*during)
    mended = dates.mask(is_odd, swapped)
    is_dense = len(mended) > 2 and (mended.max() - mended.min()).days < 3 * len(mended)
    return dates.index[is_odd & is_dense]  # in a sparse log, any date may stand alone


def _in_order(texts: pd.Series, order: str) -> pd.Series:
    """A date that starts with four digits and a mark has its year first, whatever the order."""
    dates = _as(texts, "%Y %m %d")
    for year, length in (("%Y", 8), ("%y", 6)):
        parts = [year if part == "y" else f"%{part}" for part in order]
        dates = dates.fillna(_as(texts, " ".join(parts)))
        dates = dates.fillna(_as(texts.where(texts.str.len() == length), "".join(parts)))
    return dates


def _as(texts: pd.Series, form: str) -> pd.Series:
    return _in_range(pd.to_datetime(texts, format=form, errors="coerce"))


def _in_range(dates: pd.Series) -> pd.Series:
    return dates.where(dates.between(_EARLIEST, _LATEST)).astype("datetime64[ns]")
