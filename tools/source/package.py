"""What the build needs of `qlib.book` beyond its interface. No other tool imports these modules.

They stay private because a public name must work in every later release.
"""

# ruff: noqa: F401
from qlib.book._answers import KEY_VERSION, MIME, encode
from qlib.book._export import write_csv, write_latex
from qlib.book._markup import plain
from qlib.book._origin import PARAMETERS, assignments
from qlib.book._output import FILES
from qlib.book._palette import COLOURS
from qlib.book._tables import cells, fingerprint
from qlib.book._widgets import script, stylesheet
