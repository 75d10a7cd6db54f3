"""The replication's values, each under a name, as computed today and as the book publishes them.

After a deliberate change to the report, `python -m tests.published` records the new values.
"""

from pathlib import Path

import pandas as pd

FILE = Path(__file__).with_name("published.csv")


def named_values(frame: pd.DataFrame) -> dict[str, float | str]:
    """Those of one of the report's frames, less the independent route, which is compared anew."""
    if "kind" in frame:
        frame = frame.assign(literally=frame.literally.map({True: "Match", False: "Differs"}))
        rows = ["Table {}, input {}, {}".format(*cell) for cell in frame.index]
        columns = ["computed", "kind", "literally"]
    elif "Kind" in frame:
        rows, columns = list(frame.Discrepancy), ["As printed", "Corrected"]
    else:
        rows, columns = list(frame.Queue + ": " + frame.Quantity), ["Its method"]
    return {
        f"{row} ({column.lower()})": value
        for column in columns
        for row, value in zip(rows, frame[column], strict=True)
    }


def published(source: str) -> dict[str, str]:
    table = pd.read_csv(FILE, dtype=str)
    return dict(table[table.source == source][["name", "value"]].to_numpy())
