"""Record the values of the replication report, which `python -m qlib verify` compares with."""

import pandas as pd

from qlib.replication._published import FILE, named_values
from qlib.replication._sources import SOURCES
from qlib.replication._verify import compute

if __name__ == "__main__":
    rows = [
        (source, name, value if isinstance(value, str) else f"{value:.11g}")
        for source in SOURCES
        for frame in compute(source)
        for name, value in named_values(frame).items()
    ]
    table = pd.DataFrame(rows, columns=["source", "name", "value"])
    table.to_csv(FILE, index=False, lineterminator="\n")
