"""The size that a log calls for. `advice.py` has the order of the steps."""

from qlib.data._sizing.advice import sizing
from qlib.data._sizing.result import Sizing

__all__ = ["Sizing", "sizing"]
