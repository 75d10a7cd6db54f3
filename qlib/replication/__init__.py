"""The numbers of the replication report. `python -m qlib verify` recomputes them all.

A source is named by its module in `qlib.papers`: "lecture", "gupta", "singh", "ryba" or "elsayed".
Labels are Markdown, with mathematics between dollar signs.
"""

from qlib.replication._discrepancies import discrepancies
from qlib.replication._methods import methods
from qlib.replication._printed import printed_cells

__all__ = ["discrepancies", "methods", "printed_cells"]
