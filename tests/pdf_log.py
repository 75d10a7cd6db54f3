"""Fail on faults that LaTeX only logs: broken references, lost characters, text off the page."""

import re
import sys
from pathlib import Path

from tools.source.contents import CHAPTERS

TOLERATED_POINTS = 20  # an overhang that stays well inside the margin


def faults(log: str) -> list[str]:
    found = re.findall(
        r"^.*(?:undefined on input|undefined references|Missing character|multiply defined).*$",
        log,
        re.M,
    )
    # Something else has taken a chapter's number.
    found += re.findall(rf"^Chapter {len(CHAPTERS) + 1}\.$", log, re.M)
    overhangs = re.finditer(r"^Overfull \\[hv]box \(([\d.]+)pt too (wide|high)\).*$", log, re.M)
    return found + [match[0] for match in overhangs if float(match[1]) > TOLERATED_POINTS]


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]).read_text("utf-8", errors="replace"))) or None)
