"""Quantities as they read in a sentence."""

from qlib.data._rounding import DAY, HOUR, MINUTE


def length(seconds: float) -> str:
    units = {"day": DAY, "hour": HOUR, "minute": MINUTE}
    fitting = (pair for pair in units.items() if seconds == pair[1] or seconds >= 2 * pair[1])
    unit, size = next(fitting, ("second", 1))
    return counted(float(f"{seconds / size:.3g}"), unit)


def counted(number: float, noun: str) -> str:
    return f"{number:,.10g} {noun}{'' if number == 1 else 's'}"


def percent(share: float) -> str:
    """With as many digits as tell a small share, or one near the whole, from its neighbours."""
    return f"{100 * share:.{2 if share < 0.1 else 3 if share < 0.99 else 6}g}%"
