"""Whether a log has enough data for its size to suit the demand to come."""

import numpy as np
from scipy import stats

from qlib.data._sizing.target import tolerance
from qlib.data._sizing.trials import Trials
from qlib.data._words import counted, length

_FEWEST_CUSTOMERS, _FEWEST_SERVICES, _FEWEST_FAILURES = 100, 10, 5
_STRETCHES = 16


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
