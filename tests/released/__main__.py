"""Add a built site, and today's homework, to the record: `make release`."""

import json
import sys
from pathlib import Path

from tests.released import FILE, RECORD, SEEDS, anchors, files, problems

site = Path(sys.argv[1])
RECORD["files"] = sorted({*RECORD["files"], *files(site)})
for page in sorted(site.glob("chapters/**/*.html")):
    name = page.relative_to(site).as_posix()
    RECORD["anchors"][name] = sorted({*RECORD["anchors"].get(name, []), *anchors(page)})
for seed in SEEDS:
    RECORD["homework"][str(seed)] = problems(seed) | RECORD["homework"].get(str(seed), {})
FILE.write_text(json.dumps(RECORD, indent=0) + "\n", encoding="utf-8")
print(f"Recorded. Commit {FILE.relative_to(Path.cwd())}.")
