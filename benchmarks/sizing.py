"""How often `data.sizing` is right, and how long it takes: `make bench-sizing`."""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.measure import report, seconds, timed
from qlib import data
from tests.data import study
from tests.data.demand import DAY, Demand

LOGS_OF_EACH_KIND = 40
TARGETS: dict[str, dict] = {
    "Customers leave": {"blocking": 0.01},
    "Customers wait": {"service_level": 0.8, "within": "20s"},
}


def accuracy() -> bool:
    cases = [(name, seed) for name in study.KINDS for seed in range(LOGS_OF_EACH_KIND)]
    with ProcessPoolExecutor() as pool:
        found = pd.DataFrame(pool.map(study.outcome, *zip(*cases, strict=True), chunksize=4))
    found["warned"] = found.said.map(bool)
    columns = {"close": "Close", "warned": "Warned", "sound": "Close, or cause named"}
    counts = found.groupby("kind", sort=False)[list(columns)].sum().rename(columns=columns)
    report("advice", counts.rename_axis("Kind of log").reset_index().to_dict("records"))
    clean = found[found.kind.str.startswith("Clean")]
    return found.groupby("kind").sound.mean().min() >= 0.95 and clean.warned.mean() <= 0.05


def speed() -> None:
    rows = []
    for count, stray in ((10**4, False), (10**5, False), (10**5, True), (10**6, False)):
        year = Demand(count, 364 * DAY, 50 * 364 * DAY / count, 1, 0.01, None, 0.8, 0.3)
        arrivals, services = year.draw(np.random.default_rng(0), 0, year.span)
        stays = study.stamps(arrivals, services)
        log = pd.DataFrame({"arrived": stays.came, "service": stays.left - stays.came})
        if stray:
            log.loc[0, "arrived"] = pd.Timestamp(0)
        row = {"Rows": f"{count:,}" + ", one of them in 1970" * stray}
        for name, target in TARGETS.items():
            row[name] = seconds(timed(partial(data.sizing, log, **target))[0])
        rows.append(row)
    report("sizing", rows)


if __name__ == "__main__":
    speed()
    if not accuracy():
        sys.exit("The advice misses its target of 95% for some kind, or warns of sound logs.")
