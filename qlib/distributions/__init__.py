"""Laws of service and interarrival times."""

from qlib.distributions._phase_type import PhaseType
from qlib.distributions._samples import Deterministic, Empirical

__all__ = ["Deterministic", "Empirical", "PhaseType"]
