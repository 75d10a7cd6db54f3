"""Seeded simulation, as a third witness."""

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import ciw
import pandas as pd
from scipy import stats

from qlib import _checks


def simulate(
    network: ciw.Network,
    measures: Mapping[str, Callable[[pd.DataFrame], float]],
    duration: float,
    runs: int = 20,
    confidence: float = 0.99,
) -> pd.DataFrame:
    """Estimate each measure over independent runs of a Ciw network, with Student's interval.

    A measure takes one run's records as a DataFrame. Run k has seed k. Customers count if they
    arrive after the first twentieth of `duration`, when the empty start has faded, and before the
    last twentieth, so that long waits are not cut off.
    """
    duration, rows = _checks.positive("duration", duration), []
    for seed in range(_checks.whole("runs", runs, least=2)):
        ciw.seed(seed)
        simulation = ciw.Simulation(network)
        with _without_garbage_collection():
            simulation.simulate_until_max_time(duration)
            records = pd.DataFrame(simulation.get_all_records())
        records = records[records["arrival_date"].between(0.05 * duration, 0.95 * duration)]
        rows.append({name: measure(records) for name, measure in measures.items()})
    values = pd.DataFrame(rows)
    mean, margin = values.mean(), values.sem() * stats.t.ppf((1 + confidence) / 2, len(rows) - 1)
    return pd.DataFrame({"simulated": mean, "low": mean - margin, "high": mean + margin})


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Ciw keeps every customer, so a search for garbage finds none, and takes a third of a run."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
