"""What the build needs of `qlib.book` beyond its interface. No other tool imports these modules.

They stay private because a public name must work in every later release.
"""

from qlib.book._answers import KEY_VERSION, MIME, encode  # noqa: F401
from qlib.book._export import write_csv, write_latex  # noqa: F401
from qlib.book._markup import plain  # noqa: F401
from qlib.book._origin import PARAMETERS, assignments  # noqa: F401
from qlib.book._output import FILES  # noqa: F401
from qlib.book._palette import COLOURS  # noqa: F401
from qlib.book._tables import cells, fingerprint  # noqa: F401
from qlib.book._widgets import script, stylesheet  # noqa: F401
