"""Read people's files of times and logs of arrivals, and size a system from a log."""

from qlib.data._log import read_log
from qlib.data._replay import replay
from qlib.data._sizing import Sizing, sizing
from qlib.data._steadiness import Steadiness, steadiness
from qlib.data._times import read_times

__all__ = ["Sizing", "Steadiness", "read_log", "read_times", "replay", "sizing", "steadiness"]
