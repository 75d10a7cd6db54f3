"""Time the build beside an earlier commit's, and a preview after a typo: `make bench-build`."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import report
from benchmarks.site import BASELINE, unpack_baseline
from tools.contents import CHAPTERS, ROOT
from tools.site import runtime
from tools.site.source_zip import source_files

_BOOK = [
    str(Path(sys.executable).with_name("jupyter-book")),
    "build",
    ".",
    "--all",
    "-W",
    "-n",
    "-q",
]
_PREVIEW = [sys.executable, "-m", "tools.site.preview"]


def duration(command: list[str], folder: Path) -> float:
    start = time.perf_counter()
    environment = os.environ | {"PYTHONPATH": str(folder)}
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def main(before: Path, now: Path) -> None:
    unpack_baseline(before)
    for file in source_files():
        (copy := now / file.relative_to(ROOT)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, copy)
    runtime.main()
    shutil.copytree(runtime.CACHE, now / runtime.CACHE.name)
    times = {f"make book at {BASELINE}": duration(_BOOK, before), "make book": duration(_BOOK, now)}
    duration(_PREVIEW, now)
    longest = now / max(CHAPTERS, key=lambda file: file.stat().st_size).relative_to(ROOT)
    longest.write_bytes(longest.read_bytes().replace(b"Allow an hour", b"Allow one hour"))
    times["make preview, after an edit of prose"] = duration(_PREVIEW, now)
    report("build", [{"Command": what, "Seconds": f"{t:.0f}"} for what, t in times.items()])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name, "before"), Path(name, "now"))
