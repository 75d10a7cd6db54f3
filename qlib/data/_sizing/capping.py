"""A system that turns customers away without a record leaves a log that always fits its size."""

import numpy as np
from scipy import stats

from qlib.data._rounding import DAY
from qlib.data._sizing import shuffles
from qlib.data._sizing.customers import Customers, Remarks
from qlib.data._sizing.opening import Opening
from qlib.data._sizing.trials import Trials
from qlib.data._words import counted

_LEVEL = 0.002


def allow_for(
    as_written: Customers, trials: Trials, servers: int, draw: np.random.Generator, remarks: Remarks
) -> int | None:
    """The size for the demand behind a capped log, or None if the log is not capped."""
    if not (found := _cap(as_written, trials.opening, draw)):
        return None
    cap, refused = found
    load, least = trials.opening.load, servers
    if trials.target.waiting:
        cause = "If its times are when service began, it does not show the queue"
        missing = "The load is at least"
    else:
        load /= 1 - refused
        cause = "If the real system refused the others without a record, the demand is larger"
        # The busiest hours are those that the cap has thinned most, so this errs on the low side.
        missing = f"With {refused:.0%} or more refused, the load would be at least"
        if not trials.target.is_met(refused):
            least = max(servers, cap + 1)
    needed = max(least, trials.target.formula_size(load, as_written.services.mean()))
    remarks.warnings.append(
        f"The log seems to be capped: hardly anyone arrives while {cap} "
        f"{'are' if cap > 1 else 'is'} in service. {cause}, so a replay proves nothing, and the "
        f"roster is too small. {missing} {load:,.2f} erlangs, which needs "
        f"{counted(needed, 'server')} or more. If instead the arrivals are evenly spaced by "
        f"appointment, {min(servers, cap)} will do."
    )
    return needed


def _cap(
    customers: Customers, opening: Opening, draw: np.random.Generator
) -> tuple[int, float] | None:
    """The number of servers that the real system seems to have had, and the share it refused.

    Arrivals that are moved to other days often find a capped system full. Its own never do.
    """
    times = np.unique(customers.arrivals[customers.known])
    stayed = customers.known & (customers.services > 0)
    arrivals = customers.arrivals[stayed]
    ends = np.sort(arrivals + customers.services[stayed])
    cycle = 7 * DAY if opening.span > 20 * DAY else DAY if opening.span > 2.5 * DAY else 0
    rounds = max(1, min(20, 200_000 // len(times)))
    probes = np.sort(shuffles.moved(np.tile(times, rounds), opening, cycle, draw))
    if customers.tick and not cycle:
        probes -= probes % customers.tick  # as the real ones were rounded
    found = [_present_at(t, arrivals, ends) for t in (times, probes)]
    levels = max(present.max() for present in found) + 1
    # The numbers who find at least 0, 1, 2, ... present.
    real, expected = (np.bincount(x, minlength=levels)[::-1].cumsum()[::-1] for x in found)
    expected = expected / rounds
    too_few = (stats.poisson.cdf(real, expected) < _LEVEL) & (real < expected / 10)
    if not too_few.any():
        return None
    servers = int(too_few.argmax())
    return servers, min(expected[servers] / len(times), 0.9)


def _present_at(times: np.ndarray, arrivals: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """How many a newcomer would find at each time. `arrivals` and `ends` are sorted."""
    gone = np.searchsorted(ends, times + 1e-6)  # an end at that time, but for rounding, comes first
    return (np.searchsorted(arrivals, times) - gone).clip(0)
