"""Five classic queueing models, solved to ten digits.

>>> import qlib
>>> link = qlib.MG1(arrival_rate=1.2, service=qlib.Deterministic(1), capacity=5)
>>> round(link.loss_probability, 8)
0.19914669

The sources' own methods are in `qlib.papers`. They use none of these models or their solvers; the
two share only the laws of times and the basic arithmetic.
"""

from qlib import _version
from qlib.distributions import Deterministic, Empirical, Law, PhaseType
from qlib.models import (
    MG1,
    BatchMPH1,
    BirthDeath,
    CountDistribution,
    MergedLoss,
    MMc,
    TimeDistribution,
    erlang_b,
    erlang_b_load,
    erlang_b_servers,
    erlang_c,
    largest,
    servers_needed,
    smallest,
)

__version__ = "1.3.0"

__all__ = [
    "MG1",
    "BatchMPH1",
    "BirthDeath",
    "CountDistribution",
    "Deterministic",
    "Empirical",
    "Law",
    "MMc",
    "MergedLoss",
    "PhaseType",
    "TimeDistribution",
    "erlang_b",
    "erlang_b_load",
    "erlang_b_servers",
    "erlang_c",
    "full_version",
    "largest",
    "servers_needed",
    "smallest",
]


def full_version() -> str:
    """The release, and after a plus sign a fingerprint of the code, which changes with any edit.

    This is the version to cite. It needs no git, and is the same however `qlib` was installed.
    """
    return f"{__version__}+{_version.fingerprint()}"
