"""The largest error over the test suite's many-digit reference cases."""

from benchmarks.measure import report
from tests.accuracy_cases import PROMISES


def main() -> None:
    rows = [
        {
            "Results": promise.name,
            "Error": "absolute" if promise.absolute else "relative",
            "Tested bound": f"{promise.bound:.0e}",
            "Largest found": f"{promise.error():.0e}",
        }
        for promise in PROMISES
    ]
    report("accuracy", rows)
