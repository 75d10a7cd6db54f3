"""The result of `sizing`, and how it reads."""

import datetime
import re
from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, repr=False, eq=False)
class Sizing:
    """The advice of `sizing`. Print it for the answer, the evidence and the warnings in words.

    A customer *fails* by being lost, or by waiting too long.
    """

    servers: int
    """The recommended fixed size."""
    warnings: list[str]
    """Sentences, each with a reason to doubt that size. There may be none."""
    notes: list[str]
    """What was assumed, such as services for customers who have none."""
    summary: str
    """The answer and its evidence, in a few sentences."""
    formula_servers: int
    """The size that Erlang's B or C formula gives for the `load`."""
    load: float
    """The mean load in erlangs, while the system was open and observed."""
    by_size: pd.DataFrame
    """The share who fail at the sizes near `servers`, and at the formula's, both as ``promised``
    by the formula and as ``replayed``. If the log has been shuffled, ``shuffled`` has the mean of
    those replays."""
    by_day: pd.DataFrame
    """Each day's ``arrivals`` and ``load``, and the share who ``failed`` with `servers`."""
    worst_day: datetime.date
    """The day on which the largest share failed, among those with at least half the median
    number of arrivals."""
    roster: pd.DataFrame
    """The ``load`` and the ``servers`` for each open ``day`` and ``hour`` of the week. A server
    who goes off duty still finishes the service under way. At closing time, the servers stay until
    nobody is waiting."""
    roster_failures: float
    """The share who fail in a replay with the roster."""
    days_pooled: bool
    """Whether the roster treats all the open days alike. It does if they seem alike, or if the log
    is shorter than two weeks."""

    def __repr__(self) -> str:
        warnings = (f"Warning: {sentence}" for sentence in self.warnings)
        notes = (f"Note: {sentence}" for sentence in self.notes)
        return "\n".join([self.summary, *warnings, *notes])

    def _repr_markdown_(self) -> str:
        """For notebooks. A warning may quote the file, which must stay text."""
        text = re.sub(r"[\\`*_<>\[\]$&~{}]", lambda mark: f"&#{ord(mark[0])};", repr(self))
        text = re.sub(r"^(Take \S+ servers?,|Warning:)", r"**\1**", text, flags=re.M)
        return "> " + text.replace("\n", "\n>\n> ")
